PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# More than there are cores, as many tests mostly wait.
WORKERS ?= 5

.PHONY: demo test lint docs bench screenshots

demo: $(VENV)/.runs
	$(BIN)/knobdeck --demo

test: $(VENV)/.develops
	$(BIN)/pytest -q -n $(WORKERS) --dist loadgroup

lint: $(VENV)/.develops
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.runs
	$(BIN)/python docs/generate.py

bench: $(VENV)/.runs
	$(BIN)/python -m bench

screenshots: $(VENV)/.runs
	$(BIN)/python screenshots/regenerate.py

$(VENV)/.runs: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "knobdeck needs Python 3.11 or later. Name one: make PYTHON=python3.11"; exit 1; }
	@$(PYTHON) -m venv $(VENV) || { echo "Install Python's venv module: sudo apt install python3-venv"; exit 1; }
	@$(BIN)/pip install -q 'python-rtmidi>=1.5.8,<2' || { \
		echo; echo "python-rtmidi could not be installed. Where it has to be compiled, it needs:"; \
		echo "  Debian, Raspberry Pi OS: sudo apt install g++ pkg-config python3-dev libasound2-dev"; \
		echo "  Fedora: sudo dnf install gcc-c++ pkgconf python3-devel alsa-lib-devel"; \
		echo "For JACK add libjack-jackd2-dev (Fedora: jack-audio-connection-kit-devel)."; exit 1; }
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/.develops: $(VENV)/.runs
	$(BIN)/pip install -q -e '.[dev]'
	@touch $@
