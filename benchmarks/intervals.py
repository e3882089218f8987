"""Coverage of 90% intervals on simulated data with known parameters: see docs/benchmarks.md."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pandas as pd

import srgm

SAMPLES, END = 400, 20.0
CASES = [
    ("goel_okumoto", {"a": 30, "b": 0.1}, "times"),
    ("goel_okumoto", {"a": 120, "b": 0.1}, "counts"),
    ("delayed_s", {"a": 60, "b": 0.2}, "times"),
    ("musa_okumoto", {"a": 30, "b": 0.5}, "counts"),
    ("inflection_s", {"a": 100, "b": 0.3, "beta": 10}, "counts"),
    ("weibull", {"a": 100, "shape": 1.5, "scale": 12}, "times"),
    ("jelinski_moranda", {"phi": 0.1, "N": 60}, "times"),
]


def covered(model, truth, kind, seed):
    observe = {"end": END} if kind == "times" else {"intervals": np.arange(1, END + 1)}
    fit = srgm.fit(model, srgm.simulate(model, truth, seed=seed, **observe))
    intervals = {"profile": fit.confint(0.9), "wald": fit.confint(0.9, "wald")}
    values = dict(truth)
    if model == "goel_okumoto":
        left, rate = truth["a"] * np.exp(-truth["b"] * END), truth["b"]
        values |= {"remaining_faults": left, "intensity": left * rate, "time_to_intensity": np.log(4) / rate}
        figures = srgm.release(fit, target_intensity=left * rate / 4)
        intervals["profile"] = pd.concat([intervals["profile"], figures])
    return {
        (name, method): table.lower[name] <= value <= table.upper[name]
        for method, table in intervals.items()
        for name, value in values.items()
        if name in table.index
    }


def main():
    print(f"\nCoverage in percent of 90% intervals, {SAMPLES} simulated data sets each. No interval counts as a miss.")
    with ProcessPoolExecutor() as pool:
        for model, truth, kind in CASES:
            samples = pd.DataFrame(pool.map(partial(covered, model, truth, kind), range(SAMPLES), chunksize=10))
            shares = ", ".join(f"{name} {method} {100 * share:.0f}" for (name, method), share in samples.mean().items())
            print(f"{model} {truth}, {kind}: {shares}", flush=True)


if __name__ == "__main__":
    main()
