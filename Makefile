PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

# Without cached bytecode, every start of Python is three times slower.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run install test quick thorough verdicts cluster-test lint format schema bench

run: $(READY)
	$(BIN)/snakemake

install: $(READY)

test: $(READY)
	$(BIN)/pytest -n auto --dist loadgroup -m "not thorough"

quick: $(READY)
	$(BIN)/pytest -n auto --dist worksteal -m "not slow and not thorough"

thorough: $(READY)
	$(BIN)/pytest -n auto --dist loadgroup -m thorough

verdicts: $(READY)
	$(BIN)/pytest tests/generated --hypothesis-profile long

# With no cluster up, the SLURM plugin slows every start of Snakemake by seconds. So it is kept off the path.
cluster-test: $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-warn-script-location --prefix .venv/slurm \
		'snakemake-executor-plugin-slurm>=2.8,<3'
	PYTHONPATH=$$(echo $(CURDIR)/.venv/slurm/lib/*/site-packages) .ci/with-slurm $(BIN)/pytest tests/pipeline/test_slurm.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint
	$(BIN)/lint-imports

format: $(READY)
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow

schema: $(READY)
	$(BIN)/python -m phaseproof.reading.manual .

bench: $(READY)
	-$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python benchmarks/ensemble.py
	$(BIN)/python benchmarks/batch.py
	$(BIN)/python benchmarks/classes.py
	$(BIN)/python benchmarks/continuation.py
	$(BIN)/python benchmarks/cycle_curves.py
	$(BIN)/python benchmarks/pipeline.py
	$(BIN)/python benchmarks/compartments.py
	$(BIN)/python benchmarks/causes.py

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
