"""Whether the applied changes have worked. That reads the host, so it runs in the background."""

from typing import Any

from sqlalchemy import select

from macad.errors import MacadError
from macad.review import Review
from macad.review.cycles import cycles
from macad.review.store.tables import components, proposals
from macad.studies.follow_up import GONE_WRONG
from macad.web.fleet import VERSION
from macad.web.memory import Errand, Memory

Json = dict[str, Any]
_BRIEFLY = 0.5


class FollowUp:
    """`known` holds the last verdicts, which stay while the host is down; `fault` says why."""

    def __init__(self, review: Review) -> None:
        self._review, self._memory = review, Memory(1)
        self.errand = Errand(self._judge)
        self.known: list[Json] = []
        self.fault: str | None = None

    def verdicts(self, seconds: float) -> list[Json]:
        self.errand.start()
        self.errand.wait(seconds)
        return self.known

    def gone_wrong(self) -> list[Json]:
        return [each for each in self.verdicts(_BRIEFLY) if each["verdict"] in GONE_WRONG]

    def _judge(self) -> None:
        query = (
            select(*proposals.c["id", "status"], *VERSION)
            .outerjoin_from(proposals, components, proposals.c.key == components.c.key)
            .where(proposals.c.assigned.is_not(None) | proposals.c.applied_at.is_not(None))
            .order_by(proposals.c.id)
        )
        try:
            with self._review.store.reading() as connection:
                version = connection.execute(query).all()
            judged = self._memory.get("verdicts", version, lambda: cycles(self._review))
            self.known, self.fault = judged["components"], None
        except MacadError as error:
            self.fault = str(error)
