from decimal import Decimal

import pytest
from conftest import ROOT

import srgm
from srgm.ledger import Ledger, agrees, read_text_table

LEDGER = read_text_table(ROOT / "tables/reproduction.csv")
AGREED = LEDGER.status.isin(["reproduced", "explained", "consistent"])


@pytest.mark.parametrize(
    ("computed", "printed", "relative", "expected"),
    [
        (0.1668, ".1667", 0, True),
        (0.16681, ".1667", 0, False),
        (0.0, "5.9E-7", 0, True),
        (2e-6, "5.9E-7", 0, False),
        (8927.0, "8923.676", 0.0005, True),
        (8929.0, "8923.676", 0.0005, False),
        (float("nan"), "1", 0, False),
    ],
)
def test_agreement(computed, printed, relative, expected):
    assert agrees(computed, printed, relative) is expected


def test_the_code_and_not_the_notebook_decides_the_status():
    ledger = Ledger("kapur_change_point")
    rows = {row: {"predicted": 0, "rpe_percent": 0} for row in ("100%", "95%", "90%", "80%", "70%", "60%")}
    ledger.record("3", {"100%": {"predicted": 101.8}})
    ledger.record("3", {"95%": {"predicted": 101.97}}, "printed", "from others")
    ledger.record("3", rows, "departure", "unused", otherwise="tried")
    ledger.record("3", {"60%": rows["60%"]}, otherwise="evidence", superseded=True)
    statuses = ledger.lines("3").status.tolist()
    assert statuses == ["reproduced", "unexplained", "consistent", *["unexplained"] * 7, "superseded", "superseded"]


def test_r2_gets_no_relative_tolerance():
    ledger = Ledger("kapur_change_point")
    cells = dict.fromkeys(["r2", "mse", "bias", "variation", "rmspe"], 0.9926)
    ledger.record("2", dict.fromkeys(LEDGER.row[LEDGER.paper == "kapur_change_point"], cells), otherwise="tried")
    assert ledger.lines("2").status[0] == "unexplained"


def test_a_missing_cell_or_note_is_an_error():
    ledger = Ledger("guo_time_series")
    with pytest.raises(srgm.SrgmError, match="no recorded value"):
        ledger.lines("text")
    ledger.record("text", {"day 108": {"reliability_index": 1}})
    with pytest.raises(srgm.SrgmError, match="no note"):
        ledger.lines("text")


def test_every_printed_number_is_accounted_for():
    published = read_text_table(ROOT / "data/published.csv")
    assert LEDGER[published.columns].equals(published)
    assert (LEDGER.note[LEDGER.status != "reproduced"] != "").all()


def test_the_committed_values_bear_out_their_statuses():
    for line, agreed in zip(LEDGER.itertuples(), AGREED, strict=True):
        printed = Decimal(line.published)
        tolerance = max(Decimal(1).scaleb(printed.as_tuple().exponent), Decimal("1e-6"))
        if line.paper.startswith(("kapur", "singh")) and line.column != "r2":
            tolerance = max(tolerance, abs(printed) * Decimal("0.0005"))
        assert (line.computed != "" and abs(Decimal(line.computed) - printed) <= tolerance) == agreed, line


def test_no_status_has_changed():
    """statuses.txt has a letter for each cell. Change it only for a finding that the ledger's note supports."""
    letters = LEDGER.status.str[0].groupby([LEDGER.paper, LEDGER.table], sort=False).sum()
    lines = [f"{paper} {table} {row}" for (paper, table), row in letters.items()]
    assert lines == (ROOT / "tests/statuses.txt").read_text().splitlines()
