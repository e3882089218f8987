"""Software reliability growth models: read failure data, fit, compare and forecast."""

from importlib import import_module
from typing import Any

# Names load on first use, so that `srgm --help` does not wait for scipy and pandas.
_HOMES = {
    "SrgmError": "errors",
    "DataError": "errors",
    "FitError": "errors",
    "FailureTimes": "data",
    "FailureCounts": "data",
    "read": "reading",
    "dataset": "catalogue",
    "datasets": "catalogue",
    "Model": "models",
    "fit": "fitting",
    "Fit": "fitting",
    "compare": "comparison",
    "goodness_of_fit": "criteria",
    "laplace_test": "trends",
    "trend": "trends",
    "simulate": "simulation",
    "bootstrap": "simulation",
    "residuals": "adequacy",
    "dispersion": "adequacy",
    "ks_test": "adequacy",
    "release": "decisions",
    "forecast": "forecasting",
    "holdout": "backtesting",
    "prequential": "backtesting",
    "backtest": "backtesting",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in ("models", "plots"):
        return import_module(f"srgm.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module 'srgm' has no attribute {name!r}")
    return getattr(import_module(f"srgm.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
