PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
LOWEST := .venv/lowest
PYTEST_FLAGS ?= -q -rfEs -n auto --maxprocesses 6 --dist worksteal

.PHONY: install demo test test-long test-install test-lowest lint schemas bench clean

install: $(READY)

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "maintopt needs Python 3.11 or later: make PYTHON=/path/to/python")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

# --inexact leaves uv itself in the environment.
$(READY): pyproject.toml uv.lock | $(BIN)/uv
	$(BIN)/uv sync --quiet --frozen --inexact --compile-bytecode
	@touch $@

demo: $(READY)
	$(BIN)/maintopt solve problems/intervals/duarte-soares.yaml
	@echo
	$(BIN)/maintopt solve problems/intervals/pump-station.yaml -o plan.html -o plan.xlsx

# The tests start many processes, and each would compile the package again if none could keep its bytecode.
test: $(READY)
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest $(PYTEST_FLAGS)

test-long:
	TEST_LONG=1 $(MAKE) test

# Installs a wheel, and the last commit from git, into clean environments of $(PYTHON).
test-install: $(READY)
	TEST_PYTHON=$(PYTHON) $(BIN)/pytest -q tests/installs/check_installs.py

# Runs the tests with each dependency at the lowest version that pyproject.toml allows.
test-lowest: $(READY)
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct --no-deps --all-extras \
		pyproject.toml --output-file $(LOWEST)/floors.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraints $(LOWEST)/floors.txt \
		--editable '.[dask,service]' --group test
	PYTHONDONTWRITEBYTECODE= $(LOWEST)/bin/pytest $(PYTEST_FLAGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict maintopt
	$(BIN)/lint-imports

# Stores the JSON Schemas and the OpenAPI document again, which the tests hold the code to.
schemas: $(READY)
	for kind in $(patsubst configs/%.schema.json,%,$(wildcard configs/*.schema.json)); do \
		$(BIN)/maintopt schema $$kind > configs/$$kind.schema.json || exit; \
	done
	$(BIN)/python -m tests.service.openapi_copy > configs/openapi.json

bench: $(READY)
	$(BIN)/uv sync --quiet --frozen --inexact --compile-bytecode --group bench
	$(BIN)/python -m benchmarks

clean:
	rm -rf .venv plan.html plan.xlsx
