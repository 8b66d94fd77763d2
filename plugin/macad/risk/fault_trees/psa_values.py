"""The figures of an Open-PSA file: parameters, and each basic event's law."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from macad.risk.fault_trees.expressions import FUNCTIONS, LAWS, chance_at, histogram_mean, law_of
from macad.risk.fault_trees.laws import Fixed, Law, Snapshot
from macad.risk.fault_trees.markup import Element
from macad.risk.fault_trees.model import inputs_first
from macad.risk.fault_trees.psa_names import Names, Scope

_TRUTH = {"true": 1.0, "1": 1.0, "false": 0.0, "0": 0.0}


class Value(NamedTuple):
    """At the mission's end. If it `varies` in time, it may be the time itself or follow a `law`."""

    number: float
    varies: bool = False
    is_time: bool = False
    law: Law | None = None


class Values:
    def __init__(self, names: Names, mission_hours: float) -> None:
        self._names, self._hours = names, mission_hours
        self._parameters: dict[str, Value] = {}
        defined = {each.name: each for each in names.definitions if each.kind == "parameter"}

        def needs(name: str) -> Iterator[str]:
            waiting = [defined[name].element]
            for element in waiting:
                waiting += element.children
                if element.tag == "parameter":
                    yield names.find(element, defined[name].scope).name

        for name in inputs_first(defined, needs, names.place):
            expression = names.only_child(defined[name].element, "expression")
            self._parameters[name] = self.of(expression, defined[name].scope)

    def law(self, holder: Element, scope: Scope, name: str) -> Law:
        value = self.of(self._names.only_child(holder, "probability"), scope)
        if not 0 <= value.number <= 1:
            text = f"the probability of {name!r} is {value.number:g}. It must lie from 0 to 1."
            raise self._names.fault(holder, text)
        return value.law or (Snapshot if value.varies else Fixed)(value.number)

    def of(self, element: Element, scope: Scope) -> Value:
        tag = element.tag
        if tag in ("float", "int", "bool", "constant"):
            return Value(self._literal(element))
        if tag == "parameter":
            return self._parameters[self._names.find(element, scope).name]
        if tag in ("system-mission-time", "mission-time"):
            return Value(self._hours, varies=True, is_time=True)
        if tag not in (*FUNCTIONS, *LAWS, "histogram"):
            raise self._names.unsupported(element)
        parts = element.children
        if tag == "histogram":
            parts = [*parts[:1], *(each for part in parts[1:] for each in part.children)]
        arguments = [self.of(each, scope) for each in parts]
        try:
            return _apply(tag, arguments)
        except (TypeError, IndexError):
            text = f"<{tag}> with {len(arguments)} arguments is not supported. Rewrite it."
        except (ValueError, ArithmeticError) as error:
            text = f"<{tag}> has no value here: {error}. Correct its arguments."
        raise self._names.fault(element, text)

    def _literal(self, element: Element) -> float:
        text, truth = self._names.attribute(element, "value"), element.tag in ("bool", "constant")
        try:
            if math.isfinite(number := _TRUTH[text.lower()] if truth else float(text)):
                return number
        except (KeyError, ValueError):
            pass
        wanted = "true or false" if truth else "a number, written as in 0.001 or 1e-3"
        raise self._names.fault(element, f"the value {text!r} should be {wanted}.")


def _apply(tag: str, arguments: list[Value]) -> Value:
    numbers = [each.number for each in arguments]
    varies = any(each.varies for each in arguments)
    if tag in LAWS:
        law = law_of(tag, numbers)
        follows = arguments[-1].is_time and not any(each.varies for each in arguments[:-1])
        return Value(chance_at(law, numbers[-1]), varies, law=law if follows else None)
    if tag == "histogram":
        bins = list(zip(numbers[1::2], numbers[2::2], strict=True))
        return Value(histogram_mean(numbers[0], bins), varies)
    if not math.isfinite(number := float(FUNCTIONS[tag](*numbers))):
        raise ValueError("the result is infinite")
    return Value(number, varies)
