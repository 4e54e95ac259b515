import json
from pathlib import Path

from tests.released import interface, second_program

RELEASED = json.loads(Path(__file__).with_name("second_interface.json").read_text(encoding="utf-8"))


def test_every_name_argument_and_flag_is_still_there():
    for name, then in RELEASED["names"].items():
        now = interface.parameters(name)
        assert now["by position"][: len(then["by position"])] == then["by position"], name
        assert set(then["by name"]) <= set(now["by name"]), name
    for command, flags in RELEASED["flags"].items():
        assert set(flags) <= set(interface.flags(command)), command


def test_a_program_of_that_time_runs_unchanged(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    second_program.run()
