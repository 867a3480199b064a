PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: run test test-slow lint package bench

run: .venv/run.stamp
	$(BIN)/bankersyear $(ARGS)

# Files stay in order, so that neighbors share a browser or database. The many servers and commands
# that tests start share their bytecode.
test: MARKS := not slow
test-slow: MARKS := slow
test test-slow: export PYTHONDONTWRITEBYTECODE :=
test test-slow: .venv/dev.stamp
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder \
		-m '$(MARKS)' $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# Apart from `test`, because it downloads the dependencies again into empty environments.
package: .venv/dev.stamp
	$(BIN)/pytest tests/installed.py

bench: .venv/dev.stamp .venv/bench.stamp
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e .
	touch $@

.venv/%.stamp: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) -e '.[$*]'
	touch $@
