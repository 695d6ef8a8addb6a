import pytest
from PySide6.QtCore import QObject

from maritime_gui.state.jobs import Jobs


@pytest.fixture
def jobs(qapp):
    owner = QObject()
    yield Jobs(owner)


def noting(done, *names):
    for name in names:
        done.append(name)
        yield


def test_steps_that_a_user_asks_for_are_taken_at_once(jobs):
    jobs.spread("fill", noting(done := [], "a", "b"))
    assert done == ["a", "b"] and not jobs.running


def test_steps_that_a_result_sets_off_count_as_running_and_let_events_between(jobs, qtbot):
    done = []
    jobs.start("work", lambda _: None, lambda _: jobs.spread("fill", noting(done, "a", "b")))
    jobs.changed.connect(lambda: done.append(jobs.running))
    qtbot.waitUntil(lambda: not jobs.running)
    assert done[done.index("a") - 1 :][:6] == [["fill"], "a", ["fill"], "b", ["fill"], []]


def test_later_steps_of_the_same_name_drop_what_is_left_of_the_earlier(jobs, qtbot):
    done = []
    jobs.start("work", lambda _: None, lambda _: jobs.spread("fill", noting(done, *["old"] * 10_000)))
    qtbot.waitUntil(lambda: "old" in done)
    jobs.spread("fill", noting(done, "new"))
    qtbot.wait(50)
    assert done[-1] == "new" and not jobs.running
