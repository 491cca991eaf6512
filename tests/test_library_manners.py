"""A program that calls the library finds its process as it left it."""

import gc
import subprocess
import sys
import weakref

from authoring import ROOT

import grader

HOMEWORK = ROOT / "problem_sets" / "homework.toml"
ANSWERS = ROOT / "problem_sets" / "sample-class" / "answers.csv"
SETTINGS_SCRIPT = """
import csv, decimal, gc, locale, logging, os, random, signal, sys

def settings():
    return (
        csv.field_size_limit(), csv.list_dialects(), gc.get_threshold(), gc.isenabled(),
        sys.getrecursionlimit(), list(sys.path), decimal.getcontext().prec, random.getstate(),
        locale.setlocale(locale.LC_ALL), dict(os.environ), os.getcwd(),
        signal.getsignal(signal.SIGINT), list(logging.root.handlers), sys.stdout.errors,
    )

before = settings()
import grader
assert grader.grade(grader.load(sys.argv[1]), sys.argv[2]).students
assert settings() == before
"""


def test_importing_and_grading_change_no_setting():
    subprocess.run([sys.executable, "-c", SETTINGS_SCRIPT, HOMEWORK, ANSWERS], check=True)


def test_nothing_keeps_a_set_that_the_program_has_dropped():
    problem_set = grader.load(HOMEWORK)
    assert grader.grade(problem_set, ANSWERS).students
    held = [problem_set, *problem_set.problems, *problem_set.parts]
    held += [problem.graph for problem in problem_set.problems]
    references = list(map(weakref.ref, held))
    del problem_set, held
    gc.collect()
    assert [reference() for reference in references if reference()] == []
