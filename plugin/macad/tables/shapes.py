"""Cells grouped by shape: the text with 9 for each digit, as in 99.99.9999.

A column has few shapes however long it is. Each is read once, by a pattern, and the digits of all
its cells then become values at once.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from macad.common.arrays import Floats, Ints
from macad.tables.packed import LONGEST, Packed, pack
from macad.tables.table import tidy

_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_BATCH = 131_072


@dataclass(frozen=True)
class Shape:
    """`cells` are the indices of the cells of this shape, and `digits` has a row for each."""

    text: str
    cells: Ints
    digits: NDArray[np.uint8]

    def part(self, start: int, end: int) -> NDArray[np.uint8]:
        """The digits that stand in text[start:end]."""
        return self.digits[:, self.text.count("9", 0, start) : self.text.count("9", 0, end)]

    def integer(self, start: int, end: int) -> Floats:
        """Those digits as a whole number, exact up to 15 of them; zero if there are none."""
        value = np.zeros(len(self.cells))
        for digit in self.part(start, end).T:
            value *= 10
            value += digit
        return value


def shapes_of(cells: Sequence[Any]) -> Iterator[Shape]:
    """The shapes of the texts that are not blank. One shape may come more than once."""
    packed = pack(cells) or Packed(np.array([_short(cell) for cell in cells], np.bytes_))
    for start in range(0, len(packed), _BATCH):
        batch = Packed(packed.array[start : start + _BATCH])
        masked = np.frombuffer(batch.array.tobytes().translate(_NINES), batch.array.dtype)
        shapes, codes = Packed(masked).distinct()
        order = np.argsort(codes.astype(np.min_scalar_type(len(shapes))), kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
        for raw, layout, members in zip(shapes, shapes.matrix, groups, strict=True):
            if text := tidy(raw):
                digits = batch.matrix.take(members, axis=0)[:, layout == ord("9")] - ord("0")
                yield Shape(text, members + start, digits)


def _short(cell: object) -> bytes:
    text = tidy(cell).encode(errors="replace") if isinstance(cell, str) else b""
    return text if len(text) <= LONGEST else b"?"
