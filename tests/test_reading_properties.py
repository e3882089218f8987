"""Any accepted spelling of a data set gives the same data, and any bytes give data or our own error."""

import csv
import io
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import srgm

SAMPLES = [path.read_bytes() for path in sorted((Path(__file__).parent / "inputs").glob("*_*"))]
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=150)
one_of = st.sampled_from


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("reading") / "data.csv"


def saved(draw, columns, total=False):
    """The bytes of a table, in one of the ways that people save one."""
    separator = draw(one_of(",;\t|"))
    case = draw(one_of([str, str.upper, str.title, " {} ".format, lambda name: name.replace(" ", "_")]))
    if draw(st.booleans()):
        columns = columns | {"tester": ["Zoë, QA"] * len(next(iter(columns.values())))}
    names = draw(st.permutations(list(columns)))
    rows = [list(row) for row in zip(*(columns[name] for name in names), strict=True)]
    if total:
        rows = rows[:: draw(one_of([1, -1]))] + draw(one_of([[], [["Total", 99]]]))
    rows.insert(draw(st.integers(0, len(rows))), draw(one_of([[], ["# checked"]])))
    title = draw(one_of([[], [["Prüfstand 2"], []], [["Project", "Pump"], ["Exported", "2026-01-05"], []]]))
    text = io.StringIO()
    quoting, ending = draw(one_of([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])), draw(one_of(["\n", "\r\n", "\r"]))
    writer = csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending)
    writer.writerows([*title, [case(name) for name in names], *rows])
    return text.getvalue().encode(draw(one_of(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])))


@seeded
@given(st.lists(st.integers(0, 3000), min_size=3, max_size=12).filter(any), st.data())
def test_every_spelling_of_counts(path, counts, source):
    draw, weeks = source.draw, range(1, len(counts) + 1)
    form = draw(one_of(["%Y-%m-%d", "%d.%m.%Y", "%d %b %Y", "%G-W%V"]))
    dates = [(date(2025, 12, 1) + timedelta(weeks=week)).strftime(form) for week in weeks]
    time = draw(one_of([{"week": weeks}, {"T": weeks}, {"period": [f"Week {n}" for n in weeks]}, {"date": dates}]))
    each = {draw(one_of(["failures", "FC", "defects found", "no. of bugs"])): counts}
    running = {draw(one_of(["cumulative failures", "CFC", "faults (cum.)"])): list(accumulate(counts))}
    path.write_bytes(saved(draw, time | draw(one_of([each, running, each | running])), total=True))
    data = srgm.read(path)
    assert (data.times.tolist(), data.counts.tolist()) == (list(weeks), counts)


@seeded
@given(st.lists(st.integers(0, 10**7), min_size=3, max_size=12).filter(any), st.data())
def test_every_spelling_of_times(path, hundredths, source):
    draw = source.draw
    group, mark = draw(one_of([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ","), ("'", ".")]))

    def spelt(values):
        return [f"{value / 100:,.2f}".translate({ord(","): group, ord("."): mark}) for value in values]

    gaps = {draw(one_of(["IF", "time between failures (h)", "TBF"])): spelt(hundredths)}
    times = {draw(one_of(["FT", "failure time", "cumulative hours"])): spelt(accumulate(hundredths))}
    index = {draw(one_of(["FN", "failure", "id"])): range(1, len(hundredths) + 1)}
    path.write_bytes(saved(draw, index | draw(one_of([gaps, times, gaps | times]))))
    assert srgm.read(path).times * 100 == pytest.approx(list(accumulate(hundredths)), rel=1e-12)


@st.composite
def damaged_samples(draw):
    content = bytearray(draw(one_of(SAMPLES)))
    for _ in range(draw(st.integers(0, 3))):
        at = draw(st.integers(0, len(content)))
        pieces = [b"\n", b",", b'"', b"-", b"0", b"e999", b"#", b"", b" ", b"."]
        content[at : at + draw(st.integers(0, 12))] = draw(one_of(pieces) | st.binary(max_size=4))
    return bytes(content)


HEADERS = "week T time fault FC CFC IF FT FN indicator date Created hours total Summary x".split()  # noqa: SIM905
CELLS = [
    "0",
    "1",
    "2",
    "3",
    "52",
    "1.5",
    "1,234",
    "-1",
    "",
    "1e400",
    "²",
    "2026-01-05",
    "1/2/26",
    "Jan 2026",
    "W3",
]
tables = st.builds(
    lambda names, rows: "\n".join(";".join(row[: len(names)]) for row in [names, *rows]).encode(),
    st.lists(one_of(HEADERS), min_size=1, max_size=3),
    st.lists(st.lists(one_of(CELLS[:4]) | one_of(CELLS), min_size=3, max_size=3), max_size=5),
)
OPTIONS = [{"kind": kind} for kind in ("gaps", "times", "counts", "cumulative", "events")]
OPTIONS += [{"time_column": 1}, {"count_column": 2}, {"end": 500}, {"period": "week"}, {"decimal": ","}]


@settings(seeded, max_examples=700)
@given(st.binary(max_size=80) | damaged_samples() | tables, st.just({}) | one_of(OPTIONS))
def test_any_bytes_give_data_or_our_error(path, content, options):
    path.write_bytes(content)
    try:
        data = srgm.read(path, **options)
    except srgm.DataError as error:
        assert str(error).startswith("data.csv")
    else:
        assert data.failures > 0 and f"{data.failures} failures" in data.source
