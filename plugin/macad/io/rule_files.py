"""Reading the rule files that a site's settings name."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from macad.errors import InputError
from macad.io.wording_files import warning_names
from macad.settings.model import Settings
from macad.settings.small_files import read_text
from macad_rules.engine.parameters import Parameters, settle_parameters
from macad_rules.engine.reading import RuleError, RuleFile
from macad_rules.engine.rule_set import RuleSet, SiteRules, load_rules

# The keys of [rules] that name a file which decides.
KINDS = ("tree", "significance", "guards", "actions")


def rule_file(path: Path) -> RuleFile:
    return RuleFile(read_text(path), str(path))


def site_rules(settings: Settings, files: Mapping[str, RuleFile] | None = None) -> SiteRules:
    """`files`, by kind, stand in for all that the settings name."""
    if files is None:
        named = {kind: getattr(settings.rules, kind) for kind in KINDS}
        files = {kind: rule_file(settings.folder / name) for kind, name in named.items() if name}
    return SiteRules(
        **files,
        parameters=tuple(sorted(settings.rules.parameters.items())),
        place=_parameters_place(settings),
        warnings=warning_names(),
    )


def parameters_of(settings: Settings) -> Parameters:
    with rule_errors_as_input():
        return settle_parameters(settings.rules.parameters, _parameters_place(settings))


def _parameters_place(settings: Settings) -> str:
    return f"{settings.place}, rules.parameters"


def compiled(site: SiteRules) -> RuleSet:
    with rule_errors_as_input():
        return load_rules(site)


@contextmanager
def rule_errors_as_input() -> Iterator[None]:
    try:
        yield
    except RuleError as error:
        raise InputError(str(error)) from None
