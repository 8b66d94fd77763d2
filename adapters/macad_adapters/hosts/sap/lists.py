"""What is special in SAP PM's lists of orders (IW38, IW39) and notifications (IW28, IW29)."""

from dataclasses import replace

import numpy as np

from macad.history.events import History
from macad.settings.source import SourceSettings
from macad.tables.table import Column, Table, folded, tidy
from macad_adapters.rows.headings import USUAL, Chosen, choose, key

_OWN_HEADINGS = "System status, Notifictn type, MaintActivityType, Superior Order, Notif.date"
_SAP = USUAL | {
    # An order may be raised on a functional location alone.
    "asset": f"equipment | functional loc | functional location, {USUAL['asset']}",
    "event": f"order type | notifictn type | notification type, {USUAL['event']}",
    "date": "malfunct start | malfunction start | actual finish | actual finish date | "
    "actual start | actual start date | basic start date | bsc start | bas start date | "
    f"notif date | notification date | created on, {USUAL['date']}",
    "id": "order | notification",
    "mode": "damage code, damage, cause code",
    "status": "system status, sys status, status",
}
_NO_DATE = frozenset(("00.00.0000", "00/00/0000", "0000-00-00", "00000000"))


def looks_like_sap(table: Table) -> bool:
    headings = set(map(key, table.headings))
    typed = headings & {"ordertype", "notifictntype", "notificationtype"}
    return bool(typed and headings & set(map(key, _OWN_HEADINGS.split(","))))


def choose_sap(table: Table, settings: SourceSettings) -> Chosen:
    chosen = choose(
        replace(table, columns=list(map(_zero_dates_blank, table.columns))), settings.columns, _SAP
    )
    columns = dict(chosen.columns)
    if status := columns.get("status"):
        own = {
            folded(str(c)).upper(): name
            for name, codes in settings.status_values.items()
            for c in codes
        }
        columns["status"] = replace(status, cells=[_status(tidy(c), own) for c in status.cells])
    return replace(chosen, columns=columns)


def _zero_dates_blank(column: Column) -> Column:
    named = any(word in key(column.heading) for word in ("date", "start", "finish", "createdon"))
    if not named or _NO_DATE.isdisjoint(column.cells):
        return column
    return replace(column, cells=["" if cell in _NO_DATE else cell for cell in column.cells])


def _status(text: str, own: dict[str, str]) -> str:
    """A system status is a list of codes, as in TECO CNF MACM. The site's own meanings win."""
    codes = set(text.upper().split())
    stated = {own[code] for code in (*codes, text.upper()) if code in own}
    if stated:
        return next(name for name in ("cancelled", "done", "open") if name in stated)
    # Orders that were done get the deletion flag too, before they are archived.
    if "NCMP" in codes or (codes & {"DLFL", "DLT"} and "CNF" not in codes):
        return "cancelled"
    if codes & {"TECO", "CLSD", "CNF", "NOCO"}:
        return "done"
    return "open" if codes & {"CRTD", "REL", "PREL", "PCNF", "OSNO", "NOPR", "NOPO"} else text


def without_sub_orders(history: History, table: Table) -> History:
    """A sub-order for the same work on the same part is that order over again."""
    superior = next((c for c in table.columns if key(c.heading) == "superiororder"), None)
    if superior is None or not len(history):
        return history
    labels = (history.asset, history.component, history.position)
    # Some lists pad an order's number with zeros, and others do not.
    row_of = {
        history.id.at(row).lstrip("0"): row for row in np.argsort(history.event)[::-1].tolist()
    }
    row_of.pop("", None)
    parents = superior.texts()[np.searchsorted(table.row_numbers, history.row)]
    parent = np.array([row_of.get(name.lstrip("0"), -1) for name in parents.names])[parents.codes]
    same = (parent >= 0) & (history.id.codes[parent] != history.id.codes)
    for column in (history.event, *(each.codes for each in labels)):
        same &= column[parent] == column
    return history.without(same, "a sub-order of another order for the same work")
