"""What kind of file some bytes are, whatever the file is called."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from solar_engine.errors import InputError
from solar_engine.messages import refusal

SIGNATURES = {
    "excel": rb"PK\x03\x04|\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x1f]",
    "stata": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00-\x08]",
    "spss": rb"\$FL[23]@",
    "sas": rb"HEADER RECORD\*{7}LIB|\0{12}\xc2\xea\x81\x60",
    "r": (
        rb"RD[XAB][23]\r?\n[XAB]\r?\n|X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0"
        rb"|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n"  # the oldest R that reads it
    ),
}
PROTECTED = "protected by a password. Save it without one"
OTHER_KINDS = {
    PROTECTED: rb"PARE[\x00-\x1f]|(?s:.{8})ENCRYPTEDSAV",
    "an SPSS portable file. Save it as .sav": rb"(?s).{40}ASCII SPSS PORT FILE",
    "a SAS CPORT file. Save it as .sas7bdat or with the XPORT engine": rb"\*\*COMPRESSED\*\* ",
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
_CAUSES = {
    "(?i)encrypt|password": f"is {PROTECTED}, then try again.",
    "^RecursionError": "holds objects that are nested too deeply. Save the table by itself.",
    "find workbook in OLE2": "is a kind of document that Solar cannot read. Save it as CSV.",
    "NotImplemented|not supported|unsupported compression": (
        "is {} data in a version or with a feature that Solar cannot read. Save it as CSV."
    ),
    "": (
        "looks like {} data but cannot be read. It may be damaged or cut short. Save it again, or "
        "as CSV."
    ),
}


def format_of(content: bytes) -> str:
    start = content[:1000]
    for kind, signature in SIGNATURES.items():
        if re.match(signature, start):
            return kind
    for advice, signature in OTHER_KINDS.items():
        if re.match(signature, start):
            raise refusal(f"The file is {advice}, then try again.", code="unsupported-format")
    return "text"


@contextmanager
def explaining_failure(kind: str, name: str) -> Iterator[None]:
    """Turn a library's error into a refusal that says why the file cannot be read.

    Libraries meet a damaged file with errors of every type, Rust's panics among them, so damage is
    what remains when no other cause shows. A lack of memory, or of a library, is not the file's.
    """
    try:
        yield
    except (InputError, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        said = f"{type(error).__name__}: {error}"
        cause = next(text for sign, text in _CAUSES.items() if re.search(sign, said))
        raise refusal(
            f"{name or 'The file'} {cause.format(NAMES[kind])}", code="unreadable-file"
        ) from error
