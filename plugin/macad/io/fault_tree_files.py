"""Reading a fault tree's file, in TOML or in Open-PSA XML."""

import codecs
import json
from pathlib import Path

from macad.risk.fault_trees.model import HOURS_A_YEAR, FaultTree
from macad.settings.small_files import read_bytes


def read_fault_tree(
    path: Path, mission_hours: float = HOURS_A_YEAR, top: str | None = None
) -> FaultTree:
    """The content tells the format, whatever the file is called."""
    raw = read_bytes(path, if_too_large="Split the tree.")
    if raw[:4096].lstrip(b" \t\r\n\0\xff\xfe" + codecs.BOM_UTF8).startswith(b"<"):
        from macad.risk.fault_trees.open_psa import parse_open_psa

        return parse_open_psa(_as_declared(raw), str(path), mission_hours, top)
    from macad.risk.fault_trees.native import FaultTreeFile
    from macad.settings.loading import read_toml, validated

    return validated(FaultTreeFile, read_toml(path), str(path)).tree(str(path), top)


def _as_declared(raw: bytes) -> bytes:
    """An editor that saves as "Unicode" leaves the declaration as it was. The mark is right."""
    encoding = json.detect_encoding(raw)
    if encoding == "utf-8":
        return raw
    text = raw.decode(encoding, "replace")
    return (text.partition("?>")[2] if text.startswith("<?xml") else text).encode()
