"""Where each box of a drawn fault tree goes: the top event on the left, its causes to the right."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from macad.risk.fault_trees.laws import describe
from macad.risk.fault_trees.model import FaultTree, Link, Unknown

WIDTH, ROW = 1060, 46
MOST_COLUMNS, MOST_ROWS, MOST_INPUTS = 5, 32, 12
_GATE_ROOM, _WIDEST_BOX, _LETTER = 66, 250, 6.6


@dataclass
class Box:
    """`symbol` is "gate", "event", "house", "transfer" (not drawn further here) or "more"."""

    name: str
    heading: str
    detail: str
    symbol: str
    column: int
    gate: str = ""
    inputs: list["Box"] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0

    def walk(self) -> Iterator["Box"]:
        yield self
        for each in self.inputs:
            yield from each.walk()


@dataclass(frozen=True)
class Layout:
    boxes: list[Box]
    box_width: float
    height: int
    whole: bool
    width: int = WIDTH

    @property
    def letters(self) -> int:
        return int((self.box_width - 12) / _LETTER)


def lay_out(tree: FaultTree) -> Layout:
    """Breadth first, so that a large tree keeps its upper gates. A shared gate is drawn once."""
    top = _box(tree, tree.top, 0)
    waiting, opened, rows, whole = deque([top]), set[str](), 1, True
    while waiting:
        if (gate := tree.gates.get((box := waiting.popleft()).name)) is None:
            continue
        shown = gate.inputs[: MOST_INPUTS - (len(gate.inputs) > MOST_INPUTS)]
        added = min(len(gate.inputs), MOST_INPUTS) - 1
        if box.name in opened:
            box.detail = "drawn elsewhere"
        elif box.column + 1 == MOST_COLUMNS or rows + added > MOST_ROWS:
            box.detail, whole = "not drawn further", False
        else:
            opened.add(box.name)
            rows += added
            box.symbol = "gate"
            box.gate = f"{gate.least}/{len(gate.inputs)}" if gate.least else gate.kind.upper()
            box.inputs = [_box(tree, name, box.column + 1) for name in shown]
            waiting += box.inputs
            if left := len(gate.inputs) - len(shown):
                box.inputs.append(Box("", f"and {left:,} more", "", "more", box.column + 1))
                whole = False
    boxes = list(top.walk())
    columns = 1 + max(each.column for each in boxes)
    width = min((WIDTH - 30 - _GATE_ROOM * (columns - 1)) // columns, _WIDEST_BOX)
    for row, leaf in enumerate(each for each in boxes if not each.inputs):
        leaf.y = (row + 0.5) * ROW
    for box in reversed(boxes):
        box.x = 1 + box.column * (width + _GATE_ROOM)
        if box.inputs:
            box.y = (box.inputs[0].y + box.inputs[-1].y) / 2
    return Layout(boxes, width, rows * ROW, whole)


def _box(tree: FaultTree, name: str, column: int) -> Box:
    label, event = tree.labels.get(name, ""), tree.events.get(name)
    if name in tree.gates:
        label = label or (tree.title if name == tree.top else "")
        return Box(name, label or name, name if label else "", "transfer", column)
    if event is None:
        figures = "on" if tree.houses[name] else "off"
    elif isinstance(event, Unknown):
        share = "" if event.share is None else f" · {event.share:g}"
        figures = f"{event.modes:g}x{share}"
    elif isinstance(event, Link):
        figures = f"from {event.component}"
    else:
        figures = describe(event)
    detail = f"{name}: {figures}" if label else figures
    return Box(name, label or name, detail, "house" if event is None else "event", column)
