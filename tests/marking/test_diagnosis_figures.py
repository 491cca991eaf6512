"""Holds the table in docs/marking.md. The attempts are generated, and model-labelled."""

import importlib.util

from authoring import ROOT

spec = importlib.util.spec_from_file_location("diagnosis", ROOT / "benchmarks" / "diagnosis.py")
benchmark = importlib.util.module_from_spec(spec)
spec.loader.exec_module(benchmark)


def test_attempts_get_the_marks_and_names_that_they_deserve():
    figures = benchmark.attempt_figures()
    assert figures["agree"] >= 0.97
    assert figures["overcharged"] < 0.10
    assert figures["named"] >= 0.70
    assert figures["misnamed"] <= 0.05


def test_guessing_earns_next_to_nothing():
    best = benchmark.guess_figures()
    assert best["nothing"] <= 0.06
    assert best["one-formula"] <= 0.20
