"""The errors that srgm raises on purpose. Each message names a cause and a remedy."""


class SrgmError(ValueError):
    """A request that cannot be met: bad data, an unknown name or a setting out of range."""


class DataError(SrgmError):
    """A file or a series that is not usable failure data."""


class FitError(SrgmError):
    """A model that cannot be fitted to these data."""


class NotebookError(RuntimeError):
    """A notebook that failed for a reason other than its input."""


def require(holds: bool, rule: str) -> None:
    """Stop with a plain message unless a setting or the data meet a rule."""
    if not holds:
        raise SrgmError(rule)
