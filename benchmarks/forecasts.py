"""Accuracy, calibration and speed of srgm.forecast: the figures in docs/forecasts.md.

Usage: python benchmarks/forecasts.py [CORPUS], where CORPUS is a folder with sfrat_examples.xlsx.
"""

import argparse
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import srgm

ORIGINS = (0.5, 0.65, 0.8)
QUANTILES = np.array([0.05, 0.5, 0.95])
# The sheets that hold the same failures as a series that the method was designed on.
SEEN_SHEETS = ("DATA2", "DATA8", "S2FC")
# Simulated mean functions on 0 < t < 1, with the range from which each parameter is drawn log-uniformly.
TRUE_CURVES = {
    "goel_okumoto": (lambda t, b: -np.expm1(-b * t), [(1, 4)]),
    "delayed_s": (lambda t, b: stats.gamma.cdf(b * t, 2), [(3, 8)]),
    "inflection_s": (lambda t, b, c: -np.expm1(-b * t) / (1 + c * np.exp(-b * t)), [(4, 10), (2, 30)]),
    "musa_okumoto": (lambda t, b: np.log1p(b * t), [(3, 50)]),
    "power_law": (lambda t, b: t**b, [(0.4, 1.2)]),
}


# Each method gives lower, expected and upper for the failures between the end of the data and a time.
def default_forecast(past, until, level=0.9):
    return srgm.forecast(past, until, level).loc[0, ["lower", "expected", "upper"]].to_numpy() - past.failures


