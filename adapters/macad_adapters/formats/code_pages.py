"""Text that is not UTF-8: when Windows-1252 is a safe reading, and what to offer otherwise."""

import re
from itertools import filterfalse
from typing import IO

from macad.errors import InputError

_ALPHABETS = ("äöüßé", "æøåäöé", "àâçéèêëîïôùûüœ", "áéíóúñü", "áâãàçéêíóôõú", "àèéìòù")
_SIGNS = "\xa0°±µ²³¼½¾×·§©®™€£–—‘’“”„«»…•´ºªØø"
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac_roman")
_ASIAN_PAGES = ("cp932", "gbk", "cp949", "big5")
_MOST_WORDS = 5000


def legacy_note(file: IO[bytes], place: str) -> str:
    """A warning, if every word looks Western European in Windows-1252. Otherwise refuses."""
    lines = _foreign_words(file)
    read = {word: word.decode("cp1252", "replace") for word in lines}
    broken = [word for word in lines if not _is_utf8(word)]
    odd = [word for word in broken if not _is_western(read[word])]
    sound = [word.decode() for word in lines if _is_utf8(word)]
    if broken and any(map(_is_western, sound)) and len(sound) >= len(broken) / 10:
        raise InputError(
            f"{place}, line {lines[broken[0]]}: {broken[0][:40].decode(errors='replace')!r} is "
            "not UTF-8, though other lines are. Retype it, or export all rows in one encoding."
        )
    if lines and all(map(_is_western, read.values())):
        return (
            f"{place} is not UTF-8, and was read as Windows-1252, which gives "
            f"{max(read.values(), key=len)[:40]!r}. If that is misspelt, set encoding under "
            "[source] in macad.toml."
        )
    example = max(odd[:20] or lines, key=len, default=b"")
    readings: dict[str, str] = {}
    for page in _PAGES + _ASIAN_PAGES * bool(re.search(rb"[\x80-\xff].?[\x80-\xff]", example)):
        if (text := example.decode(page, "replace")[:24]).isalpha():
            readings.setdefault(text, page)
    choices = "".join(f'\n  encoding = "{page}" gives {text}' for text, page in readings.items())
    raise InputError(
        f"{place}, line {lines.get(example, 1)}: the text is not UTF-8, and its code page cannot "
        "be told for sure. Save it as CSV UTF-8, or set encoding under [source] in macad.toml"
        + (f":{choices}" if choices else ', as in encoding = "cp1252".')
    )


def _foreign_words(file: IO[bytes]) -> dict[bytes, int]:
    """The words that are not ASCII, each with the first line that has it."""
    file.seek(0)
    lines: dict[bytes, int] = {}
    for number, line in enumerate(iter(lambda: file.readline(1_000_000), b""), 1):
        if not line.isascii():
            for word in filterfalse(bytes.isascii, _WORD.findall(line)):
                lines.setdefault(word, number)
            if len(lines) > _MOST_WORDS:
                break
    return lines


def _is_utf8(word: bytes) -> bool:
    return "\ufffd" not in word.decode(errors="replace")


def _is_western(word: str) -> bool:
    # A sign within a word is another alphabet's letter: Polish ł reads as ³.
    if re.search(r"[a-z][°±µ²³¼½¾×·§©®£«»ºª]+[a-z]|^[èÈìù][a-z]{2}|^[³¼¾£][a-z]{3}", word):
        return False
    letters = [letter.lower() for letter in word if not letter.isascii() and letter not in _SIGNS]
    if len(letters) > max(1, 0.6 * len(word)):
        return False
    return any(set(letters) <= set(alphabet) for alphabet in _ALPHABETS)
