# Every target sets up what it needs in .venv. Choose the interpreter with `make PYTHON=python3.10 VENV=.venv310`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint check-install test-socketcan bench mutation

demo: $(VENV)/.has-demo
	$(BIN)/dbw-supervisor demo $(ARGS)

test: $(VENV)/.has-dev
	$(BIN)/pytest $(ARGS)

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-demo: pyproject.toml | $(BIN)/pip
	$(INSTALL) ".[report]"
	touch $@

$(VENV)/.has-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) ".[dev]"
	touch $@ $(VENV)/.has-demo
