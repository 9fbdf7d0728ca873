# Needs only Python 3.11 or later and make. Every target sets up what it uses in .venv/.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: rules report test lint bench setup

## Check the catalogue and write reports/.
report: $(VENV)/.installed
	$(BIN)/stepcheck check --builtin --no-cache --report reports

## Write docs/rules.md from the rules themselves.
rules: $(VENV)/.installed
	$(BIN)/python -X utf8 -c "from stepcheck.documents.rules import manual; print(manual.page(), end='')" > docs/rules.md

## Run the tests. The browser tests are skipped where there is no Chromium.
test: $(VENV)/.installed-dev
	$(BIN)/pytest -n auto --dist worksteal

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

## Measure everything in docs/figures.md, which describes the folder DATA. It takes about an hour.
## A benchmark that misses its target says so, and the rest still run.
BENCH := $(BIN)/python tests/benchmarks
MACROS ?= $(wildcard $(DATA)/corpus/*/*.sty)
CHAPTER ?= $(shell ls -S $$(find $(DATA)/corpus -name '*.tex') | head -1)
WITH_MACROS = $(addprefix --macros ,$(abspath $(MACROS)))

bench: $(VENV)/.installed-dev
	-$(BENCH)/catalogue_mutants.py
	-$(BENCH)/true_identities.py
	-$(BENCH)/planted_faults.py
	-$(BENCH)/fuzzing.py
	-$(BENCH)/running.py scale
	-$(BENCH)/grading.py --scale
ifdef DATA
	-$(BENCH)/errata.py $(DATA)/sources $(DATA)/sources/errata.jsonl
	-$(BENCH)/errata.py $(DATA)/corpus $(DATA)/corpus/errata.jsonl $(WITH_MACROS)
	-$(BENCH)/document_mutants.py $(DATA)/sources $(DATA)/corpus $(WITH_MACROS)
	-$(BENCH)/grading.py $(DATA)/grading/*.csv --rivals
	-$(BENCH)/running.py cold $(DATA)/sources
	-$(BENCH)/running.py recheck $(DATA)/sources/st2302.md
	-$(BENCH)/editing.py $(DATA)/sources/st2302.md
	-$(BENCH)/running.py cold $(abspath $(CHAPTER)) $(WITH_MACROS)
endif

setup: $(VENV)/.installed-dev

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[dev]"
	@touch $@ $(VENV)/.installed
