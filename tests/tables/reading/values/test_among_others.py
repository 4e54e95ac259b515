"""Rows, names and values that can only be judged by how they sit among the others."""

import warnings

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from solar_engine.tables.reading import read_bytes, read_table

SHARES = [round(60 + 37 * (k * 0.618 % 1), 1) for k in range(40)]


def read(lines):
    return read_bytes("\n".join(lines).encode())


def test_brackets_that_would_leave_a_gap_around_zero_are_no_minus():
    rare = [round(share - 59.9, 1) for share in SHARES]
    rows = [
        f"({a}),({b})" if k % 9 == 4 else f"{a},{b}"
        for k, (a, b) in enumerate(zip(SHARES, rare, strict=True))
    ]
    table = read(["literate,insured", *rows])
    assert table.frame.to_dict("list") == {"literate": SHARES, "insured": rare}
    assert "as positive" in table.doubts[0]


def test_brackets_among_gains_that_come_down_to_zero_are_losses():
    gains = [round(share - 70, 1) for share in SHARES]
    table = read(
        ["firm,gain", *(f"f{k},({-x})" if x < 0 else f"f{k},{x}" for k, x in enumerate(gains))]
    )
    assert table.frame["gain"].tolist() == gains
    assert not table.doubts
    assert any("as negative" in note for note in table.notes)


def test_a_series_number_under_the_names_is_no_observation():
    rows = [f"{1980 + k}-01;{x};A" for k, x in enumerate(SHARES)]
    table = read(["Serie;Indice;Stato", "chiave;004417290;", "Mese;;", *rows])
    assert table.frame["Indice"].tolist() == SHARES


def test_names_are_completed_from_three_header_rows():
    head = ["Town,Oak,,,,Elm,,,", ",young,,old,,young,,old,", ",n,m,n,m,n,m,n,m"]
    rows = [f"t{k}," + ",".join(map(str, SHARES[k : k + 8])) for k in range(12)]
    frame = read([*head, *rows]).frame
    names = [f"{a} {b} {c}" for a in ("Oak", "Elm") for b in ("young", "old") for c in "nm"]
    assert list(frame) == ["Town", *names]
    assert len(frame) == 12


def test_aligned_rows_may_follow_a_sentence_and_end_in_a_remark():
    rows = [f"  {1950 + k}   {x}   {SHARES[-k]}" for k, x in enumerate(SHARES)]
    rows[-3:] = [f"{row}#  unchecked" for row in rows[-3:]]
    table = read(["Gauges were read by eye until the mill closed", "  year   high   flow", *rows])
    assert list(table.frame) == ["year", "high", "flow"]
    assert table.frame["flow"].tolist() == [SHARES[-k] for k in range(40)]


def test_notes_below_a_blank_row_may_fill_the_columns():
    rows = [f"{1980 + k}-01,{x},{SHARES[-k]}" for k, x in enumerate(SHARES)]
    notes = ["", "Reihen,,", "gold,Preis je Gramm,Mittel", "zinn,Preis je Tonne,Mittel"]
    table = read(["Monat,gold,zinn", *rows, *notes])
    assert table.frame["gold"].tolist() == SHARES
    assert not table.doubts


def test_labels_that_repeat_their_codes_leave_a_quantity_a_number(tmp_path):
    pay = [*range(500, 2000, 100), 99999]
    labels = {
        "pay": {x: f"{x:,} EUR".replace(",", ".") for x in pay} | {99999: "Refused"},
        "ward": {k: f"Ward {k}" for k in range(16)},
    }
    frame = pd.DataFrame({"pay": pay, "ward": range(16)})
    pyreadstat.write_sav(frame, tmp_path / "pay.sav", variable_value_labels=labels)
    table = read_table(tmp_path / "pay.sav")
    assert table.frame["pay"].tolist() == pay
    assert table.frame["ward"].dtype == "category"
    assert "99999 = Refused" in table.doubts[0]


def test_identifiers_that_start_with_a_digit_are_no_mixed_units():
    assert not read(
        [
            "id,x",
            *(
                f"4{a}{b}Q,{k}"
                for k, (a, b) in enumerate(
                    zip("ghijklmnopqr" * 2, "xy" * 6 + "yx" * 6, strict=True)
                )
            ),
        ]
    ).doubts


@pytest.mark.parametrize("first", [2**53 - 5, 2**53 + 1])
def test_identifiers_around_the_last_exact_float_stay_apart(first):
    codes = [str(first + k) for k in range(12)]
    assert read(["id,x", *(f"{code},1.5" for code in codes)]).frame["id"].tolist() == codes


def test_huge_values_are_searched_for_codes_without_a_warning():
    values = [-1.7e308, 1.7e308, -999.0, *(1e307 * np.arange(-8, 9)).tolist()]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = read(["x,y", *(f"{x!r},{abs(x)!r}" for x in values)])
    assert table.frame["x"].tolist() == values


def test_a_long_table_is_read_rather_than_the_record_above_it():
    record = ["well,east,north,depth,owner", "W7,5120,88310,14,town", ""]
    rows = [f"W7,{k},{x},," for k, x in enumerate(SHARES)]
    table = read([*record, "well,day,level,,", *rows])
    assert table.frame["level"].tolist() == SHARES
    assert [way.reading for way in table.doubts[0].remedies] == [{"header_row": x} for x in (4, 1)]


def test_a_sum_that_starts_a_series_is_kept_with_a_doubt():
    lived = np.random.default_rng(0).uniform(1000, 9000, (15, 8)).round(2)
    to_come = lived[::-1].cumsum(axis=0)[::-1].round(2)
    rates = np.random.default_rng(1).uniform(0, 1, (30, 8)).round(3)
    values = np.vstack([rates, lived, to_come, 50 * rates])
    table = read_bytes(pd.DataFrame(values, columns=[*"abcdefgh"]).to_csv(index=False).encode())
    assert len(table.frame) == len(values)
    assert "row 47" in table.doubts[0]


def test_a_lead_in_and_a_drawn_line_are_no_observations():
    rows = [f"t{k},{x},{SHARES[-k]}" for k, x in enumerate(SHARES)]
    table = read(
        [
            "town,a,b",
            *rows[:9],
            "darunter:,,",
            "Ulm,,",
            *rows[9:],
            "______,,",
            "Notes:,,",
            "rounded,,",
        ]
    )
    assert table.frame["town"].tolist()[8:11] == ["t8", "Ulm", "t9"]
    assert len(table.frame) == 41
