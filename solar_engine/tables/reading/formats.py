"""What kind of file some bytes are, whatever the file is called."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from solar_engine.errors import InputError

SIGNATURES = {
    "excel": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x1f]",
    "stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00-\x08]",
    "spss": rb"\$FL[23]@",
    "sas": rb"HEADER RECORD\*{7}LIB|\0{12}\xc2\xea\x81\x60",
    "r": rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]",
}
OTHER_KINDS = {
    "compressed. Unpack it": rb"(?s).{257}ustar|7z\xbc\xaf|Rar!\x1a|\(\xb5/\xfd",
    "a PDF document. Save the table as CSV": rb"%PDF-",
    "an image. Save the table as CSV": rb"\x89PNG|\xff\xd8\xff|GIF8[79]a",
    "a web page or XML. Open it in a spreadsheet program and save it as CSV or .xlsx": (
        rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)"
    ),
    "JSON. Save the table as CSV": rb'\s*(\[\s*)?\{\s*"[^"\n]*"\s*:',
}
NAMES = {"excel": "Excel", "parquet": "Parquet", "stata": "Stata", "spss": "SPSS"}
NAMES |= {"sas": "SAS", "r": "R", "packed": "compressed"}


def format_of(content: bytes) -> str:
    start = content[:1000]
    for kind, signature in SIGNATURES.items():
        if re.match(signature, start):
            return kind
    for advice, signature in OTHER_KINDS.items():
        if re.match(signature, start):
            raise InputError(f"The file is {advice}, then try again.")
    return "text"


@contextmanager
def reporting_damage(kind: str, name: str) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type, Rust's panics among them."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{name or 'The file'} looks like {NAMES[kind]} data but cannot be read. It may be "
            "damaged, cut short or protected by a password. Save it again, or as CSV."
        ) from error
