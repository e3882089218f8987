"""Check the reader on other tools' files, and measure it on large ones.

    python benchmarks/reading.py [CORPUS]

CORPUS is a folder with SFRAT's sfrat_examples.xlsx and C-SFRAT's csfrat_ds1.csv. The Musa files are
checked if pysrat is installed. Each is compared with a plain pandas reading of its known layout.
"""

import importlib.util
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import srgm

# A new process for each size, so that its peak memory is its own.
MEASURE = """
import resource, sys, time, srgm
read, fit = srgm.read, srgm.fit
start = time.process_time()
data = read(sys.argv[1])
middle = time.process_time()
status = fit("goel_okumoto", data).status
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
print(f"{data.failures:>9,} {middle - start:6.2f} {time.process_time() - middle:6.2f} {peak:8.0f}  {status}")
"""


def expected(table):
    """Times, the running total at each, and the end of observation."""
    if "indicator" in table:
        ends = table["time"].cumsum()
        times = ends[table["indicator"] == 1]
        return times, np.arange(1, len(times) + 1), ends.iloc[-1]
    if "fault" in table:
        return table["time"].cumsum(), table["fault"].cumsum(), table["time"].sum()
    if "IF" in table:
        return table["IF"].cumsum(), table["FN"], table["IF"].sum()
    return table["T"], table["CFC"] if "CFC" in table else table["FC"].cumsum(), table["T"].iloc[-1]


def check(name, table, path, **options):
    times, totals, end = expected(table)
    try:
        data = srgm.read(path, **options)
    except srgm.DataError as error:
        print(f"{name}: {error}")
        return "wrongly refused" if times.is_monotonic_increasing else "refused, and its times do fall"
    kind = "times" if {"IF", "indicator"} & set(table) else "counts"
    right = (data.kind, len(data)) == (kind, len(times)) and np.allclose(
        [*data.times, *data.cumulative, data.end], [*times, *totals, end], rtol=1e-12
    )
    if not right:
        print(f"{name}: {data.source}")
    return "right" if right else "wrongly read"


def check_files(corpus):
    results = []
    if corpus:
        book, csfrat = corpus / "sfrat_examples.xlsx", corpus / "csfrat_ds1.csv"
        for sheet, table in pd.read_excel(book, sheet_name=None).items():
            results.append(("SFRAT", check(sheet, table, book, sheet=sheet)))
        results.append(("C-SFRAT", check(csfrat.name, pd.read_csv(csfrat), csfrat)))
    if pysrat := importlib.util.find_spec("pysrat"):
        for path in sorted(Path(pysrat.origin).parent.glob("datasets/musa/*.csv")):
            results.append(("pysrat", check(path.name, pd.read_csv(path), path)))
    for tool, verdict in sorted(set(results)):
        print(f"{tool}: {results.count((tool, verdict))} {verdict}")
    return not any(verdict.startswith("wrongly") for _, verdict in results)


def measure_sizes():
    print("Simulated Goel-Okumoto failure times; CPU seconds after imports")
    print("     rows   read    fit  peak MB  status", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "times.csv"
        for rows in (250_000, 500_000, 1_000_000):
            times = -1000 * np.log1p(-0.95 * np.sort(np.random.default_rng(0).random(rows)))
            np.savetxt(path, times, fmt="%.9f", header="failure_time", comments="")
            subprocess.run([sys.executable, "-c", MEASURE, path], check=True)


if __name__ == "__main__":
    all_right = check_files(Path(sys.argv[1]) if len(sys.argv) > 1 else None)
    measure_sizes()
    sys.exit(not all_right)
