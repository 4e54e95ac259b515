ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
READERS := charset-normalizer|numpy|pandas|pyarrow|pyreadstat|python-calamine|xlrd

.PHONY: run test test-browser test-lowest lint

run: .venv/.app
	$(BIN)/solar app

# The workers already fill the cores.
test test-browser test-lowest: export OPENBLAS_NUM_THREADS = 1

test: .venv/.dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m "not browser"

# The app in Chromium, against a real server.
test-browser: .venv/.dev
	$(BIN)/python -m pytest --numprocesses 2 -m browser tests/ui

# The reading tests, with the oldest libraries that requirements.txt allows for reading.
test-lowest: .venv/.lowest
	PYTHONPATH=.venv/lowest $(BIN)/python -m pytest --numprocesses 2 tests/tables/reading

.venv/.lowest: .venv/.dev
	rm -rf .venv/lowest
	$(BIN)/python -m pip install --quiet --no-deps --no-compile --target .venv/lowest \
		$$(grep -E '^($(READERS))>=' requirements.txt | sed 's/>=/==/')
	touch $@

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

.venv/.app: pyproject.toml requirements.txt
	@echo "Installing Solar and its libraries into .venv. This takes a few minutes, once."
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/.dev: .venv/.app
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
