"""What a proposal's JSON columns hold beside its result. A new field needs a default."""

from typing import Any

from macad.common.results import Result
from macad.proposal.result import WeibullResult


class StoredTask(Result):
    """A host's task as it was read. `length` is one of its units in the history's."""

    id: str
    component: str
    interval: float
    unit: str
    asset: str | None
    whole: bool
    choices: list[float]
    fault: str | None
    length: float


class FailuresAYear(Result):
    before: float | None
    after: float | None


class Prediction(Result):
    """What the follow-up holds a change to. `model` is the life of the governing `mode`."""

    mode: str | None
    model: WeibullResult | None
    whole_model: WeibullResult | None
    failures: int
    exposure: float
    positions: int
    per_year: float
    life: float
    renewed: float
    failures_a_year: FailuresAYear


class RiskLimits(Result):
    """A criterion's figures, however the settings gave them."""

    name: str
    upper: float
    lower: float
    years: float | None


class StoredSettings(Result):
    """`criteria`, `rules` and `component` are tables of macad.toml, as that release spelt them."""

    ABSENT_IF_NONE = ("configuration", "as_of")

    method: str
    configuration: str | None = None
    as_of: str | None = None
    currency: str
    criteria: dict[str, Any]
    rules: dict[str, Any]
    records_begin: str | None
    component: dict[str, Any]
    limits: list[RiskLimits]
    release: str
