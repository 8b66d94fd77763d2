"""Whether the applied changes have worked. That reads the host, so it runs in the background."""

from macad.errors import MacadError
from macad.review import Review
from macad.studies.follow_up import GONE_WRONG, ComponentCycles
from macad.web.memory import Errand, Memory

_BRIEFLY = 0.5


class FollowUp:
    """`known` holds the last verdicts, which stay while the host is down; `fault` says why."""

    def __init__(self, review: Review) -> None:
        self._review, self._memory = review, Memory(1)
        self.errand = Errand(self._judge)
        self.known: list[ComponentCycles] = []
        self.fault: str | None = None

    def verdicts(self, seconds: float) -> list[ComponentCycles]:
        self.errand.start()
        self.errand.wait(seconds)
        return self.known

    def gone_wrong(self) -> list[ComponentCycles]:
        return [each for each in self.verdicts(_BRIEFLY) if each.verdict in GONE_WRONG]

    def _judge(self) -> None:
        try:
            version = self._review.versions.of_follow_up()
            judged = self._memory.get("verdicts", version, self._review.follow_up)
            self.known, self.fault = judged.components, None
        except MacadError as error:
            self.fault = str(error)
