PYTHON ?= $(shell command -v python3.11 || command -v python3)
BIN := .venv/bin
STUDIES := $(basename $(notdir $(wildcard studies/*.toml)))

.PHONY: run install test test-slow lint benchmark docs results fit

run: install  ## the main study
	@$(BIN)/frpopt run studies/compare-codes.toml --overwrite

install: .venv/installed

test: .venv/installed-test
	$(BIN)/pytest -q -n 2 --dist worksteal

test-slow: .venv/installed-test  ## the long acceptance runs, and every shipped study from a wheel
	$(BIN)/pytest -q -m slow

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

benchmark: .venv/installed-benchmark
	$(BIN)/python -m benchmarks

docs: install  ## the pages of docs/reference/
	$(BIN)/python -m scripts.write_reference

fit: install  ## the shipped model errors, from the folder of tests DATA
	$(if $(DATA),,$(error name the folder of tests: make fit DATA=FOLDER))
	$(BIN)/python -m scripts.fit_model_errors "$(DATA)"

results: install
	for study in $(STUDIES); do \
		$(BIN)/frpopt run studies/$$study.toml --out results/$$study --overwrite || exit 1; \
	done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -c constraints.txt -e ".[$*]"
	@touch $@ .venv/installed
