"""Fault trees in the Open-PSA Model Exchange Format."""

from typing import cast

from macad.risk.fault_trees.common_cause import expand, first_level
from macad.risk.fault_trees.markup import Element, parse_xml
from macad.risk.fault_trees.model import Event, FaultTree, Gate, Kind
from macad.risk.fault_trees.psa_names import EVENT_KINDS, Definition, Names, Scope, content
from macad.risk.fault_trees.psa_values import Values

_PLAIN = ("and", "or", "not", "xor", "nand", "nor")


def parse_open_psa(
    raw: bytes, place: str, mission_hours: float, top: str | None = None
) -> FaultTree:
    reader = _Reader(Names(parse_xml(raw, place), place), mission_hours)
    parts = (reader.gates, reader.events, reader.houses, reader.labels)
    return FaultTree(place, "", top or "", *parts).checked()


class _Reader:
    def __init__(self, names: Names, mission_hours: float) -> None:
        self.names, self.values = names, Values(names, mission_hours)
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.houses: dict[str, bool] = {}
        self.labels: dict[str, str] = {}
        self._unnamed = 0
        for name, kind, element, scope in names.definitions:
            if kind == "gate":
                self.gates[name] = self._gate(names.only_child(element, "formula"), scope, name)
            elif kind == "basic-event":
                self.events[name] = self.values.law(element, scope, name)
            elif kind == "house-event":
                stated = content(element) and names.only_child(element, "constant")
                self.houses[name] = bool(stated and self.values.of(stated, scope).number)
            for label in element.children:
                if label.tag == "label" and kind != "parameter":
                    self.labels[name] = " ".join(label.text.split())
        for group in names.groups:
            self._group(group)

    def _gate(self, formula: Element, scope: Scope, owner: str) -> Gate:
        tag = formula.tag
        if tag in (*EVENT_KINDS, "event", "constant"):
            return Gate("or", (self._input(formula, scope, owner),))
        if tag not in (*_PLAIN, "atleast", "cardinality", "iff", "imply"):
            raise self.names.unsupported(formula)
        inputs = tuple(self._input(each, scope, owner) for each in formula.children)
        if tag in _PLAIN:
            return Gate(cast(Kind, tag), inputs)
        if tag == "atleast":
            return Gate("atleast", inputs, self._whole(formula, "min"))
        if tag == "cardinality":
            least, most = self._whole(formula, "min"), self._whole(formula, "max")
            if least > most:
                raise self.names.fault(formula, "min is above max. Swap them.")
            bounds: list[Gate | bool] = [Gate("atleast", inputs, least) if least else True]
            if most < len(inputs):
                bounds.append(Gate("not", (self._add(Gate("atleast", inputs, most + 1), owner),)))
            return Gate("and", tuple(self._add(each, owner) for each in bounds))
        if len(inputs) != 2:
            raise self.names.fault(formula, f"<{tag}> takes two inputs, not {len(inputs)}.")
        if tag == "iff":
            return Gate("not", (self._add(Gate("xor", inputs), owner),))
        return Gate("or", (self._add(Gate("not", inputs[:1]), owner), inputs[1]))

    def _input(self, element: Element, scope: Scope, owner: str) -> str:
        if element.tag in (*EVENT_KINDS, "event"):
            return self.names.find(element, scope).name
        if element.tag == "constant":
            return self._add(bool(self.values.of(element, scope).number), owner)
        return self._add(self._gate(element, scope, owner), owner)

    def _add(self, part: Gate | bool, owner: str) -> str:
        """Names a nested formula. The trailing space keeps it apart from the file's own names."""
        self._unnamed += 1
        name = f"{owner} #{self._unnamed} "
        if isinstance(part, Gate):
            self.gates[name] = part
        else:
            self.houses[name] = part
        return name

    def _whole(self, element: Element, key: str) -> int:
        text = self.names.attribute(element, key)
        if not text.isdecimal() or len(text) > 9:
            raise self.names.fault(element, f"{key} should be a whole number, not {text!r}.")
        return int(text)

    def _group(self, group: Definition) -> None:
        names, scope = self.names, group.scope
        parts: dict[str, list[Element]] = {"members": [], "distribution": [], "factor": []}
        for part in content(group.element):
            for each in part.children if part.tag == "factors" else [part]:
                if each.tag not in parts:
                    raise names.unsupported(each)
                parts[each.tag].append(each)
        if len(parts["members"]) != 1 or len(parts["distribution"]) != 1:
            raise names.fault(group.element, "a group needs one <members> and one <distribution>.")
        members = [names.find(each, scope).name for each in parts["members"][0].children]
        model = names.attribute(group.element, "model")
        level, factors = first_level(model, len(members)) - 1, dict[int, float]()
        for factor in parts["factor"]:
            level = self._whole(factor, "level") if "level" in factor.attributes else level + 1
            if level in factors:
                raise names.fault(factor, f"level {level} has two factors. Remove one.")
            factors[level] = self.values.of(names.only_child(factor, "value"), scope).number
        law = self.values.law(parts["distribution"][0], scope, group.name)
        place = f"{names.place}, line {group.element.line}, group {group.name!r}"
        gates, events = expand(place, model, members, law, factors)
        self.gates |= gates
        self.events |= events
