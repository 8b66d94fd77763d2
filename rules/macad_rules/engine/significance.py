"""The classes of significance, each with its index."""

from macad_rules.engine.reading import RuleError, RuleFile, is_number, refuse_unknown

KINDS = ("safety", "operation")
Classes = dict[str, dict[str, float]]


def read_classes(file: RuleFile) -> Classes:
    document, place = file.read(), file.place
    refuse_unknown(document, KINDS, "table", place)
    for kind in KINDS:
        table = document.get(kind)
        if not isinstance(table, dict) or not table:
            raise RuleError(f"{place}: add a [{kind}] table of class = index.")
        for name, index in table.items():
            if not (is_number(index) and index > 0):
                raise RuleError(f"{place}: {kind}.{name} must be a number above 0.")
    return {
        kind: {name.lower(): float(index) for name, index in document[kind].items()}
        for kind in KINDS
    }
