# Every target sets up what it needs in .venv. None needs a C compiler.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint wheels clean

demo: .venv/.codec
	@mkdir -p build/demo
	$(BIN)/ringlet encode samples/speech.wav build/demo/speech.rlt -b 12 --force
	$(BIN)/ringlet decode build/demo/speech.rlt build/demo/speech.wav --force
	$(BIN)/ringlet info build/demo/speech.rlt
	$(BIN)/ringlet encode samples/speech.wav build/demo/speech-32k.rlt -b 32 --force
	$(BIN)/ringlet play build/demo/speech-32k.rlt build/demo/speech.html --force
	@echo Coded $$(wc -c < samples/speech.wav) bytes of WAV in $$(wc -c < build/demo/speech.rlt) bytes. \
		The decoded speech is build/demo/speech.wav.
	@echo Open build/demo/speech.html in a browser, and cut the packets as you listen.

test: .venv/.test
	$(BIN)/python -m pytest

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=.typing $(BIN)/lint-imports --no-logo

wheels: .venv/.wheels
	$(BIN)/python -m build_backend dist

clean:
	rm -rf .venv build dist *.egg-info codec/kernels/built

.venv/.made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "Ringlet needs Python 3.11 or later: name one, as in 'make demo PYTHON=python3.12'" >&2; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

.venv/.codec: .venv/.made pyproject.toml
	$(INSTALL) .
	@touch $@

.venv/.test: .venv/.made pyproject.toml
	$(INSTALL) '.[test,plot,cluster]'
	@touch $@

.venv/.lint: .venv/.made pyproject.toml
	$(INSTALL) '.[lint]'
	@touch $@

.venv/.wheels: .venv/.made pyproject.toml
	$(INSTALL) . 'setuptools>=77'
	@touch $@
