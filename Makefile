PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow test-oldest lint system

demo: .venv/installed system
	$(BIN)/hullfem run models/jumbocat60.toml --out results/jumbocat60 --brief

test: .venv/installed-test system
	$(BIN)/pytest -n 2 -m "not slow" --durations=12

test-slow: .venv/installed-test system
	$(BIN)/pytest -n 2 -m slow --durations=8

# Runs a model with the oldest version of each dependency that pyproject.toml allows.
test-oldest: system
	$(PYTHON) -m venv --clear .venv-oldest
	$(PYTHON) scripts/oldest_versions.py > .venv-oldest/pins.txt
	.venv-oldest/bin/pip install --quiet --requirement .venv-oldest/pins.txt .
	cd .venv-oldest && bin/hullfem new panel && bin/hullfem run panel.toml --out results --strict
	test -s .venv-oldest/results/report.html

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# pyNastran reads our decks in a slow test. It needs an older numpy than hullfem does.
.venv-pynastran:
	$(PYTHON) -m venv $@ && $@/bin/pip install --quiet "numpy<2" pyNastran==1.4.1 || { rm -rf $@; exit 1; }

system:
	@$(PYTHON) scripts/system_libraries.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv || { rm -rf .venv; echo "On Debian or Ubuntu: sudo apt-get install python3-venv"; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@ .venv/installed
