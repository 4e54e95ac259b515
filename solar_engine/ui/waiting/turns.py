"""Taking turns at the processor, so that a crowd slows neither the work nor the pages."""

import itertools
import os
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

_tickets = itertools.count()


@dataclass(eq=False)
class Claim:
    """One task's place in the queue."""

    is_urgent: bool  # someone is looking at an empty page
    ticket: int = field(default_factory=lambda: next(_tickets))
    served: float = 0.0  # seconds, on this ticket
    last_heard: float = 0.0


class Turns:
    """A queue of tasks for a few slots, in which urgent work goes first for a while.

    Turns are long, and a task that gives way keeps its place, since half-done work holds memory.
    A task that has been silent for `silence` seconds no longer fills its slot. It may be waiting
    for a lock that a queued task holds.
    """

    def __init__(
        self, slots: int, *, head_start: float = 15.0, turn: float = 30.0, silence: float = 5.0
    ) -> None:
        self._slots, self._turn, self._head_start, self._silence = slots, turn, head_start, silence
        self._queue: set[Claim] = set()
        self._holders: set[Claim] = set()
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        return len(self._queue)

    def ahead_of(self, claim: Claim) -> int | None:
        """How many tasks are before this one in the queue; None if it is not waiting."""
        with self._changed:
            return (
                sorted(self._queue, key=self._rank).index(claim) if claim in self._queue else None
            )

    def take(self, claim: Claim, is_stopped: Callable[[], bool]) -> None:
        """Wait until the claim has a turn, or is stopped. Long work calls this often."""
        with self._changed:
            now = time.monotonic()
            if claim in self._holders:
                self._charge(claim, now)
                if all(self._rank(claim) < self._rank(other) for other in self._queue):
                    return
                self._holders.remove(claim)
            self._queue.add(claim)
            self._admit()
            while claim in self._queue and not is_stopped():
                if not self._changed.wait(1.0):
                    self._admit()

    def leave(self, claim: Claim) -> None:
        with self._changed:
            self._queue.discard(claim)
            self._holders.discard(claim)
            self._admit()
            self._changed.notify_all()

    def _admit(self) -> None:
        now = time.monotonic()
        busy = sum(now - holder.last_heard < self._silence for holder in self._holders)
        for claim in sorted(self._queue, key=self._rank)[: max(self._slots - busy, 0)]:
            self._queue.remove(claim)
            self._holders.add(claim)
            claim.last_heard = now
            self._changed.notify_all()

    def _charge(self, claim: Claim, now: float) -> None:
        claim.served += now - claim.last_heard
        claim.last_heard = now
        if claim.served >= (self._head_start if claim.is_urgent else self._turn):
            claim.is_urgent, claim.ticket, claim.served = False, next(_tickets), 0.0

    @staticmethod
    def _rank(claim: Claim) -> tuple[bool, int]:
        return not claim.is_urgent, claim.ticket


# Each task spreads over all the cores, so a few at once keep them busy.
TURNS = Turns(max(2, (os.cpu_count() or 1) // 4))
