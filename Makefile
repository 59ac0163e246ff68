# `make help` lists the targets and variables. Works with GNU make 3.81.

define HELP
make all      run the notebooks that are out of date, then write the report
make NOTEBOOK only that notebook, such as 03_optimal_profiles, and those that it needs
make thesis   only the thesis's figures 6 to 33 and the paper's 4 to 9, in seconds
make test     unit tests, each lesson against its stored outputs, and the exercises' answers
make lint     ruff on all code but your own notebooks, mypy on the package
make lab      open the notebooks in JupyterLab
make docs     build the manual as a site, in docs/_build/html
make bench    install the peers, and time our DP and LCS beside them
make refresh  publish a default `make all`: in notebooks/, data/published/ and the READMEs
make clean    remove what studies wrote, or that of one DATASET; never your own files

The notebooks: $(NOTEBOOKS)

Variables of `make all` and `make NOTEBOOK`:
  DATASET=uis|demo|FILE   by default uis if it can be had, else demo
  SETTINGS=FILE.toml      your panel, pump, site and columns (docs/your-data.md)
  DAYS=93,104 or 93-286   the days that notebook 07 draws
  SEED=n                  of the split and the learning (default 0)
  LABELS=en|es            the figures' language
  PDF=1                   figures as PDF too
  PARAMS="NAME=VALUE ..." any other notebook parameter
`make thesis` takes SETTINGS, LABELS and PDF. PVLIB_IRRIG_OUT=FOLDER moves the results.
PYTHON=COMMAND chooses the Python (3.11 to 3.14) from which .venv is built.
endef

.DEFAULT_GOAL := help
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all thesis results test lint lab docs bench refresh clean help supported-python

# The user's values reach Python through the environment, so neither make nor a shell reads them.
VARIABLES := DATASET SETTINGS DAYS SEED LABELS PDF PARAMS
unexport $(VARIABLES)
MAKEOVERRIDES :=
$(foreach name,$(VARIABLES),$(eval export MAKE_$(name) := $$(value $(name))))

GIVEN := $(foreach name,$(.VARIABLES),$(if $(findstring command,$(origin $(name))),$(name)))
UNKNOWN := $(filter-out $(VARIABLES) PYTHON SHELL PVLIB_IRRIG_%,$(GIVEN))
ifneq ($(UNKNOWN),)
$(error unknown variable $(UNKNOWN). There are $(VARIABLES) and PYTHON; see `make help`)
endif

# ---- The environment: the project's conda environment if it is active, else .venv

IS_SUPPORTED := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))'
ifeq ($(notdir $(CONDA_DEFAULT_ENV)),pvlib-irrig)
PY := "$(CONDA_PREFIX)/bin/python"
PYTHON := $(PY)
READY := supported-python
DOCS_PACKAGES := -e '.[docs]'
else
PY := .venv/bin/python
PYTHON ?= python3
READY := $(if $(filter PYTHON,$(GIVEN)),supported-python) .venv/ready
DOCS_PACKAGES := --no-deps -r docs/requirements.lock
ifneq ($(filter PYTHON,$(GIVEN)),)
ifneq ($(shell $(PYTHON) --version 2>&1),$(shell $(PY) --version 2>&1))
ANOTHER_PYTHON := supported-python
endif
endif
endif

# A finished .venv is brought up to date, so the packages that the user added stay. One whose set-up
# failed, or whose Python is not the one asked for, is emptied: venv would keep its old interpreter.
IS_FINISHED := $(if $(ANOTHER_PYTHON),,$(wildcard .venv/ready))

supported-python:
	@$(PYTHON) $(IS_SUPPORTED) || { \
	  echo "pvlib_irrig needs Python 3.11 to 3.14, and $(PYTHON) is not one:" >&2; \
	  $(PYTHON) --version >&2; echo "Name another, as in: make all PYTHON=python3.12" >&2; exit 2; }

.venv/ready: requirements.lock pyproject.toml $(ANOTHER_PYTHON)
	@$(if $(IS_FINISHED),,$(MAKE) --no-print-directory supported-python)
	@echo "Building .venv from requirements.lock; this takes a minute or two." >&2
	@rm -f $@
	$(if $(IS_FINISHED),,$(PYTHON) -m venv --clear .venv)
	$(PY) -m pip install --quiet --disable-pip-version-check --no-deps -r requirements.lock
	$(PY) -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	@echo "Compiling the package, and the loops of the learners and of the water." >&2
	@$(PY) -m compileall -q pvlib_irrig
	@$(PY) -W ignore -c 'import matplotlib.pyplot; import pvlib_irrig as p; \
	  from pvlib_irrig import lcs, learning; from pvlib_irrig.weather.synthetic import clear_day; \
	  lcs.LCSClassifier(iterations=1).fit([[0], [1]], [0, 1]); \
	  learning.Teacher(clear_day()).energy(p.Thermostat()); \
	  rivals = {"a": p.Adaptive(), "b": p.Pulses(3, 25, 300), "c": p.Regime()}; \
	  p.compare(clear_day(), rivals, water=p.Water.preset("film"))'
	@touch $@

