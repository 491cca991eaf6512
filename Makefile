PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8000

.PHONY: demo serve test bench schemas

demo: .venv/installed
	$(BIN)/grader grade problem_sets/homework.toml problem_sets/sample-class/answers.csv \
		--roster problem_sets/sample-class/roster.csv --out reports
	@echo "For one student's page, with named slips and carried credit: reports/students/s014.html"

serve: .venv/installed-service sample-course
	@token=$${GRADER_TOKEN:-$$($(BIN)/python -c 'import secrets; print(secrets.token_hex(16))')}; \
	echo "Sign in as the instructor with this token: $$token"; \
	GRADER_TOKEN=$$token exec $(BIN)/grader serve sample-course --port $(PORT) --link s001 \
		--database sqlite:///sample-course/grader.sqlite

# A copy, so that you can edit it while it is served. Delete the folder to start again.
sample-course:
	mkdir $@
	cd problem_sets && cp homework.toml every-kind.toml *.svg sample-class/*.csv ../$@

test: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/pytest --numprocesses auto --maxprocesses 8 --dist worksteal

bench: .venv/installed-dev
	$(BIN)/python benchmarks/marking_speed.py
	$(BIN)/python benchmarks/large_problem.py
	$(BIN)/python benchmarks/pages.py
	$(BIN)/python benchmarks/limits.py
	$(BIN)/python benchmarks/memory.py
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

.venv/installed-service: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[service]'
	touch $@ .venv/installed

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[service,dev]'
	touch $@ .venv/installed .venv/installed-service
