# Needs only Python 3.11 or later and make. Everything is installed into .venv.
PYTHON ?= python3
BIN := .venv/bin
LEAN_VERSION := 4.33.0

.PHONY: demo test lean lint api coverage benchmark

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[test]"
	touch $@

.venv/linters: .venv/installed
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[lint]"
	touch $@

demo: .venv/installed
	@echo "== Verify theorems and examples"
	$(BIN)/azumaya paper example-4
	$(BIN)/azumaya analyze examples/quasi-orthogonal.toml
	@echo "== Generate sharp constructions"
	$(BIN)/azumaya construct anticommuting --ell 2 --a a --b b
	$(BIN)/azumaya construct orthogonal --ell 2
	@echo "== Cross-check numeric results"
	$(BIN)/azumaya certify golden examples/golden-sphere-decoder.npz --constellation 16qam --scale unit
	@echo "The next decoder is not ML, so its exit code is 1."
	$(BIN)/azumaya certify golden examples/golden-k-best.npz --constellation 16qam --scale unit; test $$? -eq 1

test: .venv/installed
	$(BIN)/python -m pytest $(PYTEST_ARGS)

lean:
	@command -v lean > /dev/null || { \
	  echo "There is no lean on the PATH. Install Lean $(LEAN_VERSION) in one of these ways, and run this again:"; \
	  echo "  micromamba create -y -p .lean -c conda-forge lean4=$(LEAN_VERSION) && export PATH=\$$PATH:\$$PWD/.lean/bin"; \
	  echo "  elan default leanprover/lean4:v$(LEAN_VERSION)"; \
	  exit 1; } >&2
	@lean --version | grep -qF "version $(LEAN_VERSION)," || \
	  echo "The exports are written for Lean $(LEAN_VERSION), and this is $$(lean --version)." >&2
	@$(MAKE) --no-print-directory .venv/installed --silent
	$(BIN)/python -m pytest tests/lean -m lean -p no:cacheprovider $(PYTEST_ARGS)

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
