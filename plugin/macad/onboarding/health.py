"""`macad check`: what the source holds, and whether it is enough. Changes nothing anywhere."""

from collections import defaultdict

from macad.common.results import Result
from macad.errors import InputError
from macad.history.events import SetAside
from macad.history.lives import DataReport
from macad.hosts import Adapter, Writer, adapter_name, open_adapter, source_of
from macad.io.databases import database_url, describe
from macad.pipeline.analysing import analyse_records
from macad.pipeline.setup_loading import load_setup
from macad.proposal.proposal import Proposal
from macad.settings.model import Settings
from macad.wording.sentences import Note, Wording

ROWS_SHOWN = 10


class CheckedSource(Result):
    place: str
    adapter: str
    is_database: bool


class NotedRow(Result):
    """A database's rows have no lasting numbers, so each comes with its id."""

    row: int
    id: str | None
    component: str | None


class NotedRows(Result):
    """By reason."""

    set_aside: dict[str, list[NotedRow]]
    corrected: dict[str, list[NotedRow]]


class ComponentHealth(Result):
    """`interval_from` is host, settings or records. `assumed` names what the settings leave out."""

    component: str
    unit: str
    failures: int
    suspensions: int
    interval: float | None
    tasks: int
    interval_from: str | None
    enough: bool
    verdict: str
    flags: list[Note]
    assumed: list[str]


class WriteBack(Result):
    set_up: bool
    text: str


class Health(Result):
    """`components` are sorted most failures first."""

    source: CheckedSource
    data: DataReport
    rows: NotedRows
    components: list[ComponentHealth]
    tasks: int
    write_back: WriteBack
    warnings: list[str]


def check_source(settings: Settings, all_rows: bool = False) -> Health:
    if (source := source_of(settings)) is None:
        raise InputError(
            "There is nothing to check. Name a file or a database URL, as in `macad check "
            "history.csv`, or draft the settings with `macad init`."
        )
    setup = load_setup(settings)
    name = adapter_name(source)
    adapter = open_adapter(source)
    records = adapter.read()
    analysis = analyse_records(records, setup)
    history, most = analysis.lives.history, None if all_rows else ROWS_SHOWN
    place = describe(database_url(source.url, source.folder)) if source.is_database else source.url
    lost = _with_failures_set_aside(history.set_aside)
    components = sorted(
        (_component(each, each.case.component in lost) for each in analysis.proposals),
        key=lambda each: (-each.failures, each.component),
    )
    return Health(
        source=CheckedSource(place=place, adapter=name, is_database=source.is_database),
        data=analysis.lives.data_report(),
        rows=NotedRows(
            set_aside=_rows(history.set_aside, most),
            corrected=_rows(history.corrected, most),
        ),
        components=components,
        tasks=len(records.tasks),
        write_back=_write_back(adapter, bool(records.tasks), setup.say),
        warnings=list(analysis.warnings),
    )


def _rows(notes: tuple[SetAside, ...], most: int | None) -> dict[str, list[NotedRow]]:
    listed: dict[str, list[NotedRow]] = defaultdict(list)
    for note in notes:
        listed[note.reason] += [
            NotedRow(
                row=int(note.row[index]),
                id=note.id.at(index) or None,
                component=note.component.at(index) or None,
            )
            for index in note.row.argsort()[:most].tolist()
        ]
    return {
        reason: sorted(rows, key=lambda each: each.row)[:most]
        for reason, rows in sorted(listed.items())
    }


def _with_failures_set_aside(notes: tuple[SetAside, ...]) -> set[str]:
    return {
        note.component.names[code]
        for note in notes
        for code in set(note.component.codes[note.failure].tolist())
    }


def _component(proposal: Proposal, failures_set_aside: bool) -> ComponentHealth:
    result = proposal.result()
    whole, case = result.whole, proposal.case
    if any(mode.stated and mode.stated.scale for mode in case.modes):
        enough, verdict = True, "life is stated"
    elif not whole.failures:
        enough, verdict = (
            False,
            "no usable failure yet" if failures_set_aside else "no failures yet",
        )
    elif whole.shape is None or result.action == "collect":
        enough, verdict = False, "not enough yet"
    elif whole.failures < case.parameters.failures_for_medium_confidence:
        enough, verdict = False, "few failures: a rough estimate"
    else:
        enough, verdict = True, "enough, but see the warnings" if result.flags else "enough"
    return ComponentHealth(
        component=case.component,
        unit=case.unit,
        failures=whole.failures,
        suspensions=whole.suspensions,
        interval=case.current,
        tasks=len(case.tasks),
        interval_from=_origin(proposal),
        enough=enough,
        verdict=verdict,
        flags=result.flags,
        assumed=[note.name for note in case.assumed],
    )


def _origin(proposal: Proposal) -> str | None:
    if proposal.case.current is None:
        return None
    if proposal.case.tasks:
        return "host"
    return "settings" if proposal.case.stated.interval else "records"


def _write_back(adapter: Adapter, has_tasks: bool, say: Wording) -> WriteBack:
    if not isinstance(adapter, Writer):
        obstacle = say("studies.write-back-read-only")
    elif not adapter.can_write:
        obstacle = say("studies.write-back-not-set-up")
    elif not has_tasks:
        obstacle = say("studies.write-back-no-task")
    else:
        return WriteBack(set_up=True, text=say("studies.write-back-set-up"))
    return WriteBack(set_up=False, text=f"{obstacle} {say('studies.write-back-by-sheet')}")
