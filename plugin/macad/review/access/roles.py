"""What a person or a token may do. Each role includes those before it."""

from dataclasses import dataclass
from enum import IntEnum

from macad.errors import MacadError


class Role(IntEnum):
    VIEWER = 1
    PLANNER = 2
    APPROVER = 3

    def __str__(self) -> str:
        return self.name.lower()


class NotAllowed(MacadError):
    """The caller's role is too low. The message says which one is needed, and why."""


@dataclass(frozen=True)
class Caller:
    """`name` is None on a site without users, where a person gives it with each decision."""

    name: str | None
    role: Role

    def must_approve(self, grounds: list[str]) -> None:
        if grounds and self.role < Role.APPROVER:
            raise NotAllowed(f"This needs an approver. {' '.join(grounds)}")
