# Needs only Python 3.11 or later and make. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint api coverage benchmark

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[test]"
	touch $@

.venv/linters: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[lint]"
	touch $@

demo: .venv/installed
	$(BIN)/azumaya paper example-4
	$(BIN)/azumaya construct anticommuting --ell 2 --a a --b b
	$(BIN)/azumaya construct orthogonal --ell 2
	$(BIN)/azumaya analyze examples/quasi-orthogonal.toml
	$(BIN)/azumaya certify golden examples/golden-sphere-decoder.npz --constellation 16qam --scale unit
	@echo "The next decoder is not ML, so its exit code is 1."
	$(BIN)/azumaya certify golden examples/golden-k-best.npz --constellation 16qam --scale unit; test $$? -eq 1

test: .venv/installed
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lint: .venv/linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

api: .venv/installed
	$(BIN)/python docs/make_api.py

coverage: .venv/linters
	$(BIN)/coverage run -m pytest $(PYTEST_ARGS)
	$(BIN)/coverage report --fail-under=90
	$(BIN)/coverage report --include="proofs/checker/*" --fail-under=100

benchmark: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[benchmark]"
	$(BIN)/python -m benchmarks
