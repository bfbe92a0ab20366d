PYTHON ?= python3
BIN := .venv/bin

.PHONY: setup demo test lint

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev]"
	touch $@

setup: .venv/installed
	$(BIN)/railmend compile

demo: setup
	mkdir -p demo
	$(BIN)/railmend example beijing-tianjin -o demo/case.json
	$(BIN)/railmend solve demo/case.json -o demo/plan.json --time-limit 10
	$(BIN)/railmend draw demo/case.json demo/plan.json -o demo/diagram.svg
	@echo "Open demo/diagram.svg in a browser."

test: setup
	$(BIN)/python -m pytest

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
