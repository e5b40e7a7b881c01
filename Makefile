PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book test test-slow mutate verify lint pdf setup lock clean

book: $(READY)
	$(BIN)/mosbook build

test: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup -m "not slow"

test-slow: $(READY)
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadgroup -m slow

mutate: $(READY)
	$(BIN)/python tests/tools/mutate.py

verify: $(READY)
	$(BIN)/mosbook verify

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: $(READY)
	$(BIN)/mosbook pdf

setup: $(READY)

# The lock constrains versions; pyproject.toml says what is needed. DEVSIM has no recent wheel for
# some machines, and the book builds without it.
$(READY): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mosbook needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -c requirements.lock -e ".[test,dev]"
	$(BIN)/python -m pip install -q -c requirements.lock -e ".[simulate]" || echo "DEVSIM is not available here: the stored simulations will be used."
	touch $@

# One lock for every system and every Python from 3.11.
lock:
	$(PYTHON) -m venv _build/lock
	_build/lock/bin/python -m pip install -q uv
	_build/lock/bin/uv pip compile -q --universal --python-version 3.11 --all-extras --upgrade \
		--no-header --no-annotate pyproject.toml -o requirements.lock
	rm -rf _build/lock

clean:
	rm -rf _build
