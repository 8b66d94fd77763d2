"""Reading our sentences, and laying a site's rewording over them."""

import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path

from macad.errors import InputError, suggest
from macad.settings.loading import read_toml
from macad.settings.model import Settings
from macad.wording.figures import listed
from macad.wording.sentences import VARIANT, Wording, placeholders
from macad_rules.engine.facts import sentence_values
from macad_rules.engine.rule_set import RuleSet

_RULE_FILES = ("decision_tree", "guards", "actions")


@cache
def shipped_sentences() -> dict[str, str]:
    return {
        f"{file.name.removesuffix('.toml')}.{key}": text
        for file in (files("macad_templates") / "wording").iterdir()
        if file.name.endswith(".toml")
        for key, text in tomllib.loads(file.read_text(encoding="utf-8")).items()
    }


def wording_files(settings: Settings) -> list[Path]:
    if settings.templates is None:
        return []
    return sorted((settings.folder / settings.templates / "wording").glob("[!.]*.toml"))


def load_wording(settings: Settings, rules: RuleSet | None = None) -> Wording:
    """With `rules`, their sentences are among the wording, and may be reworded as the rest."""
    of_rules = _sentences_of(rules) if rules else {}
    ours = {**shipped_sentences(), **of_rules}
    sentences = dict(ours)
    _refuse_misplaced(settings)
    for path in wording_files(settings):
        if path.stem in _RULE_FILES and rules is None:
            continue
        for key, text in read_toml(path).items():
            name = f"{path.stem}.{key}"
            if name not in ours:
                cure = suggest(name, ours, 8)
                if rules and any(name == f"guards.{each.name}" for each in rules.guards.rows):
                    cure = "The guard is the site's own: change its `says`."
                raise InputError(f"{path}: no sentence is named {name!r}. {cure}")
            # A piece that only goes on from another sentence may be left out.
            if not isinstance(text, str) or not (text.strip() or ours[name][0] in " :,"):
                raise InputError(f"{path}, {key}: give the sentence in quotes, or remove the line.")
            known = placeholders(ours[name])
            if path.stem in ("guards", "actions"):
                known = set(sentence_values())
            for unknown in sorted(placeholders(text) - known):
                offered = listed([f"{{{each}}}" for each in sorted(known)])
                cure = f"It may hold {offered}." if known else "This sentence takes none."
                raise InputError(f"{path}, {key}: there is no value {{{unknown}}}. {cure}")
            sentences[name] = text
    return Wording(sentences)


def _refuse_misplaced(settings: Settings) -> None:
    """A rewording that lies beside the templates would be passed over without a word."""
    if settings.templates is None:
        return
    for path in (settings.folder / settings.templates).glob("*.toml"):
        try:
            names = {f"{path.stem}.{key}" for key in read_toml(path)}
        except InputError:
            continue
        if names and names <= shipped_sentences().keys():
            raise InputError(f"{path} is not read there. Move it into {path.parent / 'wording'}.")


def _sentences_of(rules: RuleSet) -> dict[str, str]:
    """A site words its own guards where it writes them."""
    return {
        **{f"decision_tree.{each.name}": each.says for each in rules.tree.rows},
        **{f"guards.{each.name}": each.says for each in rules.guards.rows if each.ours},
        **{f"actions.{each.name}": each.says for each in rules.actions.rows},
    }


def warning_names() -> tuple[str, ...]:
    """Every warning has a sentence, so these are all that a rule can ask about."""
    keys = (name.partition(".") for name in shipped_sentences())
    names = {key.partition(VARIANT)[0] for file, _, key in keys if file == "warnings"}
    return tuple(sorted(names - {"piece"}))
