import os
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import openpyxl
import pandas as pd

from solar_engine.analysis.saved import write_atomically
from tests.files import houses


def test_writing_keeps_a_link_and_a_private_mode(tmp_path):
    (real := tmp_path / "real").touch(0o600)
    (link := tmp_path / "link").symlink_to(real)
    write_atomically(link, b"new")
    assert link.is_symlink() and real.read_bytes() == b"new"
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


def test_writing_goes_through_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor() as threads:
        threads.submit(write_atomically, pipe, b"new")
        assert pipe.read_bytes() == b"new" and pipe.is_fifo()


def test_names_survive_a_workbook_and_a_western_console(solar):
    frame = houses().rename(columns={"size": "μέγεθος", "age": "age\uffff"})
    frame.to_csv("t.csv", index=False)
    flags = "--method solar-cv --save a.solar --script s.py --workbook t.xlsx"
    assert solar("select", "t.csv", "--target", "price", *flags.split())[0] == 0
    cells = {x for sheet in openpyxl.load_workbook("t.xlsx") for row in sheet.values for x in row}
    assert {"μέγεθος", "age\ufffd"} <= cells

    def printed(*command):
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    assert b"rows used" in printed(sys.executable, "s.py")
    csv = printed(Path(sys.executable).with_name("solar"), "predict", "a.solar", "t.csv")
    assert csv.decode().startswith("μέγεθος,")


def test_text_that_looks_like_an_escape_stays_as_typed_in_a_workbook(solar):
    names = {"size": "_x0041_", "age": "a_x005F_x000D_x0042_ b"}
    houses().rename(columns=names).to_csv("t.csv", index=False)
    flags = "--target price --method solar-cv --workbook t.xlsx"
    assert solar("select", "t.csv", *flags.split())[0] == 0
    for engine in ("openpyxl", "calamine"):
        sheets = pd.read_excel("t.xlsx", None, engine=engine).values()
        assert set(names.values()) <= {cell for x in sheets for cell in x.to_numpy().ravel()}
