"""Small histories, written as rows with spaces between them."""

from macad.history.findings import findings
from macad.hosts import with_source
from macad.pipeline.analysing import lives_of, read_records
from macad.settings.loading import load_settings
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
    return {finding.name: finding for finding in findings(lives, component, interval)}
