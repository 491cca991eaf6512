"""Holds the table in docs/marking.md. The attempts are generated, and model-labelled."""

import importlib

import pytest
from authoring import ROOT


@pytest.fixture
def benchmark(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return importlib.import_module("diagnosis")


@pytest.mark.parametrize("attempts", ["wall_figures", "other_figures"])
def test_attempts_get_the_marks_and_names_that_they_deserve(benchmark, attempts):
    figures = getattr(benchmark, attempts)()
    assert figures["agree"] >= 0.97
    assert figures["overcharged"] < 0.10
    assert figures["named"] >= 0.70
    assert figures["misnamed"] <= 0.05


def test_guessing_earns_next_to_nothing(benchmark):
    best = benchmark.guess_figures()
    assert best["nothing"] <= 0.06
    assert best["one-formula"] <= 0.20
