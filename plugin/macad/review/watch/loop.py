"""Pass after pass, waiting longer while the host is down."""

import logging
from collections.abc import Callable
from threading import Event
from time import monotonic

from macad.errors import MacadError
from macad.review.watch.saving import PassResult

MOST_POLLS_SKIPPED = 16
LONGEST_WAIT = 900.0
_STOP_CHECK = 0.2

# Told of each pass: its result or its fault, and the seconds until the next.
Listener = Callable[[PassResult | MacadError, float], None]


def wait_after(poll: float, faults_in_a_row: int) -> float:
    polls = min(1 << min(faults_in_a_row, 30), MOST_POLLS_SKIPPED)
    return max(poll, min(poll * polls, LONGEST_WAIT))


def watch(
    one_pass: Callable[[], PassResult],
    poll: float,
    stop: Event,
    wake: Event,
    listener: Listener | None,
) -> None:
    faults = 0
    while not stop.is_set():
        wake.clear()
        outcome: PassResult | MacadError
        try:
            outcome, faults = one_pass(), 0
        except MacadError as error:
            outcome, faults = error, faults + 1
        except Exception:
            # A service that nobody looks at must outlive even a fault of ours.
            logging.getLogger("macad").exception("The pass failed.")
            outcome, faults = MacadError("The pass failed unexpectedly."), faults + 1
        wait = wait_after(poll, faults)
        if listener:
            listener(outcome, wait)
        due = monotonic() + wait
        while not stop.is_set() and (left := due - monotonic()) > 0:
            if wake.wait(min(left, _STOP_CHECK)):
                break
