"""All the rules in force at a site, checked and ready to run."""

from dataclasses import asdict
from functools import cached_property, lru_cache
from hashlib import sha256
from typing import NamedTuple

from macad_rules.engine.actions import Actions, Decision, read_actions
from macad_rules.engine.decision_tree import DecisionTree
from macad_rules.engine.facts import Facts, Vocabulary, vocabulary
from macad_rules.engine.guards import Guards, read_guards
from macad_rules.engine.parameters import settle_parameters
from macad_rules.engine.reading import RuleFile, shipped
from macad_rules.engine.significance import read_classes


class SiteRules(NamedTuple):
    """What a site puts in place of ours; its `guards` are added to ours.

    `place` is where the `parameters` are stated, and `warnings` names those that can be raised.
    """

    tree: RuleFile | None = None
    significance: RuleFile | None = None
    guards: RuleFile | None = None
    actions: RuleFile | None = None
    parameters: tuple[tuple[str, float], ...] = ()
    place: str = ""
    warnings: tuple[str, ...] = ()


class RuleSet:
    def __init__(self, site: SiteRules) -> None:
        self.site = site
        self.tree_file = site.tree or shipped("decision_tree.toml")
        self.significance_file = site.significance or shipped("significance.toml")
        self.actions_file = site.actions or shipped("actions.toml")
        self.parameters = settle_parameters(dict(site.parameters), site.place)
        self.classes = read_classes(self.significance_file)
        self.tree = DecisionTree(self.tree_file)
        self.guards = self._guards()
        self.actions = self._actions(self.actions_file)
        # Of the rules and not the files, so that a new comment or line end changes no version.
        rules = (self.tree.rows, self.guards.rows, self.actions.rows, self.parameters, self.classes)
        self.version = sha256(repr(rules).encode()).hexdigest()[:12]

    def vocabulary(self, *sections: str) -> Vocabulary:
        warnings = dict.fromkeys(("warnings", "doubts"), self.site.warnings)
        return vocabulary(*sections, site_values={**self.classes, **warnings})

    def decide(self, facts: Facts) -> Decision:
        """Where a site's table would leave an interval past max_interval, ours decides."""
        decision = self.actions.decide(facts) or self.our_actions.decide(facts)
        assert decision is not None
        return decision

    @cached_property
    def our_actions(self) -> Actions:
        return self._actions(shipped("actions.toml")) if self.site.actions else self.actions

    @cached_property
    def our_guards(self) -> Guards:
        ours = [each for each in self.guards.rows if each.ours]
        return self.guards if len(ours) == len(self.guards.rows) else Guards(ours)

    def _actions(self, file: RuleFile) -> Actions:
        return read_actions(file, self.vocabulary("component", "offer"), asdict(self.parameters))

    def _guards(self) -> Guards:
        facts, parameters = self.vocabulary("component", "change"), asdict(self.parameters)
        guards = read_guards(shipped("guards.toml"), facts, parameters, ours=True)
        if file := self.site.guards:
            guards += read_guards(file, facts, parameters, ours=False)
        return Guards(guards)


@lru_cache(maxsize=16)
def load_rules(site: SiteRules = SiteRules()) -> RuleSet:  # noqa: B008
    """Each is compiled once. Raises RuleError."""
    return RuleSet(site)
