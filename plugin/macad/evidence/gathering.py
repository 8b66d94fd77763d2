"""Running every kind of evidence. A kind is a module with a `find`, in records/ or in fit/."""

import pkgutil
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from importlib import import_module

from macad.evidence.finding import Finding, Found
from macad.evidence.records import Dossier
from macad.evidence.screening import Screening
from macad_rules.engine.parameters import Parameters

# By component code. A component with nothing to report is left out.
Findings = dict[int, list[Finding]]


def findings_in_records(dossier: Dossier) -> Findings:
    return _gathered("records", dossier)


def findings_in_fit(screening: Screening | None, parameters: Parameters) -> Findings:
    return {} if screening is None else _gathered("fit", screening, parameters)


def _gathered(folder: str, *given: object) -> Findings:
    findings = defaultdict(list)
    for find in _kinds(folder):
        for component, each in find(*given):
            findings[component].append(each)
    return dict(findings)


@cache
def _kinds(folder: str) -> list[Callable[..., Found]]:
    package = import_module(f"macad.evidence.{folder}")
    names = sorted(module.name for module in pkgutil.iter_modules(package.__path__))
    return [import_module(f"{package.__name__}.{name}").find for name in names]
