# Each target sets up what it needs in .venv. For another Python: make test PYTHON=python3.10 VENV=.venv310
PYTHON ?= python3
VENV ?= .venv
ROS_VENV ?= .venv-ros
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --editable
TRUSTED := core charts policy

.PHONY: demo quick docs test test-simulated lint coverage test-spin test-installed test-socketcan test-ros bench planted-bugs mutation chart-mutants

demo: $(VENV)/.has-demo
	$(BIN)/dbw-supervisor demo $(ARGS)

# The loop to run before each commit. CONTRIBUTING.md says what else a change needs.
quick: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pytest -q -x -n auto --maxprocesses 4 -m "not realtime and not reference and not road" $(TRUSTED:%=tests/%)

# Rewrites what is generated from the code. The public surface reads the manual, so it comes last.
docs: $(VENV)/.has-dev
	$(BIN)/python -m tests.charts.manual
	$(BIN)/python -m tests.policy.test_loading_docs
	$(BIN)/python -m tests.docs.traceability
	$(BIN)/python -m tests.test_public_surface

# Tests against the real clock run by themselves, so that the others cannot starve them.
test: test-simulated
	$(BIN)/pytest -q -m realtime

test-simulated: $(VENV)/.has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile -m "not realtime and not spin $(ALSO)"

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Tracing makes the `road` tests very slow. If only one of them takes a branch, mark it `covering`.
coverage: $(VENV)/.has-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m "not reference and (covering or not road)" $(TRUSTED:%=tests/%) \
		$(TRUSTED:%=--cov=supervisor/%) --cov-branch --cov-report=term-missing:skip-covered --cov-fail-under=100

# Needs spin and a C compiler.
test-spin: $(VENV)/.has-dev
	spin -V
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m spin

test-installed: $(VENV)/.has-dev
	$(BIN)/python -m tests.installed

# Needs can-utils, and either vcan or the QEMU packages that .ci/run lists.
test-socketcan: $(VENV)/.has-dev
	$(BIN)/python -m tests.socketcan.run $(ARGS)

# Needs cmake, g++, iproute2 and unshare. ROS gets an environment of its own, and no network.
test-ros: $(ROS_VENV)/.has-ros
	tests/ros/confined.sh $(ROS_VENV) -m pytest -q tests/ros $(ARGS)

bench: $(VENV)/.has-dev
	$(BIN)/python -m benchmarks $(ARGS)

planted-bugs: $(VENV)/.has-dev
	$(BIN)/python -m benchmarks.planted_bugs $(ARGS)

chart-mutants: $(VENV)/.has-dev
	$(BIN)/python -m benchmarks.chart_mutants $(ARGS)

mutation: $(VENV)/.has-mutmut
	$(BIN)/python -m benchmarks.mutation $(ARGS)

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-demo: pyproject.toml | $(BIN)/pip
	$(INSTALL) ".[report]"
	touch $@

$(VENV)/.has-dev: pyproject.toml | $(BIN)/pip
	$(INSTALL) ".[dev]"
	touch $(VENV)/.has-demo $@

$(VENV)/.has-mutmut: $(VENV)/.has-dev
	$(BIN)/pip install --quiet --disable-pip-version-check "mutmut~=3.10.0"
	touch $@

$(ROS_VENV)/.has-ros: pyproject.toml tests/ros/environment.py $(shell find tests/ros/interfaces -type f)
	$(PYTHON) -m tests.ros.environment $(ROS_VENV)
	touch $@