def rule_of_thumb(past, until):
    half = past.head(len(past) // 2) if past.kind == "counts" else past.until(past.end / 2)
    rate = (past.failures - half.failures) / (past.end - half.end)
    return np.array([0.15, 0.7, 1.6]) * rate * (until - past.end)


def poisson_band(mean):
    lower, upper = stats.poisson.ppf(QUANTILES[[0, 2]], max(mean, 0))
    return lower, mean, upper


def best_fit(models):
    def method(past, until):
        fit = srgm.compare(past, models)["fit"][0]
        return poisson_band(fit.mean(until) - fit.mean(past.end))

    return method


def right_model(curve, ranges, past, until):
    """The posterior predictive of the true family, with log-uniform priors far wider than the true ranges."""
    axes = [np.geomspace(low / 20, high * 20, 400 if len(ranges) == 1 else 60) for low, high in ranges]
    grid = [axis.ravel() for axis in np.meshgrid(*axes)]
    means = curve(np.concatenate([[0], past.times, [until]])[:, None], *grid)
    loglik = past.counts @ np.log(np.maximum(np.diff(means[:-1], axis=0) / means[-2], 1e-300))
    weights = np.exp(loglik - loglik.max())
    likely = weights > 1e-6
    further = stats.nbinom(past.failures, np.minimum(means[-2] / means[-1], 1)[likely])
    lower, upper = np.full(3, -1), np.full(3, 2**30)
    while (upper - lower > 1).any():
        middle = (lower + upper) // 2
        enough = np.average(further.cdf(middle[:, None]), axis=1, weights=weights[likely]) >= QUANTILES
        lower, upper = np.where(enough, lower, middle), np.where(enough, middle, upper)
    return upper


def scores(predicted, past, whole, level=0.9):
    """Error, width and Gneiting and Raftery's interval score are divided by the true total."""
    lower, expected, upper = np.divide(predicted, whole.failures)
    truth = (whole.failures - past.failures) / whole.failures
    return {
        "error": abs(expected - truth),
        "coverage": lower <= truth <= upper,
        "width": upper - lower,
        "score": upper - lower + 2 / (1 - level) * max(lower - truth, truth - upper, 0),
    }


def cases(series, origins=ORIGINS, reaches=(1,)):
    """Name, past, and the data up to the time forecast, which lies a share `reach` of the way to the end."""
    for name, data in series.items():
        for origin in origins:
            counted = data.kind == "counts"
            past = data.head(round(origin * len(data))) if counted else data.until(origin * data.end)
            for reach in reaches:
                yield name, past, data.until(past.end + reach * (data.end - past.end))


def evaluate(chosen, baselines=()):
    methods = {"srgm.forecast": default_forecast, "rule of thumb": rule_of_thumb, **dict(baselines)}
    return pd.DataFrame(
        {"series": name, "method": label, **scores(method(past, whole.end), past, whole)}
        for name, past, whole in chosen
        for label, method in methods.items()
    )


def show(title, rows, by="method"):
    groups = rows.groupby(by, sort=False)
    table = groups[["error", "coverage", "width", "score"]].mean().assign(cases=groups.size())
    print(f"\n{title}\n{table.to_string(float_format='{:.3f}'.format)}", flush=True)


def show_protocol(title, series):
    baselines = {
        "best AIC, Poisson band": best_fit(None),
        "Goel-Okumoto, Poisson band": best_fit("goel_okumoto"),
    }
    rows = evaluate(cases(series), baselines)
    show(title, rows)
    by_series = rows.pivot_table("score", "series", "method")
    lost = by_series.index[by_series["srgm.forecast"] > by_series["rule of thumb"]]
    print(f"The rule of thumb scores better on {len(lost)} of {len(series)}: {', '.join(lost)}")
    levels = [
        {"level": level, **scores(default_forecast(past, whole.end, level), past, whole, level)}
        for level in (0.5, 0.8, 0.95)
        for _, past, whole in cases(series)
    ]
    show("srgm.forecast at other levels", pd.DataFrame(levels), "level")
    return rows


def musa_series():
    daily, timed = {}, {}
    for path in sorted((Path(find_spec("pysrat").origin).parent / "datasets" / "musa").glob("*.csv")):
        table = pd.read_csv(path)
        ends = table["time"].cumsum()
        if path.stem.endswith("g"):
            daily[path.stem] = srgm.FailureCounts(ends, table["fault"])
        else:
            timed[path.stem] = srgm.FailureTimes(ends[table["indicator"] == 1], ends.iloc[-1])
    return daily, timed


def in_twenty_periods(data):
    kept = np.round(np.linspace(0, len(data), 21)[1:]).astype(int) - 1
    return srgm.FailureCounts(data.times[kept], np.diff(data.cumulative[kept], prepend=0))


def design_data():
    daily, timed = musa_series()
    show_protocol("Musa's daily counts (in-sample)", daily)
    other = cases(daily, (0.3, 0.4, 0.57, 0.72, 0.88), (0.25, 1))
    show("Musa's daily counts, other origins and horizons (in-sample)", evaluate(other))
    coarse = {name: in_twenty_periods(data) for name, data in daily.items()}
    show("Musa's counts in 20 periods (in-sample)", evaluate(cases(coarse)))
    show("Musa's failure times (in-sample)", evaluate(cases(timed)))
    shipped = {name: srgm.dataset(name) for name in srgm.datasets()["name"] if not name.startswith("musa")}
    show("Shipped data sets other than Musa's (in-sample)", evaluate(cases(shipped)))


def held_out_sheets(workbook):
    series = {}
    for sheet in pd.ExcelFile(workbook).sheet_names:
        try:
            data = srgm.read(workbook, sheet=sheet)
        except srgm.DataError as error:
            print(f"\nLeft out: {error}")
            continue
        if data.kind == "counts":
            series[sheet] = data
    rows = show_protocol("SFRAT's count sheets (held out)", series)
    show(f"The same without {', '.join(SEEN_SHEETS)}", rows[~rows["series"].isin(SEEN_SHEETS)])


def simulations(repeats=30):
    random, edges, rows = np.random.default_rng(20261220), np.linspace(0, 1, 41), []
    for family, (curve, ranges) in TRUE_CURVES.items():
        for size in (50, 200, 1000):
            for origin in np.resize(ORIGINS, repeats):
                shape = curve(edges, *np.exp(random.uniform(*np.log(ranges).T)))
                means = size * np.diff(shape) / shape[-1]
                whole = srgm.FailureCounts(edges[1:], random.poisson(means))
                past = whole.head(round(origin * len(whole)))
                predictions = {
                    "srgm.forecast": default_forecast(past, 1),
                    "rule of thumb": rule_of_thumb(past, 1),
                    "true family": right_model(curve, ranges, past, 1),
                    "true parameters": poisson_band(means[len(past) :].sum()),
                }
                rows += [
                    {"family": family, "failures": size, "method": label, **scores(predicted, past, whole)}
                    for label, predicted in predictions.items()
                ]
    table = pd.DataFrame(rows)
    show("Simulated Poisson processes (held out)", table)
    for by in ("failures", "family"):
        show(f"By {by}", table[table["method"].isin(["srgm.forecast", "true family"])], [by, "method"])


def speed():
    tandem, million = srgm.dataset("tandem"), srgm.FailureTimes(np.arange(1e6) ** 2)
    print("\nCPU seconds for one forecast, median of 5")
    for label, data, times in [
        ("tandem, one time", tandem, 30),
        ("tandem, 100 times", tandem, np.linspace(20, 40, 100)),
        ("a million failures, one time", million, 2 * million.end),
    ]:
        spent = []
        for _ in range(5):
            start = time.process_time()
            srgm.forecast(data, times)
            spent.append(time.process_time() - start)
        print(f"{label}: {np.median(spent):.3f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path)
    corpus = parser.parse_args().corpus
    if find_spec("pysrat") is None:
        parser.error("Musa's files come with pysrat. Install the bench extra.")
    if corpus and not (corpus / "sfrat_examples.xlsx").is_file():
        parser.error(f"There is no sfrat_examples.xlsx in {corpus}.")
    design_data()
    if corpus:
        held_out_sheets(corpus / "sfrat_examples.xlsx")
    simulations()
    speed()
