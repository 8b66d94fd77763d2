"""The definitions of an Open-PSA file, and how a name in it finds one."""

from typing import NamedTuple

from macad.errors import InputError, suggest
from macad.risk.fault_trees.markup import Element

EVENT_KINDS = ("gate", "basic-event", "house-event")
_CONTAINERS = ("define-fault-tree", "define-component")
_NOTES = ("label", "attributes")

Scope = tuple[str, ...]


class Definition(NamedTuple):
    """`name` is unique in the file: a private one carries its containers' names."""

    name: str
    kind: str
    element: Element
    scope: Scope


def content(element: Element) -> list[Element]:
    return [child for child in element.children if child.tag not in _NOTES]


class Names:
    def __init__(self, root: Element, place: str) -> None:
        self.place = place
        self.definitions: list[Definition] = []
        self.groups: list[Definition] = []
        # Parameters have names of their own, apart from those of events.
        self._public: dict[tuple[bool, str], Definition] = {}
        self._by_path: dict[tuple[bool, str], Definition] = {}
        if root.tag != "opsa-mef":
            raise self.fault(root, f"an Open-PSA file begins with <opsa-mef>, not <{root.tag}>.")
        self._collect(root, (), private=False)

    def fault(self, element: Element, text: str) -> InputError:
        return InputError(f"{self.place}, line {element.line}: {text}")

    def unsupported(self, element: Element) -> InputError:
        return self.fault(element, f"<{element.tag}> is not supported here. Rewrite or remove it.")

    def attribute(self, element: Element, key: str) -> str:
        if not (value := element.attributes.get(key, "").strip()):
            raise self.fault(element, f"<{element.tag}> needs the attribute {key}. Add it.")
        return value

    def only_child(self, element: Element, what: str) -> Element:
        if len(children := content(element)) != 1:
            name = element.attributes.get("name") or element.tag
            raise self.fault(element, f"{name!r} needs exactly one {what}, not {len(children)}.")
        return children[0]

    def find(self, reference: Element, scope: Scope) -> Definition:
        name, parameter = self.attribute(reference, "name"), reference.tag == "parameter"
        found = self._by_path.get((parameter, ".".join((*scope, name))))
        found = found or (self._by_path if "." in name else self._public).get((parameter, name))
        found = found or self._public.get((parameter, name))
        if found is None:
            known = [each.name for (own, _), each in self._by_path.items() if own == parameter]
            raise self.fault(reference, f"{name!r} is not defined. {suggest(name, known)}")
        kind = reference.attributes.get("type", reference.tag)
        if kind not in ("event", found.kind):
            raise self.fault(reference, f"{name!r} is a {found.kind}, not a {kind}. Correct it.")
        return found

    def _collect(self, container: Element, scope: Scope, private: bool) -> None:
        for element in content(container):
            hidden = element.attributes.get("role", "private" if private else "") == "private"
            kind = element.tag.removeprefix("define-")
            if element.tag == "model-data":
                self._collect(element, scope, private)
            elif element.tag in _CONTAINERS:
                self._collect(element, (*scope, self.attribute(element, "name")), hidden)
            elif element.tag == "define-CCF-group":
                self.groups.append(Definition(self.attribute(element, "name"), "", element, scope))
                for members in element.children:
                    for member in members.children if members.tag == "members" else ():
                        self._define(member, "basic-event", scope, hidden)
            elif kind != element.tag and kind in (*EVENT_KINDS, "parameter"):
                self.definitions.append(self._define(element, kind, scope, hidden))
            else:
                raise self.unsupported(element)

    def _define(self, element: Element, kind: str, scope: Scope, private: bool) -> Definition:
        name = self.attribute(element, "name")
        path = ".".join((*scope, name))
        definition = Definition(path if private else name, kind, element, scope)
        for table, key in ((self._by_path, path), (self._public, definition.name)):
            if (other := table.setdefault((kind == "parameter", key), definition)) != definition:
                text = f"{name!r} is defined on line {other.element.line} too. Rename one."
                raise self.fault(element, text)
        return definition
