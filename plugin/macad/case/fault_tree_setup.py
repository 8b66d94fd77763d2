"""The setup of a site that has fault trees. A site without any never loads their code."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from macad.case.setup import SiteSetup

if TYPE_CHECKING:
    from macad.risk.fault_trees.model import FaultTree


class RunningShare(NamedTuple):
    """A machine's share of the time, and its `source`: "meter", "stated" or "assumed"."""

    share: float
    source: str


@dataclass(frozen=True)
class FaultTreeSetup(SiteSetup):
    """Trees are by the name of their table in the settings; `shares` by that, then by event."""

    criteria_trees: Mapping[str, "FaultTree"] = field(default_factory=dict)
    hazard_trees: Mapping[str, "FaultTree"] = field(default_factory=dict)
    shares: Mapping[str, Mapping[str, RunningShare]] = field(default_factory=dict)
