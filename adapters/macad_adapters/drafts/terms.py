"""A first table of terms, from the commonest words of a site's own texts."""

import csv
import io
from collections import Counter
from dataclasses import astuple, replace

import numpy as np

from macad.common.arrays import Labels
from macad_adapters.drafts.vocabulary import VAGUE, common_terms, part_named
from macad_adapters.terms.table import HEADINGS, Term, Terms, Words, split

MOST_COMPONENTS = 150
_MOST_TEXTS = 20_000
_FEWEST_ROWS = 3
# The share of a part's orders that must agree, for the rest to be taken as exceptions.
_MOSTLY = 0.8


def draft_terms(texts: Labels) -> list[Term]:
    """Components, the commonest first; then the common words that these texts use."""
    uses = np.bincount(texts.codes, minlength=len(texts.names))
    sample = np.flatnonzero(uses)
    sample = sample[:: -(-len(sample) // _MOST_TEXTS) or 1]
    counts = {texts.names[code]: int(uses[code]) for code in sample.tolist()}
    common = Terms(common_terms())
    parts = [
        Term(" ".join(words), component=" ".join(name).capitalize())
        for words, name in _parts(common, counts).items()
    ]
    terms = Terms([*parts, *common.rows])
    rows: Counter[str] = Counter()
    placed: Counter[str] = Counter()
    used: set[Term | None] = set()
    spelt: set[Words] = set()
    for text, count in counts.items():
        reading = terms.read(text)
        rows[reading.component] += count
        placed[reading.component] += count if reading.position else 0
        used.update(term for _, term in terms.phrases(text))
        words = split(text)
        spelt.update(words[at : at + size] for at in range(len(words)) for size in (1, 2))
    # Whether a machine has one or many is not in the words, and "many" is the cautious answer.
    parts = [
        replace(part, positions="named" if placed[name] >= _MOSTLY * rows[name] else "many")
        for part in sorted(parts, key=lambda part: (-rows[part.component], part.term))
        if rows[name := part.component]
    ]
    others = [t for t in common.rows if (split(t.term) in spelt if t.means else t in used)]
    return [*parts, *{(split(term.term)): term for term in others}.values()]


def _parts(common: Terms, counts: dict[str, int]) -> dict[Words, Words]:
    """Terms and their components: a name's last two words if they are common, else its last."""
    least = max(_FEWEST_ROWS, round(sum(counts.values()) / 500))
    # Letters that lead a number, as in SHD24, are a tag.
    tags: Counter[str] = Counter()
    for text, count in counts.items():
        words = common.words(text)
        for word, after in zip(words, (*words[1:], ""), strict=False):
            tags[word] += (
                count if after.isdigit() and word + after[0] in text.casefold() else -count
            )
    noise = frozenset(word for word, balance in tags.items() if balance > 0)
    pairs: Counter[Words] = Counter()
    for text, count in counts.items():
        if run := part_named(common, text, noise):
            pairs[run[-2:]] += count
    names: Counter[Words] = Counter()
    for pair, count in pairs.items():
        names[pair if count >= least else pair[-1:]] += count
    ranked = sorted(names, key=lambda name: (-names[name], name))
    wanted = [n for n in ranked if names[n] >= least and (len(n) > 1 or n[0] not in VAGUE)]
    parts = {name: name for name in wanted[:MOST_COMPONENTS]}
    # Where nearly every tooth that is described is a bucket tooth, so are the others.
    described: Counter[Words] = Counter()
    for pair, count in pairs.items():
        described[pair[1:]] += count
    for name in list(parts):
        if name[1:] and pairs[name] >= _MOSTLY * described[name[1:]] and name[1:] in parts:
            parts[name[1:]] = name
    return parts


def as_csv(terms: list[Term]) -> str:
    """Terms hold only letters, digits and slashes, so no cell can be taken for a formula."""
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows([HEADINGS, *map(astuple, terms)])
    return out.getvalue()
