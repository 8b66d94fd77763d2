"""Which character separates a text file's cells, and where its heading is."""

import csv
import re
from collections.abc import Collection
from dataclasses import dataclass

from macad.tables.layout import MOST_COLUMNS, count_known, heading_row, is_word, refuse_empty

# With a single column, a comma can only be a number's.
NO_SEPARATOR = "\x1f"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


@dataclass(frozen=True)
class Top:
    """The first rows of a file. `lines` is how many lines the titles and the heading take."""

    separator: str
    titles: list[list[str]]
    headings: list[str]
    rows: list[list[str]]
    lines: int


def read_top(lines: list[str], known: Collection[str], place: str) -> Top:
    if lines and (declared := _DECLARED.fullmatch(lines[0])) and declared[1] != '"':
        lines, separators = ["\n", *lines[1:]], [declared[1]]
    else:
        separators = [s for s in ",;\t| " if any(s in line for line in lines)] + [NO_SEPARATOR]
    tops = [top for separator in separators if (top := _top(lines, separator, known))]
    if not tops or not any(line.strip(',;|" \t\n') for line in lines):
        refuse_empty(place)
    return max(tops, key=lambda top: _merit(top, known))


def _top(lines: list[str], separator: str, known: Collection[str]) -> Top | None:
    rows: list[list[str]] = []
    ends = [0]
    while ends[-1] < len(lines):
        start = ends[-1]
        reader = csv.reader(lines[start:], delimiter=separator, skipinitialspace=True, strict=True)
        try:
            rows.append(next(reader)[: MOST_COLUMNS + 1])
            ends.append(start + reader.line_num)
        except csv.Error:
            rows.append(
                [cell.strip('" \n') for cell in lines[start].split(separator, MOST_COLUMNS)]
            )
            ends.append(start + 1)
    if (at := heading_row(rows, known)) is None:
        return None
    return Top(separator, rows[:at], rows[at], [row for row in rows[at + 1 :] if row], ends[at + 1])


def _merit(top: Top, known: Collection[str]) -> tuple[int, int, float, int]:
    width, matches = len(top.headings), count_known(top.headings, known)
    fitting = [len(row) > 1 and not any(row[width:]) for row in top.rows]
    share = sum(fitting) / len(fitting) if fitting else 1.0
    if top.separator == " ":
        # Spaces stand in any title or heading: they separate only a table that is wholly ours.
        return (matches if matches == width > 1 and share > 0.9 else -1), 0, 0.0, 0
    if top.separator == NO_SEPARATOR:
        return matches, 1, 0.0, 0
    words = sum(map(is_word, top.headings))
    return matches, 2 * (words > 1 and share > 0.2), round(share, 1), words
