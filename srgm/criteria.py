"""How close a fit comes to the cumulative failures: in sample, and when refitted on the past alone."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from srgm.data import FailureData, observed_curve
from srgm.errors import DataError, FitError, SrgmError
from srgm.fitting import Fit, fit
from srgm.models import ModelLike


def error_criteria(fitted: np.ndarray, observed: np.ndarray) -> pd.Series:
    errors = fitted - observed
    spread = np.sum((observed - observed.mean()) ** 2)
    bias, variation = errors.mean(), errors.std(ddof=1) if len(errors) > 1 else np.nan
    return pd.Series(
        {
            "r2": 1 - np.sum(errors**2) / spread if spread else np.nan,
            "mse": np.mean(errors**2),
            "bias": bias,
            "variation": variation,
            "rmspe": np.hypot(bias, variation),
        }
    )


def goodness_of_fit(fit: Fit, data: FailureData | None = None) -> pd.Series:
    """R2, MSE (over n), bias (fitted - observed), variation (the errors' deviation, over n - 1) and RMSPE.

    Measured against the fit's own data unless others are given.
    """
    times, observed = observed_curve(fit.data if data is None else data)
    return error_criteria(fit.mean(times), observed)


def holdout(
    model: ModelLike,
    data: FailureData,
    fractions: Iterable[float] = (0.9, 0.8, 0.7, 0.6),
    method: str = "mle",
) -> pd.DataFrame:
    """Refit on the first fraction of the points (rounded half up), and predict the final total.

    `rpe` is the relative prediction error, (predicted - observed) / observed. A refit that fails has the
    status "failed" and no prediction.
    """
    rows = {}
    for fraction in fractions:
        if not 0 < fraction <= 1:
            raise SrgmError(f"A fraction must lie above 0 and at most 1, such as 0.8; got {fraction}.")
        points = max(1, int(fraction * len(data) + 0.5 + 1e-9))
        try:
            refit = fit(model, data if fraction == 1 else data.head(points), method)
            predicted, status = refit.mean(data.end), refit.status
        except (DataError, FitError):
            predicted, status = np.nan, "failed"
        rows[fraction] = (points, predicted, predicted / max(data.failures, 1) - 1, status)
    columns = ["points", "predicted", "rpe", "status"]
    return pd.DataFrame.from_dict(rows, "index", columns=columns).rename_axis("fraction")
