PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
NPM := cd frontend && PATH="$(CURDIR)/$(BIN):$$PATH" npm
SCREEN := $(shell find frontend/src frontend/public -type f ! -name '*.d.ts') frontend/index.html \
	frontend/vite.config.ts frontend/package-lock.json hatch_build.py

.PHONY: setup demo test lint

# Installing also builds the screen.
.venv/installed: pyproject.toml $(SCREEN)
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	touch $@

.venv/tools: pyproject.toml
	$(PYTHON) -m venv .venv
	$(PIP) --editable ".[dev]"
	touch .venv/installed $@

setup: .venv/installed
	$(BIN)/railmend compile

demo: setup
	$(BIN)/railmend serve --demo --data-dir demo

# Many tests wait for a lease or a browser, so three at once suit even two cores.
test: .venv/tools setup
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: .venv/tools .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(NPM) run lint
	$(NPM) run check
