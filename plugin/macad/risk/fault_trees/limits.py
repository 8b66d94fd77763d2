"""The limits of time and memory within which a tree is solved, or else refused."""

import atexit
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from macad.errors import InputError

DEFAULT_SECONDS = 120.0
DEFAULT_MEGABYTES = 2000
# Measured: what a node takes in the library with its tables, and while it is copied to arrays.
_BYTES_BUILT, _BYTES_COPIED = 60, 400
_STACK_BYTES = 200 << 20
_STARTING = threading.Lock()
_WORKER = "macad fault tree"

Result = TypeVar("Result")


class TooLarge(InputError):
    """The tree is sound, but outgrows a limit."""


class Budget:
    def __init__(
        self, place: str, seconds: float = DEFAULT_SECONDS, megabytes: int = DEFAULT_MEGABYTES
    ) -> None:
        self.place, self.seconds, self.megabytes = place, seconds, megabytes
        self.most_nodes = megabytes * 10**6 // _BYTES_BUILT
        self._deadline = time.monotonic() + seconds

    def check(self, nodes_copied: int = 0) -> None:
        if nodes_copied * _BYTES_COPIED > self.megabytes * 10**6:
            raise self.out_of_memory()
        if time.monotonic() > self._deadline:
            raise self._out_of_time()

    def out_of_memory(self) -> TooLarge:
        return self._refusal(f"{self.megabytes:,} MB of memory", "--memory-limit")

    def _out_of_time(self) -> TooLarge:
        return self._refusal(f"{self.seconds:g} s", "--time-limit")

    def _refusal(self, limit: str, flag: str) -> TooLarge:
        return TooLarge(
            f"{self.place} outgrows the limit of {limit}. Split the tree, or give `macad tree` "
            f"a higher {flag}."
        )

    def run(self, work: Callable[[], Result]) -> Result:
        """On a thread of its own: the library recurses once a variable, which needs a deep
        stack, and a single call of it cannot be interrupted. Left behind, the thread ends at its
        next `check`."""
        results: list[Result] = []
        errors: list[BaseException] = []

        def attempt() -> None:
            try:
                results.append(work())
            except MemoryError:
                errors.append(self.out_of_memory())
            except BaseException as error:
                errors.append(error)

        worker = threading.Thread(target=attempt, name=_WORKER, daemon=True)
        with _STARTING:
            usual = threading.stack_size(_STACK_BYTES)
            try:
                worker.start()
            finally:
                threading.stack_size(usual)
        try:
            while worker.is_alive():
                self.check()
                worker.join(0.1)
        except KeyboardInterrupt:
            self._deadline = 0.0
            raise
        if errors:
            raise errors.pop()
        return results[0]


def still_working() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _WORKER]


@atexit.register
def _wait_for_workers() -> None:
    """The interpreter crashes if it shuts down round a thread that is inside the library."""
    for thread in still_working():
        thread.join()
