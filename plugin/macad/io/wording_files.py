"""Reading our sentences, and laying a site's rewording over them."""

import tomllib
from collections.abc import Collection, Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path

from macad.errors import InputError, suggest
from macad.settings.loading import read_toml
from macad.settings.model import Settings
from macad.wording.figures import listed
from macad.wording.sentences import Wording, placeholders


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


def load_wording(
    settings: Settings, of_rules: Mapping[str, str] = {}, rule_values: Collection[str] = ()
) -> Wording:
    """`of_rules` are the sentences of the rules in force, which may hold any of `rule_values`."""
    ours = {**shipped_sentences(), **of_rules}
    sentences = dict(ours)
    for path in wording_files(settings):
        for key, text in read_toml(path).items():
            name = f"{path.stem}.{key}"
            if name not in ours:
                cure = suggest(name, ours, 8)
                raise InputError(f"{path}: no sentence is named {name!r}. {cure}")
            if not isinstance(text, str):
                raise InputError(f"{path}, {key}: give the sentence in quotes.")
            known = set(rule_values) if name in of_rules else placeholders(ours[name])
            for unknown in sorted(placeholders(text) - known):
                offered = listed([f"{{{each}}}" for each in sorted(known)])
                cure = f"It may hold {offered}." if known else "This sentence takes none."
                raise InputError(f"{path}, {key}: there is no value {{{unknown}}}. {cure}")
            sentences[name] = text
    return Wording(sentences)
