ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
READERS := charset-normalizer|numpy|pandas|pyarrow|pyreadstat|python-calamine|xlrd
INSTALL := $(BIN)/python -m pip install --constraint constraints.txt
# The pinned libraries have no wheels from this Python on, so it gets the newest ones.
UNPINNED_PYTHON := 3.15

.PHONY: run test test-browser test-lowest lint constraints frozen hooks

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

# Renews the frozen answers, and prints those that moved.
frozen: .venv/.dev
	$(BIN)/python -m tests.frozen

# Checks each commit before it is made.
hooks: .venv/.dev
	$(BIN)/pre-commit install

# Pins the newest versions that suit every system and Python. Run .ci/run before committing them.
constraints:
	$(PYTHON) -m venv .venv/uv
	.venv/uv/$(notdir $(BIN))/python -m pip install --quiet --upgrade uv
	echo ".[cluster,dev] ; python_version < '$(UNPINNED_PYTHON)'" | \
		.venv/uv/$(notdir $(BIN))/uv pip compile - --output-file constraints.txt --upgrade --quiet \
		--universal --python-version 3.11 --fork-strategy fewest --no-emit-package solar-engine \
		--no-annotate --custom-compile-command "make constraints"

.venv/.app: pyproject.toml requirements.txt constraints.txt
	@echo "Installing Solar and its libraries into .venv. This takes a few minutes, once."
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	touch $@

.venv/.dev: .venv/.app
	$(INSTALL) --quiet --editable ".[dev]"
	touch $@
