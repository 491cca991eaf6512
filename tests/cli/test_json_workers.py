"""A large class is marked by worker processes, with the same JSON as by one process."""

import json
import os
import sys

import pytest
from authoring import ROOT
from click.testing import CliRunner

import grader
from grader.cli import json_workers, main
from grader.course import cohort

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has these workers.")
SET = ROOT / "problem_sets/homework.toml"
SHEET = ROOT / "problem_sets/sample-class/answers.csv"


@pytest.fixture(scope="module")
def expected():
    return grader.grade(grader.load(SET), SHEET).to_json()


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setattr(json_workers, "usable_cores", lambda: 2)
    monkeypatch.setattr(json_workers, "ANSWERS_PER_WORKER", 1)
    monkeypatch.setattr(cohort, "ANSWERS_AT_A_TIME", 60)


def graded():
    arguments = ["grade", str(SET), str(SHEET), "--json"]
    return json.loads(CliRunner().invoke(main, arguments, catch_exceptions=False).stdout)


def test_workers_give_the_same_results_in_the_same_order(expected, monkeypatch):
    marked_here, mark = [], json_workers._mark

    def counted(*arguments):
        marked_here.append(arguments)
        return mark(*arguments)

    monkeypatch.setattr(json_workers, "_mark", counted)
    assert graded() == expected
    assert len(marked_here) == json_workers.BATCHES_FIRST


def test_a_worker_that_dies_loses_nobody(expected, monkeypatch):
    parent, mark = os.getpid(), json_workers._mark

    def dying(marking, students):
        if "s020" in students and os.getpid() != parent:
            os._exit(1)
        return mark(marking, students)

    monkeypatch.setattr(json_workers, "_mark", dying)
    assert graded() == expected


def test_the_class_is_marked_where_no_process_can_be_started(expected, monkeypatch):
    def refuse(*_):
        raise OSError("no semaphores here")

    monkeypatch.setattr("concurrent.futures.process.ProcessPoolExecutor", refuse)
    assert graded() == expected
