"""The textbook formulas in 60-digit arithmetic, written apart from srgm, to check its likelihoods."""

from mpmath import exp, gammainc, log, loggamma, mp, mpf, ncdf

mp.dps = 60


def _truncated(cdf):
    return lambda t, mu, sigma: (cdf((t - mu) / sigma) - cdf(-mu / sigma)) / (1 - cdf(-mu / sigma))


CURVES = {
    "constant_rate": lambda t: t,
    "quadratic": lambda t: t**2,
    "cubic": lambda t: t**3,
    "rising_rate": lambda t, b: exp(b * t) - 1,
    "power_law": lambda t, b: t**b,
    "musa_okumoto": lambda t, b: log(1 + b * t),
    "log_power": lambda t, b: log(1 + t) ** b,
    "goel_okumoto": lambda t, b: 1 - exp(-b * t),
    "delayed_s": lambda t, b: 1 - (1 + b * t) * exp(-b * t),
    "three_stage": lambda t, b: 1 - (1 + b * t + (b * t) ** 2 / 2) * exp(-b * t),
    "inflection_s": lambda t, b, beta: (1 - exp(-b * t)) / (1 + beta * exp(-b * t)),
    "burr_iii": lambda t, b, c: (1 + t**-c) ** -b,
    "gamma": lambda t, shape, rate: gammainc(shape, 0, rate * t, regularized=True),
    "pareto": lambda t, shape, scale: 1 - (1 + t / scale) ** -shape,
    "weibull": lambda t, shape, scale: 1 - exp(-((t / scale) ** shape)),
    "log_normal": lambda t, mu, sigma: ncdf((log(t) - mu) / sigma),
    "log_logistic": lambda t, mu, sigma: 1 / (1 + exp((mu - log(t)) / sigma)),
    "frechet": lambda t, mu, sigma: exp(-exp((mu - log(t)) / sigma)),
    "truncated_normal": lambda t, mu, sigma: (
        _truncated(ncdf)(t, mu, sigma) if mu > 0 else 1 - ncdf((mu - t) / sigma) / ncdf(mu / sigma)
    ),
    "truncated_logistic": _truncated(lambda z: 1 / (1 + exp(-z))),
    "truncated_gumbel_max": _truncated(lambda z: exp(-exp(-z))),
    "truncated_gumbel_min": lambda t, mu, sigma: 1 - exp(exp(-mu / sigma) - exp((t - mu) / sigma)),
}


def loglik(model, values, data, scale=None):
    """The log-likelihood at the parameters other than the scale, and at the best scale unless one is given."""

    def curve(t):
        return CURVES[model](mpf(t), *map(mpf, values))

    scale = data.failures / curve(data.end) if scale is None else mpf(scale)
    if data.kind == "times":
        step = mpf("1e-15")
        terms = [log(scale * (curve(t * (1 + step)) - curve(t)) / (t * step)) for t in data.times.tolist()]
    else:
        means = [0, *(scale * curve(t) for t in data.times.tolist())]
        pairs = zip(means, means[1:], data.counts.tolist(), strict=False)
        terms = [count * log(after - before) - loggamma(count + 1) for before, after, count in pairs if count]
    return float(sum(terms) - scale * curve(data.end))


def fit_loglik(fit):
    """The log-likelihood at a fit's parameters, or at its limit's."""
    fit = fit.limit or fit
    scale, *values = fit.params.values()
    return loglik(fit.model, values, fit.data, scale)
