"""Results that come faster than they can be stored."""

import queue

from app.railway.progress import Paced, Progress


def test_a_result_that_comes_too_soon_is_passed_on_later_though_no_other_follows():
    heard = queue.Queue()
    with Paced(heard.put, 0.05) as report:
        report(Progress("first", 0))
        report(Progress("better", 0))
        assert [heard.get(timeout=60).result for _ in range(2)] == ["first", "better"]


def test_only_the_first_is_passed_on_at_once_and_nothing_after_the_end():
    heard = []
    with Paced(heard.append, 3600) as report:
        for cost in (3, 2, 1):
            report(Progress(cost, 0))
    assert [progress.result for progress in heard] == [3]