# ---- The study

STUDY := $(PY) -m pvlib_irrig.study
PAPERMILL := $(PY) -m papermill --kernel python3 --no-request-save-on-cell-execute

# notebooks/order.mk lists the notebooks, from 01_ingest to the conclusions, and what each needs.
NOTEBOOKS := $(shell sed -n 's/^\([0-9A-Za-z_]*\):.*/\1/p' notebooks/order.mk)
.PHONY: $(NOTEBOOKS)
vpath %.ipynb notebooks notebooks/appendix

IS_DRY_RUN := $(findstring n,$(filter-out --%,$(firstword -$(MAKEFLAGS))))
ifneq ($(PVLIB_IRRIG_RUNNER)$(IS_DRY_RUN),)

# `execute` passes over a notebook whose results are current. For any other, it adds the output's
# path and the parameters to this command, prints the whole of it, and runs it.
include notebooks/order.mk
all: $(NOTEBOOKS)
$(NOTEBOOKS): %: %.ipynb
	@$(STUDY) execute $(PAPERMILL) $<

# The notebooks off the longest chain take turns, so that they never keep that chain waiting.
ifeq ($(MAKECMDGOALS),all)
claims: | 02_thermal_model
validation: | claims
water: | validation
water_rules: | water
endif

else

# `locked` checks the request and locks the data set's folders. It then calls make again for the
# rules above, with several jobs at a time. After `all` it writes the report.
SUBMAKE := $(MAKE)
all $(NOTEBOOKS): $(READY)
	@$(STUDY) locked "$(SUBMAKE)" $@

endif

thesis: $(READY)
	@$(STUDY) thesis

results: all

refresh: all
	@$(STUDY) refresh

# With no study to remove, there is no need to build .venv.
clean: $(if $(wildcard data/processed/*/state)$(PVLIB_IRRIG_OUT),$(READY))
	@$(if $^,$(STUDY) clean)
	rm -rf .mypy_cache .pytest_cache .ruff_cache

# ---- Checks and tools

test: $(READY)
	$(PY) -m pytest --nbval --nbval-current-env --all-answers -m "not whole_study" \
	  -n 2 --dist loadgroup tests pvlib_irrig notebooks

# A lesson is a notebook that has answers. Any other is a student's own, and may have any style.
LESSONS := $(basename $(notdir $(wildcard tests/answers/*.py)))
OWN := $(filter-out $(LESSONS),$(NOTEBOOKS))
LINTED := . --config 'extend-exclude = [$(foreach name,$(OWN),"$(name).ipynb",)]'

lint: $(READY)
	$(PY) -m ruff check $(LINTED)
	$(PY) -m ruff format --check $(LINTED)
	$(PY) -m mypy

# JUPYTER_PATH puts this environment's `python3` kernel before any other of that name.
# JUPYTER_CONFIG_PATH adds jupyter_lab_config.py to the user's own configuration.
# In a container the only user is often root, whom Jupyter refuses unless told.
lab: $(READY)
	@prefix=$$($(PY) -c 'import sys; print(sys.prefix)') && \
	  JUPYTER_PATH="$$prefix/share/jupyter" PATH="$$prefix/bin:$$PATH" \
	  JUPYTER_CONFIG_PATH="$$PWD" $(PY) -m jupyterlab \
	  $$(test "$$(id -u)" != 0 || echo --allow-root)

# Sphinx is installed only here. -W makes each warning an error. No notebook is run.
docs: $(READY)
	$(PY) -m pip install --quiet --disable-pip-version-check $(DOCS_PACKAGES)
	$(PY) -m sphinx -W --keep-going -E -q -c docs . docs/_build/html
	@echo "The manual: docs/_build/html/index.html"

bench: $(READY)
	$(PY) -m pip install --quiet -c requirements.lock -e '.[bench]'
	$(PY) benchmarks/dp.py
	$(PY) benchmarks/lcs.py
	$(PY) benchmarks/reading.py

export HELP
help:
	@echo "$$HELP"
