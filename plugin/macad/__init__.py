"""MA-CAD: interval proposals from a maintenance history.

Only the names in `__all__` are public. They load on first use, so that `macad --help` is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from macad.errors import InputError, MacadError, NoEstimate

if TYPE_CHECKING:
    from macad.pipeline.fleet import analyse
    from macad.review.hook import on_failure
    from macad.statistics.public import fit_weibull, fit_weibull_groups

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "MacadError",
    "NoEstimate",
    "analyse",
    "fit_weibull",
    "fit_weibull_groups",
    "on_failure",
]

_HOMES = {
    "analyse": "macad.pipeline.fleet",
    "fit_weibull": "macad.statistics.public",
    "fit_weibull_groups": "macad.statistics.public",
    "on_failure": "macad.review.hook",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'macad' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
