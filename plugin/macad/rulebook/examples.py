"""Running the examples, ours and the site's, against the rules in force."""

from macad.common.results import Result
from macad.io.rule_files import compiled, rule_errors_as_input, rule_file, site_rules
from macad.settings.model import Settings
from macad_rules.engine.examples import Trial, read_examples, try_example
from macad_rules.engine.reading import shipped
from macad_rules.engine.rule_set import RuleSet


class ExampleResult(Result):
    """`outcome` is passed or failed; or changed, for one of ours that the site's rules overturn."""

    name: str
    source: str
    outcome: str
    expected: dict[str, list[str]]
    found: dict[str, list[str]]


def run_examples(settings: Settings, rules: RuleSet) -> list[ExampleResult]:
    ours, results = compiled(site_rules(Settings())), []
    with rule_errors_as_input():
        for example in read_examples(shipped("examples.toml"), ours):
            otherwise = "changed" if try_example(example, ours).passed else "failed"
            results.append(_result(try_example(example, rules), "macad", otherwise))
        if name := settings.rules.examples:
            for example in read_examples(rule_file(settings.folder / name), rules):
                results.append(_result(try_example(example, rules), "site", "failed"))
    return results


def _result(trial: Trial, source: str, otherwise: str) -> ExampleResult:
    return ExampleResult(
        name=trial.example.name,
        source=source,
        outcome="passed" if trial.passed else otherwise,
        expected=dict(trial.example.expected),
        found=dict(trial.found),
    )
