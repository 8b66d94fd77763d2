"""Which of a machine's meters, if any, counts its running hours."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable

from macad.tables.table import folded

_HOURS = r"(h|hrs?|hours?)"
_RUNNING = r"(run(ning|time)?|op(er(ating|ation)?)?|eng(ine)?|working|machine|service|total)"
_UNIT = re.compile(rf"({_RUNNING}[ _-]?)?{_HOURS}\.?")
_NAME = re.compile(rf"(.*[ _-])?{_RUNNING}[ _-]?({_HOURS}|time)|{_HOURS}([ _-]?(meter|run))?")
_OTHER_TIME = re.compile(r"idle|down|stand[ _-]?by|labou?r|since|daily|trip|remaining")


def hour_meters(meters: Iterable[tuple[Hashable, Hashable, str, str]]) -> set[Hashable]:
    """Of (meter, equipment, name, unit), the meters that leave no doubt: one a machine at most."""
    by_unit, by_name = defaultdict(list), defaultdict(list)
    for meter, equipment, given_name, given_unit in meters:
        name, unit = folded(given_name), folded(given_unit)
        if _OTHER_TIME.search(name) or (unit and not _UNIT.fullmatch(unit)):
            continue
        if _NAME.fullmatch(name):
            by_name[equipment].append(meter)
        elif unit:
            by_unit[equipment].append(meter)
    return {found[0] for found in {**by_unit, **by_name}.values() if len(found) == 1}
