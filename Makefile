PYTHON ?= python3
BIN := .venv/bin
# The workers fill the cores, so the idle threads of these libraries would only spin.
PYTEST := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 \
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal

.PHONY: scoop test test-slow test-all lint bench

scoop: .venv/has-scoopcad
	$(BIN)/scoopcad build --ball-diameter 0.3

test: .venv/has-test
	$(PYTEST) -m 'not slow'

test-slow: .venv/has-test
	$(PYTEST) -m 'slow and not long'

test-all: test test-slow
	$(PYTEST) -m long

lint: .venv/has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/has-bench
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.scaling

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(None if (3, 11) <= sys.version_info < (3, 15) else \
	"scoopcad needs Python 3.11 to 3.14, not %d.%d. Name another, as in: make PYTHON=python3.12" \
	% sys.version_info[:2])'
	$(PYTHON) -m venv .venv || { rm -rf .venv; exit 1; }

.venv/has-scoopcad: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[$*]'
	@touch $@
