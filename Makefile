PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint docs clean

demo: $(VENV)/.has-tool
	mkdir -p demo
	$(BIN)/sbtool info examples/garden.world
	$(BIN)/sbtool world dump examples/garden.world > demo/world.json
	$(BIN)/sbtool world entities examples/garden.world --type object
	$(BIN)/sbtool pak extract examples/lantern.pak -o demo/assets --force
	@echo "The results are in demo/"

test: $(VENV)/.has-test
	$(BIN)/pytest -n auto

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: $(VENV)/.has-tool
	$(BIN)/python scripts/generate_reference.py

clean:
	rm -rf $(VENV) build demo dist

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-tool: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e .
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	touch $@ $(VENV)/.has-tool
