import json

from solar_engine.cli import main


def test_inspect_describes_each_column(tmp_path, capsys):
    path = tmp_path / "table.csv"
    path.write_text("id,kind,x\n1,a,1.5\n2,b,\n3,a,2.5\n4,b,5\n")
    assert main(["inspect", str(path), "--json"]) == 0
    assert [
        tuple(column.values()) for column in json.loads(capsys.readouterr().out)["columns"]
    ] == [
        ("id", "number", 0, 2.5, "row numbers"),
        ("kind", "category", 0, None, None),
        ("x", "number", 1, 3.0, None),
    ]
    main(["inspect", str(path)])
    assert "Left out: row numbers" in capsys.readouterr().out
