"""Which proposals a changed rule file would change. Nothing is stored or adopted."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from macad.common.results import Result
from macad.errors import InputError
from macad.proposal.result import ComponentResult, Interval
from macad.settings.loading import read_toml, validated
from macad.settings.model import RuleSettings, Settings
from macad.wording.sentences import Note
from macad_rules.engine.actions import Action

# A file's kind, by what stands at its top.
_KINDS = {
    "rule": "tree",
    "guard": "guards",
    "action": "actions",
    "example": "examples",
    "safety": "significance",
}


class Advised(Result):
    action: Action
    interval: Interval
    policy: list[str]
    approval: str | None
    summary: str
    held_back: list[Note]


class ChangedProposal(Result):
    component: str
    unit: str
    before: Advised
    after: Advised


def with_tried(settings: Settings, paths: Iterable[Path]) -> Settings:
    """Each file takes the place of the site's own of that kind."""
    for path in paths:
        document = read_toml(path)
        if isinstance(stated := document.get("rules"), dict):
            settings = settings.changed(rules=_rules_of(stated, path))
        elif kind := next((_KINDS[key] for key in document if key in _KINDS), None):
            changed = settings.rules.model_copy(update={kind: str(path.absolute())})
            settings = settings.changed(rules=changed)
        else:
            raise InputError(
                f"{path} holds no [[guard]], [[action]], [[rule]], [[example]] or [safety], nor "
                "the [rules] of a macad.toml. To try a parameter, put it under [rules.parameters]."
            )
    return settings


def _rules_of(stated: Mapping[str, object], path: Path) -> RuleSettings:
    """Its files start at its own folder."""
    rules = validated(RuleSettings, dict(stated), f"{path}, rules")
    named = {key: name for key, name in rules if isinstance(name, str)}
    return rules.model_copy(update={k: str((path.parent / n).absolute()) for k, n in named.items()})


def changed_proposals(
    before: Iterable[ComponentResult], after: Iterable[ComponentResult]
) -> list[ChangedProposal]:
    """Those with another action, interval or policy, or that gain or lose an approval."""
    tried = {each.component: each for each in after}
    return [
        ChangedProposal(component=old.component, unit=old.unit, before=_of(old), after=_of(new))
        for old in before
        if _gist(old) != _gist(new := tried[old.component])
    ]


def _gist(result: ComponentResult) -> tuple[object, ...]:
    asking = {each.name for each in result.approvals}
    return result.action, result.interval.proposed, result.policy, asking


def _of(result: ComponentResult) -> Advised:
    return Advised(
        action=result.action,
        interval=result.interval,
        policy=result.policy,
        approval=result.approval,
        summary=result.summary,
        held_back=result.held_back,
    )
