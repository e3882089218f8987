"""Awkward simulated data: two waves, heavy tails, long quiet ends, and time units from 1e-3 to 1e7."""

import numpy as np

import srgm


def awkward(seed):
    random = np.random.default_rng(seed)
    n = int(np.exp(random.uniform(np.log(15), np.log(400))))
    first = random.integers(3, n - 3)
    times = [
        np.append(random.gamma(random.uniform(1, 4), 0.05, first), random.normal(1, 0.1, n - first)),
        random.weibull(random.uniform(0.4, 5), n),
        random.lognormal(0, random.uniform(0.1, 2), n),
        random.uniform(0, 1, n) ** random.uniform(0.3, 2),
        np.append(random.normal(1, 0.1, first), random.normal(random.uniform(3, 9), 0.4, n - first)),
    ][seed % 5]
    times = np.sort(np.abs(times)) * 10 ** random.uniform(-3, 7)
    data = srgm.FailureTimes(times, times[-1] * random.choice([1, 1.02, 1.5, 4, 10]))
    return data.grouped(int(random.integers(40, 120))) if random.random() < 0.5 else data


def rescaled(data, factor):
    if data.kind == "times":
        return srgm.FailureTimes(data.times * factor, data.end * factor)
    return srgm.FailureCounts(data.times * factor, data.counts)
