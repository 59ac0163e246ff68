# What depends on what. `make help` lists the targets and variables. Works with GNU make 3.81.

define HELP
make all      run the notebooks that are out of date, then write the report
make test     unit tests, then every notebook against its stored outputs
make lint     ruff on all code, mypy on the package
make lab      open the notebooks in JupyterLab
make bench    install the peers, and time our DP and LCS beside them
make refresh  store the outputs of a default `make all` in notebooks/
make clean    remove data/processed and figures; never data/raw

Variables of `make all`:
  DATASET=uis|demo|FILE   by default uis if it can be had, else demo
  SETTINGS=FILE.toml      your panel, pump, site and columns (docs/your-data.md)
  DAYS=93,104 or 93-286   the days that notebook 07 draws
  SEED=n                  of the split and the learning (default 0)
  LABELS=en|es            the figures' language
  PDF=1                   figures as PDF too
  PARAMS="NAME=VALUE ..." any other notebook parameter
PYTHON=COMMAND chooses the Python (3.11 to 3.14) from which .venv is built.
endef

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all results test lint lab bench refresh clean help supported-python

# The user's values reach Python through the environment, so neither make nor a shell reads them.
VARIABLES := DATASET SETTINGS DAYS SEED LABELS PDF PARAMS
unexport $(VARIABLES)
MAKEOVERRIDES :=
$(foreach name,$(VARIABLES),$(eval export MAKE_$(name) := $$(value $(name))))

GIVEN := $(foreach name,$(.VARIABLES),$(if $(findstring command,$(origin $(name))),$(name)))
UNKNOWN := $(filter-out $(VARIABLES) PYTHON SHELL _NAME PVLIB_IRRIG_%,$(GIVEN))
ifneq ($(UNKNOWN),)
$(error unknown variable $(UNKNOWN). There are $(VARIABLES) and PYTHON; see `make help`)
endif

# ---- The environment: the project's conda environment if it is active, else .venv

IS_SUPPORTED := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))'
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),pvlib-irrig)
PY := "$(CONDA_PREFIX)/bin/python"
PYTHON := $(PY)
READY := supported-python
else
PY := .venv/bin/python
PYTHON ?= python3
READY := $(if $(filter PYTHON,$(GIVEN)),supported-python) .venv/ready
endif

supported-python:
	@$(PYTHON) $(IS_SUPPORTED) || { \
	  echo "pvlib_irrig needs Python 3.11 to 3.14, and $(PYTHON) is not one:" >&2; \
	  $(PYTHON) --version >&2; echo "Name another, as in: make all PYTHON=python3.12" >&2; exit 2; }

.venv/ready: requirements.lock pyproject.toml
	@$(MAKE) --no-print-directory supported-python
	@echo "Building .venv from requirements.lock; this takes a minute or two." >&2
	@rm -f $@
	$(PYTHON) -m venv .venv
	$(PY) -m pip install --quiet --disable-pip-version-check --no-deps -r requirements.lock
	$(PY) -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	@echo "Compiling the learner's loop." >&2
	@$(PY) -c 'import matplotlib.pyplot, pvlib_irrig.lcs as lcs; \
	  lcs.LCSClassifier(iterations=1).fit([[0], [1]], [0, 1])'
	@touch $@

# ---- The study

STUDY := $(PY) -m pvlib_irrig.study

# `prepare` checks the request, names the data set's folder, and rewrites the key of each notebook
# whose data, parameters or code have changed. A stamp stands for all of a notebook's outputs.
all: $(READY)
	@name=$$($(STUDY) prepare) && $(MAKE) --no-print-directory results _NAME=$$name

ifdef _NAME
STATE := data/processed/$(_NAME)/state
REPORT := data/processed/$(_NAME)/report.html
PACKAGE := $(shell find pvlib_irrig -name '[a-z_]*.py')
stamps = $(patsubst %,$(STATE)/%.done,$(1))
vpath %.ipynb notebooks notebooks/appendix

STAGES := 01_ingest 02_thermal_model 03_optimal_profiles 04_training_sets 05_rule_learning \
          06_controllers 07_case_study claims validation sensitivity

$(call stamps,03_optimal_profiles claims validation): $(call stamps,01_ingest)
$(call stamps,04_training_sets): $(call stamps,03_optimal_profiles)
$(call stamps,05_rule_learning): $(call stamps,04_training_sets)
$(call stamps,06_controllers): $(call stamps,05_rule_learning)
$(call stamps,07_case_study sensitivity): $(call stamps,06_controllers)

$(call stamps,$(STAGES)): $(STATE)/%.done: $(STATE)/%.key %.ipynb $(PACKAGE)
	@$(STUDY) execute $(_NAME) $*

$(REPORT): $(call stamps,$(STAGES))
	@$(STUDY) report $(_NAME)

results: $(REPORT)
	@$(STUDY) summary $(_NAME)
endif

refresh: all
	@$(STUDY) refresh uis

# ---- Checks and tools

test: $(READY)
	$(PY) -m pytest --nbval --nbval-current-env tests pvlib_irrig notebooks

lint: $(READY)
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

# JUPYTER_PATH puts this environment's `python3` kernel before any other of that name.
# In a container the only user is often root, whom Jupyter refuses unless told.
lab: $(READY)
	@prefix=$$($(PY) -c 'import sys; print(sys.prefix)') && \
	  JUPYTER_PATH="$$prefix/share/jupyter" PATH="$$prefix/bin:$$PATH" \
	  $(PY) -m jupyterlab notebooks $$(test "$$(id -u)" != 0 || echo --allow-root)

bench: $(READY)
	$(PY) -m pip install --quiet --no-build-isolation -c requirements.lock -e '.[bench]'
	$(PY) benchmarks/dp.py
	$(PY) benchmarks/lcs.py
	$(PY) benchmarks/reading.py

clean:
	rm -rf data/processed figures .mypy_cache .pytest_cache .ruff_cache

export HELP
help:
	@echo "$$HELP"
