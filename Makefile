PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: install demo test test-long lint bench clean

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
	PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -q -rfEs -n auto --maxprocesses 6 --dist worksteal

test-long:
	TEST_LONG=1 $(MAKE) test

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict maintopt
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/uv sync --quiet --frozen --inexact --compile-bytecode --group bench
	$(BIN)/python -m benchmarks

clean:
	rm -rf .venv plan.html plan.xlsx
