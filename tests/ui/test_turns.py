import threading
import time

import pytest

from solar_engine.ui.waiting.turns import Claim, Turns


def queued(turns, claim, served):
    def work():
        turns.take(claim, lambda: False)
        served.append(claim)
        turns.leave(claim)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while turns.ahead_of(claim) is None and thread.is_alive():
        time.sleep(0.001)
    return thread


def holding(turns, *, is_urgent):
    turns.take(claim := Claim(is_urgent), lambda: False)
    return claim


def test_urgent_work_goes_first_and_equals_go_in_order_of_arrival():
    turns, served = Turns(1, silence=600), []
    holder = holding(turns, is_urgent=True)
    later, first, second = Claim(False), Claim(True), Claim(True)
    threads = [queued(turns, claim, served) for claim in (later, first, second)]
    assert [turns.ahead_of(x) for x in (holder, first, second, later)] == [None, 0, 1, 2]
    turns.leave(holder)
    for thread in threads:
        thread.join(60)
    assert served == [first, second, later]


@pytest.mark.parametrize(
    ("is_urgent", "other_is_urgent", "seconds", "gives_way"),
    [
        (False, True, 600, True),
        (True, True, 600, False),
        (False, False, 600, False),
        (True, True, 0, True),
        (False, False, 0, True),
    ],
)
def test_work_gives_way_at_a_report(is_urgent, other_is_urgent, seconds, gives_way):
    turns, served = Turns(1, head_start=seconds, turn=seconds, silence=600), []
    holder = holding(turns, is_urgent=is_urgent)
    queued(turns, Claim(other_is_urgent), served)
    turns.take(holder, lambda: False)
    assert bool(served) == gives_way
    turns.leave(holder)


def test_a_silent_task_does_not_block_the_queue_for_ever():
    turns, served = Turns(1, silence=0.01), []
    holding(turns, is_urgent=True)
    queued(turns, Claim(True), served).join(60)
    assert served
