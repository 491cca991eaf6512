"""The processes that mark for the API's replies."""

import asyncio
import multiprocessing
import os
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import pytest
from authoring import ROOT
from service.serving import RIGHT, act, edit, post, results, until, write_set

import grader
from grader.course.cohort import read_cohort
from grader.course.record import RecordedAttempt, StudentRecord, mark_record
from grader.plugin.registry import load_registry
from grader.problems.load import SetText
from grader.reports.processes import usable_cores
from grader.reports.results_json import student_json
from grader.service import marking_pool
from grader.submissions import ReadOptions

on_linux_with_cores = pytest.mark.skipif(
    usable_cores() < 2 or not Path(f"/proc/self/task/{os.getpid()}/children").exists(),
    reason="It needs a second core, and finds processes through /proc",
)


@pytest.fixture
def pool(monkeypatch):
    """A started pool, and its processes. They are spawned, since this process has threads."""
    monkeypatch.setattr(marking_pool, "multiprocessing", multiprocessing.get_context("spawn"))
    before, started = set(multiprocessing.active_children()), marking_pool.MarkingPool()
    started.start([])
    processes = set(multiprocessing.active_children()) - before
    yield started, processes
    stop(processes)


def stop(processes):
    for process in processes:
        process.kill()
        process.join()


def record(number):
    typed = ["0.125 K/W", f"{778.4 + number} W", "", f"{200 * (11 + number)} W"]
    return StudentRecord(f"s{number}", attempts=[RecordedAttempt(typed, None, {})])


def marked(pool, jobs):
    async def together():
        return await asyncio.gather(*(pool.result_json(*job) for job in jobs))

    with ThreadPoolExecutor(1) as thread:  # Playwright may hold this thread's event loop.
        return thread.submit(asyncio.run, asyncio.wait_for(together(), 120)).result()


def expected(jobs):
    return [student_json(mark_record(*job).result) for job in jobs]


def test_each_student_is_marked_elsewhere_on_their_own_version_of_the_set(
    pool, tmp_path, monkeypatch
):
    path = write_set(tmp_path)
    first = grader.load(path)
    edit(path, '"20 cm"', '"25 cm"')
    versions = [first, grader.load(path)]
    jobs = [(versions[number // 5 % 2], record(number)) for number in range(60)]
    monkeypatch.setattr(marking_pool, "_result_json", lambda *_: "marked in the server")
    assert marked(pool[0], jobs) == expected(jobs)


@pytest.mark.parametrize("killed", [1, 2])
def test_what_a_dead_process_was_sent_is_marked_all_the_same(pool, tmp_path, killed, caplog):
    problem_set = grader.load(write_set(tmp_path))
    jobs = [(problem_set, record(number)) for number in range(60)]
    stop(list(pool[1])[:killed])
    assert marked(pool[0], jobs) == marked(pool[0], jobs) == expected(jobs)
    assert caplog.text.count("has stopped") == killed


def test_a_failure_to_mark_one_student_is_raised_and_stops_no_process(pool, tmp_path):
    problem_set = grader.load(write_set(tmp_path))
    with pytest.raises(TypeError):
        marked(
            pool[0], [(problem_set, StudentRecord("a", attempts=[RecordedAttempt(None, None, {})]))]
        )
    jobs = [(problem_set, record(1))]
    assert marked(pool[0], jobs) == expected(jobs)
    assert all(process.is_alive() for process in pool[1])


def test_a_set_that_is_prepared_in_pieces_is_marked_as_any_other():
    path = ROOT / "problem_sets" / "homework.toml"
    cohort = read_cohort(
        grader.load(path), [path.parent / "sample-class/answers.csv"], ReadOptions()
    )
    sets, asked = marking_pool._Sets(load_registry()), count(1)
    sets.read(SetText.of(cohort.problem_set))
    prepared = sets.by_id["homework"]
    for record in cohort.records.values():
        sets.prepare_until(lambda: next(asked) % 200 == 0)
        assert expected([(prepared, record)]) == expected([(cohort.problem_set, record)])
    assert next(asked) > 1000
    sets.prepare_until(pytest.fail)  # Nothing is left, so it does not ask.


def test_a_set_that_is_named_at_the_start_is_not_sent_again(tmp_path, monkeypatch):
    monkeypatch.setattr(marking_pool, "multiprocessing", multiprocessing.get_context("spawn"))
    monkeypatch.setattr(marking_pool, "_result_json", lambda *_: "marked in the server")
    before, started = set(multiprocessing.active_children()), marking_pool.MarkingPool()
    problem_set = grader.load(write_set(tmp_path))
    started.start([], [problem_set])
    monkeypatch.setattr(marking_pool, "SetText", None)
    try:
        jobs = [(problem_set, record(number)) for number in range(40)]
        assert marked(started, jobs) == expected(jobs)
    finally:
        stop(set(multiprocessing.active_children()) - before)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


@on_linux_with_cores
@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_servers_replies_are_its_results_and_no_process_outlives_it(launch, tmp_path, ending):
    policy = 'due = 2020-01-01T12:00:00\nlate = { per_day = "10%" }'
    server = launch(write_set(tmp_path, policy), "--timezone", "Europe/London").wait()
    post(server.client, "a", submitted="2020-01-03T09:00")
    act(server.client, "override", student="a", problem="board", part="t", score="0.5")
    reply = post(server.client, "a", RIGHT, submitted="2020-01-03T10:00").json()
    assert reply == results(server.client)["a"]
    assert (reply["days_late"], [part["score"] for part in reply["parts"]]) == (2, [1, 2, 0.5, 0])

    pid = server.process.pid
    children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    assert len(children) >= 2
    server.process.send_signal(ending)
    until(lambda: not any(map(is_running, children)), patience=30)
    assert "Traceback" not in server.log
    assert "has stopped" not in server.log
