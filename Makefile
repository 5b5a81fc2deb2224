PYTHON ?= python3
BIN := .venv/bin
CONSTRAINTS ?= constraints.txt
PIP := $(BIN)/python -m pip install --quiet --constraint $(CONSTRAINTS)
# Some containers set this, and then every kernel of every test compiles torch again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: course test mutation lint lessons figures

course: .venv/course-installed
	$(BIN)/mcts-teach start

test: .venv/dev-installed
	$(BIN)/python -m pytest --nbval --nbval-current-env --numprocesses auto --maxprocesses 4 \
		--dist loadfile --no-loadscope-reorder --ignore tests/mutation $(ARGS)

mutation: .venv/dev-installed
	$(BIN)/python -m pytest tests/mutation --numprocesses auto --maxprocesses 4 -q $(ARGS)

lint: .venv/dev-installed node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	npm run --silent lint

lessons: .venv/dev-installed
	$(BIN)/python -m tools.refresh_lessons $(ONLY)

figures: .venv/dev-installed
	$(BIN)/python -m tools.make_figures

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit("The course needs Python 3.11 or newer. Try: make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/course-installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv. The first time takes a few minutes."
	$(PIP) --editable .
	touch $@

.venv/dev-installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --no-compile --editable '.[dev,dask,grading,openspiel]'
	touch $@ .venv/course-installed

node_modules: package.json
	npm install --silent --no-audit --no-fund
	touch $@
