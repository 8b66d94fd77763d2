"""Small histories, written as rows with spaces between them."""

from types import SimpleNamespace

import numpy as np

from macad.evidence.gathering import findings_in_records
from macad.evidence.records import Dossier
from macad.hosts import with_source
from macad.io.wording_files import load_wording
from macad.pipeline.analysing import lives_of, read_records
from macad.settings.loading import load_settings
from macad.settings.model import Settings
from macad_rules.engine.parameters import settle_parameters
from support import write

HEADING = "asset,component,position,event,hours,date,mode,id,cost,status"


def read(text, source="", name="history.csv"):
    """The records and the lives of a file, with `source` as the settings under [source]."""
    write("macad.toml", f"[source]\n{source}")
    settings = with_source(load_settings(), name if text is None else write(name, text))
    records = read_records(settings)
    return records, lives_of(records, settings)


def built(rows, source=""):
    full = [row + "," * (HEADING.count(",") - row.count(",")) for row in rows.split()]
    return read("\n".join([HEADING, *full]), source)[1]


def triples(lives):
    return list(zip(lives.entry.tolist(), lives.time.tolist(), lives.failed.tolist(), strict=True))


def lives_in(rows, source=""):
    """(entry, time, failed) of each life, and the row numbers set aside by reason."""
    lives = built(rows, source)
    return triples(lives), set_aside(lives)


def set_aside(lives):
    rows = {}
    for note in lives.history.set_aside:
        rows[note.reason] = sorted(rows.get(note.reason, []) + note.row.tolist())
    return {reason: numbers for reason, numbers in rows.items() if numbers}


def found(lives, interval=None, component=1):
    intervals, say = np.full(lives.components, interval or np.nan), load_wording(Settings())
    findings = findings_in_records(Dossier(lives, intervals, settle_parameters())).get(
        component, ()
    )
    return {
        each.name: SimpleNamespace(text=say(each.phrase), serious=each.serious) for each in findings
    }
