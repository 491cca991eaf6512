"""A large class is marked by worker processes, with the same output as by one process."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys

import pytest
from authoring import ROOT
from click.testing import CliRunner

from grader.cli import main, workers
from grader.course import cohort
from grader.reports import page_queue, processes

SET = ROOT / "problem_sets/homework.toml"
SHEET = ROOT / "problem_sets/sample-class/answers.csv"
OUTPUTS = {
    "json": ["--json"],
    "table": [],
    "reports": ["--out", "out", "--no-pages", "--gradebook", "moodle"],
    "pages": ["--out", "out"],
}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="A patch reaches only a fork.")


@pytest.fixture
def graded(tmp_path, monkeypatch):
    """Gives all that a run prints and writes, on so many cores."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(workers, "ANSWERS_PER_WORKER", 1)
    monkeypatch.setattr(page_queue, "PAGES_PER_WORKER", 1)
    monkeypatch.setattr(page_queue, "PARTS_AHEAD", 200)
    monkeypatch.setattr(cohort, "ANSWERS_AT_A_TIME", 60)

    def run(output, cores):
        monkeypatch.setattr(processes, "usable_cores", lambda: cores)
        shutil.rmtree(tmp_path / "out", ignore_errors=True)
        before = set(multiprocessing.active_children())
        arguments = ["grade", str(SET), str(SHEET), *OUTPUTS[output]]
        printed = CliRunner().invoke(main, arguments, catch_exceptions=False).output
        assert set(multiprocessing.active_children()) <= before
        assert "s020" in printed
        return printed, {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    return run


@pytest.mark.parametrize("output", ["json", "table", "reports"])
@pytest.mark.parametrize("method", ["spawn", pytest.param("fork", marks=on_linux)])
def test_workers_give_the_same_output(graded, output, method, monkeypatch):
    alone, marked_here, mark = graded(output, 1), [], workers.mark_records

    def counted(problem_set, records):
        marked_here.append(records)
        return mark(problem_set, records)

    monkeypatch.setattr(workers, "mark_records", counted)
    monkeypatch.setattr(processes, "START_METHOD", method)
    assert graded(output, 2) == alone
    assert len(marked_here) == 1


@on_linux
@pytest.mark.parametrize(
    ("output", "module", "job"),
    [
        ("json", workers, "mark_records"),
        ("reports", workers, "mark_records"),
        ("pages", page_queue, "student_pages"),
        ("pages", page_queue, "keep_views"),
    ],
)
def test_a_worker_that_dies_loses_nobody(graded, output, module, job, monkeypatch):
    alone, parent, work = graded(output, 1), os.getpid(), getattr(module, job)
    calls = []

    def dying(*arguments, **options):
        calls.append(job)
        if os.getpid() != parent and len(calls) > 1:
            os._exit(1)
        return work(*arguments, **options)

    monkeypatch.setattr(module, job, dying)
    assert graded(output, 2) == alone


@pytest.mark.parametrize("output", ["json", "pages"])
def test_the_work_is_done_where_no_process_can_be_started(graded, output, monkeypatch):
    def refuse(*_):
        raise OSError("no semaphores here")

    monkeypatch.setattr("concurrent.futures.process.ProcessPoolExecutor", refuse)
    assert graded(output, 2) == graded(output, 1)


def test_pages_are_the_same_when_marking_must_wait_for_them(graded, monkeypatch):
    monkeypatch.setattr(page_queue, "PARTS_IN_A_BATCH", 60)
    monkeypatch.setattr(page_queue, "BATCHES_HELD", 1)
    assert graded("pages", 3) == graded("pages", 1)


KILLED = """
import os, signal, sys
from grader.cli import main
from grader.course.cohort import Cohort
from grader.reports import page_queue, processes

processes.usable_cores = lambda: 3
page_queue.PAGES_PER_WORKER = 1
Cohort.mark = lambda *_: os.kill(os.getpid(), signal.Signals[sys.argv[1]])
main(sys.argv[2:])
"""


@on_linux
@pytest.mark.parametrize("ending", ["SIGKILL", "SIGTERM"])
def test_workers_end_with_a_run_that_is_killed(tmp_path, ending):
    command = [sys.executable, "-c", KILLED, ending, "grade", SET, SHEET, "--out", tmp_path]
    # A worker that lived on would hold the pipe open, as it would a pipeline's.
    ended = subprocess.run(command, capture_output=True, timeout=60, check=False)
    assert (ended.returncode, ended.stderr) == (-signal.Signals[ending], b"")
    assert any(tmp_path.iterdir()) == (ending == "SIGKILL")
