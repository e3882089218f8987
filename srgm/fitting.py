"""`fit`, and the result that it returns."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from html import escape
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from srgm.advice import advice
from srgm.data import Array, FailureData, check_data
from srgm.errors import FitError, SrgmError
from srgm.estimation import BOUNDARY, NO_FINITE_OPTIMUM, OK, Estimate, estimate
from srgm.models import Model, ModelLike, resolve
from srgm.objectives import OBJECTIVES, Likelihood
from srgm.profile import Region, normal_quantile
from srgm.wald import relative_spread

_SIGNED = ("real", "location")


def fit(model: ModelLike, data: FailureData, method: str = "mle") -> Fit:
    """Fit a model, given by name or as a `Model`, by maximum likelihood ("mle") or least squares ("lse").

    Least squares is on the cumulative failures. Failure-free time at the end adds one point to them.
    """
    model = resolve(model)
    check_request(data, method)
    if method == "lse" and not model.poisson:
        raise FitError(f'{model.name} models the gaps between failures. Fit it with method "mle".')
    size = len(model.parameters) + 1
    edges = np.concatenate([[0], data.times, [data.end]])
    points = int(np.count_nonzero(edges[1:] > edges[:-1]))
    if min(points, data.failures) < size:
        raise FitError(
            f"{model.name} has {size} parameters, so it needs at least {size} failures and {size} points in "
            f"time; these data have {data.failures} and {points}. Choose a simpler model or collect more data."
        )
    if method == "mle" and model.poisson and (model.rounding or data.times[0] == 0):
        _check_time_zero(model, data)
    return Fit(model, estimate(model, data, method), method)


def check_request(data: FailureData, method: str) -> None:
    check_data(data)
    if method not in OBJECTIVES:
        raise SrgmError(f'Unknown method {method!r}. Use "mle" (likelihood) or "lse" (least squares).')


def _check_time_zero(model: Model, data: FailureData) -> None:
    model = model.variants(data)[0]
    extremes = np.array([axis.grid for axis in model.axes]).reshape(-1, 2).T
    with np.errstate(all="ignore"):
        values = Likelihood(model, data).parameters(extremes)
        height, log_slope = model.mean(np.zeros(1), 0.0, *values), model.log_slope(np.zeros(1), *values)
    if (np.abs(height) > 1e-9).any():
        raise FitError(f"The curve of {model.name} does not start at 0, so it has no likelihood. Subtract curve(0).")
    if data.times[0] == 0 and not np.isfinite(log_slope).all():
        raise FitError(
            f"There is a failure at time 0, where the intensity of {model.name} is zero or unbounded. Count "
            "time from the start of testing, group the failures into intervals, or choose another model."
        )


class Fit:
    """A fitted model. `status` is "ok", "boundary" or "no_finite_optimum", and `message` explains it.

    With no finite optimum, `params` are NaN, `loglik` is the supremum, and curves come from the limit.
    """

    def __init__(self, request: Model, estimate: Estimate, method: str):
        self._request = request  # as asked for; `_model` is the variant that won
        self._estimate, self.method, self.status = estimate, method, estimate.status
        self._model, self.data = estimate.objective.model, estimate.objective.data
        self.model = self._model.name
        self.limit = Fit(estimate.limit.objective.model, estimate.limit, method) if estimate.limit else None
        with np.errstate(all="ignore"):
            self._solution = estimate.solution()
            log_scale, *values = self._solution
            self._model.vet(self.data, *values)
            self._names = [self._model.scale_name, *self._model.parameters]
            named = dict(zip(self._names, [float(np.exp(log_scale)), *values], strict=True)) | self._model.chosen
        self.params = dict.fromkeys(named, np.nan) if self.status == NO_FINITE_OPTIMUM else named

    @property
    def _curves(self) -> Fit:
        return self.limit or self

    @cached_property
    def loglik(self) -> float:
        """The full log-likelihood; for least squares, its value at those estimates."""
        if self.method == "mle":
            return float(self._estimate.value)
        if self.limit:
            return self.limit.loglik
        n, last = self.data.failures, self.mean(self.data.end)
        with np.errstate(all="ignore"):
            shape_part = Likelihood(self._model, self.data)(self._estimate.peak.point[None])[0]
        return float(shape_part + n * np.log(last / n) + n - last)

    @property
    def aic(self) -> float:
        return 2 * len(self.params) - 2 * self.loglik

    @property
    def aicc(self) -> float:
        """AIC corrected for small samples. The sample is the failure times, or the intervals."""
        size = len(self.params)
        spare = len(self.data) - size - 1
        return self.aic + 2 * size * (size + 1) / spare if spare > 0 else np.inf

    @property
    def bic(self) -> float:
        return len(self.params) * float(np.log(len(self.data))) - 2 * self.loglik

    def _at(self, formula: Callable[..., Array], t: ArrayLike) -> Any:
        times = np.asarray(t, dtype=float)
        if not (np.isfinite(times) & (times >= 0)).all():
            raise SrgmError("Times must be finite and not negative.")
        with np.errstate(all="ignore"):
            result = formula(times.ravel(), *np.array(self._curves._solution)[:, None])
        return result.reshape(times.shape) if times.ndim else result.item()

    def mean(self, t: ArrayLike) -> Any:
        """Expected cumulative failures by time t."""
        return self._at(self._curves._model.mean, t)

    def intensity(self, t: ArrayLike) -> Any:
        """Expected failures per unit of time at time t."""
        return self._at(self._curves._model.intensity, t)

    def reliability(self, mission: ArrayLike) -> Any:
        """The probability of no failure in a mission of this length, from the end of observation."""
        hazard = self._curves._model.hazard_ahead
        return self._at(lambda wait, *solution: np.exp(-hazard(self.data, wait, *solution)), mission)

    @cached_property
    def _spread(self) -> Array:
        if self.status == NO_FINITE_OPTIMUM:
            return np.full((len(self._names), 1), np.nan)
        with np.errstate(all="ignore"):
            spread = relative_spread(self._estimate)
        spread[[index + 1 for index in self._estimate.at_ends]] = np.nan
        return spread

    def covariance(self) -> pd.DataFrame:
        """The estimates' first-order covariance under the model. NaN for a parameter on a boundary."""
        with np.errstate(all="ignore"):
            spread = self._spread * np.append(self.params[self._names[0]], np.ones(len(self._names) - 1))[:, None]
            return pd.DataFrame(spread @ spread.T, self._names, self._names)

    @property
    def unidentified(self) -> list[str]:
        """Parameters that the data do not pin down: the standard error exceeds the estimate."""
        sizes = {"real": 1.0, "location": self.data.end}
        yardsticks = [
            1.0,
            *(sizes.get(kind, self.params[name]) for name, kind in self._model.parameters.items()),
        ]
        with np.errstate(all="ignore"):
            loose = np.linalg.norm(self._spread / np.array(yardsticks)[:, None], axis=1) > 1
        return [name for name, flagged in zip(self._names, loose, strict=True) if flagged]

    def summary(self) -> pd.DataFrame:
        """Estimate, standard error and whether the data identify it, by parameter."""
        errors = pd.Series(np.sqrt(np.diag(self.covariance())), self._names)
        table = pd.DataFrame({"estimate": self.params}).assign(std_error=errors).rename_axis("parameter")
        return table.assign(identified=table.estimate.notna() & ~table.index.isin(self.unidentified))

    def confint(self, level: float = 0.95, method: str | None = None) -> pd.DataFrame:
        """`lower` and `upper` by parameter, if the model is right.

        "profile", the default for likelihood fits, is open-ended where the data set no bound. "wald", the
        only choice for least squares, is first-order, on the log scale for positive parameters.
        """
        method = method or ("profile" if self.method == "mle" else "wald")
        kinds = ["positive", *self._model.parameters.values()]
        if method == "wald":
            ends = self._wald_intervals(level, kinds)
        elif method == "profile" and self.method == "mle":
            region = Region(self._estimate, level)
            ends = [region.interval(lambda log_scale, *_: np.exp(log_scale))]
            for index, kind in enumerate(kinds[1:], start=1):
                unit = self.data.end if kind == "location" else 1.0
                low, high = region.interval(lambda *all_, i=index, unit=unit: all_[i] / unit, kind not in _SIGNED)
                ends.append((low * unit, high * unit))
        else:
            raise SrgmError(f'No {method!r} intervals for this fit. Use "wald", or "profile" on an "mle" fit.')
        table = pd.DataFrame(ends, self._names, ["lower", "upper"])
        return table.reindex(list(self.params)).rename_axis("parameter")

    def _wald_intervals(self, level: float, kinds: list[str]) -> list[tuple[float, float]]:
        margins, ends = normal_quantile(level) * self.summary().std_error.to_numpy(), []
        with np.errstate(all="ignore"):
            for value, margin, kind in zip(self.params.values(), margins, kinds, strict=False):
                both = np.array([-margin, margin])
                low, high = value + both if kind in _SIGNED else value * np.exp(both / value)
                ends.append((low, min(high, 1.0) if kind == "fraction" else high))
        return ends

    @property
    def message(self) -> str:
        """What the status means for these data, and what to do next. Empty if there is nothing to say."""
        return advice(self._estimate, self.params, self.unidentified)

    def _headline(self) -> str:
        method = "maximum likelihood" if self.method == "mle" else "least squares"
        return f"{self.model} by {method}: {self.status}, log-likelihood {self.loglik:.3f}, AIC {self.aic:.2f}"

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.5g}" for name, value in self.params.items())
        return f"<Fit {self._headline()}" + ("" if self.status == NO_FINITE_OPTIMUM else f"; {values}") + ">"

    def _repr_html_(self) -> str:
        table = self.summary().to_html(float_format="{:.4g}".format, na_rep="", border=0)
        message = f"<p>{escape(self.message)}</p>" if self.message else ""
        return f"<p><b>{escape(self._headline())}</b></p>{table if self.status in (OK, BOUNDARY) else ''}{message}"
