PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test bench schemas

demo: .venv/installed
	$(BIN)/grader grade problem_sets/homework.toml problem_sets/sample-class/answers.csv \
		--roster problem_sets/sample-class/roster.csv --out reports

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest

bench: .venv/installed-dev
	$(BIN)/python benchmarks/marking_speed.py
	$(BIN)/python benchmarks/pages.py
	$(BIN)/python benchmarks/diagnosis.py
	$(BIN)/python benchmarks/deadline_rush.py

schemas: .venv/installed
	for name in problem-set submission results; do \
		$(BIN)/grader schema $$name > schemas/$$name.schema.json; done
	$(BIN)/python -m grader.catalogue.reference > docs/geometries.md

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[service,dev]'
	touch $@ .venv/installed
