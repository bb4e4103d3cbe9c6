# Every target sets up what it needs, in .venv. The README has the commands for Windows.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: all lint check test released lab site paper refresh

all: .venv/installed  ## run every notebook into build/
	$(BIN)/multiplexncp run --at-once 2

lint: .venv/installed-dev  ## lint and types
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

check: lint  ## lint, types and the quick tests
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "not slow"

test: lint  ## lint, types and all tests
	$(BIN)/pytest --numprocesses 2 --dist worksteal

released: .venv/installed-dev  ## run the notebooks of every release on this package
	$(BIN)/python scripts/released.py

lab: .venv/installed  ## open the notebooks
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter lab notebooks

site: .venv/installed-site  ## build the committed notebooks and the docs into build/site
	$(BIN)/python -m sphinx --quiet --fresh-env --conf-dir docs/site --doctree-dir build/doctrees . build/site

paper: .venv/installed  ## recompute the stored benchmark tables at the paper's size, then run every notebook
	$(BIN)/multiplexncp benchmark --table data/recovery.csv
	$(BIN)/multiplexncp benchmark --table data/recovery_repeats.csv.gz --rng 1 2 3 4
	$(BIN)/multiplexncp run --at-once 2

refresh: .venv/installed-dev  ## rewrite the committed outputs, figures/ and the computed tables in docs/
	$(BIN)/python scripts/refresh.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-site: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[site]"
	touch .venv/installed $@

.venv/installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch .venv/installed $@
