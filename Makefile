PYTHON ?= python3
BIN := .venv/bin
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal

.PHONY: run test test-slow kernels lint benchmarks

run: .venv/.installed
	$(BIN)/psrdash serve $(ARGS)

test: kernels
	$(PYTEST) -m 'not slow' $(ARGS)

test-slow: kernels
	$(PYTEST) -m slow $(ARGS)

# One process compiles the kernels first: two that compile at once can round differently.
kernels: .venv/.installed-dev
	$(BIN)/python -c 'from psrdash.ui.pages import warm_up; warm_up(None)'

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: .venv/.installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "psrdash needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

# Python compiles a module when it is first imported, and few of those installed ever are.
.venv/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --no-compile --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --editable '.[dev]'
	@touch $@ .venv/.installed
