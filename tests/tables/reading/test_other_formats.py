import bz2
import gzip
import io
import lzma
import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import rdata
import xlwt

from solar_engine import InputError
from solar_engine.tables import limits
from solar_engine.tables.reading import read_bytes
from tests.tables.reading.stored_files import saved

FRAME = pd.DataFrame({"dose": [1.5, 2.0, np.nan, 4.0], "town": ["Bonn", "Kiel", "Bonn", "Ulm"]})
FOR_R = FRAME.astype({"town": object})
CSV = FRAME.to_csv(index=False).encode()


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def ods(*rows):
    spaces = " ".join(
        f'xmlns:{x}="urn:oasis:names:tc:opendocument:xmlns:{x}:1.0"'
        for x in ("office", "table", "text")
    )
    table = f'<table:table table:name="S">{"".join(rows)}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    parts = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest/>",
        "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
    }
    return zipped(**parts)


def ods_row(*cells, times=1, indent=0):
    def written(cell):
        kind = 'string"' if isinstance(cell, str) else f'float" office:value="{cell}"'
        text = f"<text:p>{cell}</text:p>"
        filled = f'<table:table-cell office:value-type="{kind}>{text}</table:table-cell>'
        return "<table:table-cell/>" if pd.isna(cell) else filled

    gap = f'<table:table-cell table:number-columns-repeated="{indent}"/>' if indent else ""
    inner = gap + "".join(map(written, cells))
    return f'<table:table-row table:number-rows-repeated="{times}">{inner}</table:table-row>'


ODS_ROWS = [ods_row(*FRAME), *(ods_row(*row) for row in FRAME.to_numpy())]


def xls(change):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, cells in enumerate([list(FRAME), *FRAME.to_numpy()]):
        for column, cell in enumerate(cells):
            if not pd.isna(cell):
                sheet.write(row, column, cell)
    change(sheet)
    book.save(content := io.BytesIO())
    return content.getvalue()


def written_by(write, tmp_path):
    write(path := tmp_path / "table")
    return path.read_bytes()


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(CSV),
        bz2.compress(CSV),
        lzma.compress(CSV),
        zipped(**{"d/t.csv": CSV, "README.txt": "All about it. " * 99, "__MACOSX/._t.csv": "x"}),
        zipped(**{"t.xlsx": saved("excel", FRAME)}),
        gzip.compress(saved("stata", FRAME)),
        ods(*ODS_ROWS, ods_row(np.nan, times=1_000_000, indent=1000)),
    ],
    ids=["gz", "bz2", "xz", "zip", "xlsx in zip", "dta in gz", "ods"],
)
def test_the_table_comes_out_whole(content):
    table = read_bytes(content)
    assert table.frame.equals(FRAME) and not table.doubts


@pytest.mark.parametrize(
    "write",
    [
        lambda path: pyreadstat.write_xport(FRAME, path),
        lambda path: rdata.write_rds(path, FOR_R),
        lambda path: rdata.write_rda(path, {"n": np.arange(3), "trial": FOR_R}, compression="xz"),
    ],
    ids=["xpt", "rds", "RData"],
)
def test_sas_and_r_files_are_read(write, tmp_path):
    assert read_bytes(written_by(write, tmp_path)).frame.equals(FRAME)


def test_one_of_several_tables_is_read_with_a_doubt_and_another_can_be_chosen(tmp_path):
    tables = {"first": FOR_R, "second": FOR_R[:3]}
    archive = zipped(**{name: x.to_csv(index=False) for name, x in tables.items()})
    for content in (archive, written_by(lambda path: rdata.write_rda(path, tables), tmp_path)):
        assert "also data in “second”" in read_bytes(content).doubts[0]
        chosen = read_bytes(content, sheet="second")
        assert (len(chosen.frame), chosen.doubts, chosen.dialect.sheets) == (3, [], tuple(tables))
        with pytest.raises(InputError, match=r"has no .* “third”"):
            read_bytes(content, sheet="third")


@pytest.mark.parametrize("pack", [gzip.compress, lambda content: zipped(t=content)])
def test_the_limit_holds_for_the_unpacked_size(pack, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="Unpacked, the file is over the limit of 1 MB"):
        read_bytes(pack(CSV * 50_000))


def test_a_cut_archive_is_called_damaged():
    with pytest.raises(InputError, match="damaged"):
        read_bytes(gzip.compress(CSV)[:-12])


@pytest.mark.parametrize(
    "content",
    [
        xls(lambda sheet: sheet.write(65_000, 255, "x")),
        ods(*ODS_ROWS, ods_row(np.nan, times=65_000), ods_row("x", indent=255)),
    ],
    ids=["xls", "ods"],
)
def test_a_far_away_cell_is_refused_before_the_sheet_is_unpacked(content):
    with pytest.raises(InputError, match="column IV but is nearly empty"):
        read_bytes(content)


def test_an_old_workbooks_error_cells_are_noted():
    table = read_bytes(xls(lambda sheet: sheet.row(3).set_cell_error(0, "#DIV/0!")))
    assert table.frame.equals(FRAME) and any("1 cell with an error" in x for x in table.notes)


def test_a_sheet_of_contents_gives_way_to_the_data():
    data = pd.DataFrame(np.arange(24).reshape(8, 3) ** 2, columns=["east", "west", "all"])
    with pd.ExcelWriter(content := io.BytesIO()) as book:
        data.describe().T.to_excel(book, sheet_name="Front")
        data.to_excel(book, sheet_name="Series", index=False)
    assert read_bytes(content.getvalue()).dialect.sheet == "Series"


@pytest.mark.parametrize("kind", ["stata", "spss"])
def test_variable_labels_are_kept_beside_the_names(kind):
    table = read_bytes(saved(kind, FRAME, column_labels={"dose": "Daily dose, mg"}))
    assert table.labels == {"dose": "Daily dose, mg"} and list(table.frame) == list(FRAME)


@pytest.mark.parametrize(
    ("shown_as", "count", "day"),
    [
        ("%tm", 769, date(2024, 2, 1)),
        ("%tqCCYY!Qq", -1, date(1959, 10, 1)),
        ("%tw", 64 * 52 + 2, date(2024, 1, 15)),
        ("%th", 129, date(2024, 7, 1)),
        ("%tdDD/NN/CCYY", 23_407, date(2024, 2, 1)),
    ],
)
def test_statas_periods_are_dates(shown_as, count, day):
    frame = pd.DataFrame({"t": [count, np.nan], "x": [1.0, 2.0]})
    found = read_bytes(saved("stata", frame, variable_format={"t": shown_as})).frame.t
    assert found[0].date() == day and pd.isna(found[1])


def test_parquets_dictionaries_of_integers_are_categories():
    codes = pa.array([30, 4, None, 30]).dictionary_encode()
    pq.write_table(pa.table({"ward": codes, "x": [1, 2, 3, 4]}), content := io.BytesIO())
    ward = read_bytes(content.getvalue()).frame.ward
    assert ward.cat.categories.tolist() == ["4", "30"] and ward.cat.codes.tolist() == [1, 0, -1, 1]


def test_a_stored_table_is_transposed_too():
    genes = pd.DataFrame({"gene": ["a", "b"], "s1": [1.234, 2], "s2": [3.5, np.nan]})
    frame = read_bytes(saved("parquet", genes), transpose=True).frame
    np.testing.assert_array_equal(frame[["a", "b"]], [[1.234, 2], [3.5, np.nan]])
