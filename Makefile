PYTHON ?= python3
BIN := .venv/bin
UV := uv==0.13.15

# Without cached bytecode, every start would compile the libraries again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: serve test quick snapshots pytest lint benchmark lock reference docs

serve: .venv/installed
	@exec $(BIN)/reefcast serve $(ARGS)

test: .venv/browser
	@$(MAKE) --no-print-directory -j 2 pytest lint docs

pytest: .venv/browser
	$(BIN)/pytest -q -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

quick: .venv/installed
	$(BIN)/pytest -q -n 2 -m "not server" $(ARGS)

snapshots: .venv/installed
	RECORD_SNAPSHOTS=1 $(BIN)/pytest -q -k is_as_recorded $(or $(ARGS),tests/engines)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

reference: .venv/installed
	$(BIN)/python -m docs.generate

docs: .venv/installed
	$(BIN)/mkdocs build --strict

lock: $(BIN)/uv
	$(BIN)/uv pip compile -q pyproject.toml --group dev --universal --python-version 3.11 \
		--generate-hashes --no-header --no-annotate -o requirements.lock

.venv/installed: $(BIN)/uv pyproject.toml requirements.lock
	$(BIN)/uv pip install -q --python .venv --require-hashes -r requirements.lock
	$(BIN)/uv pip install -q --python .venv --no-deps -e .
	@echo "Compiling the engines, once."
	@$(BIN)/python -c 'import service.jobs.warm' & $(BIN)/python -c 'import service.app, service.cli.loops'; wait
	@touch $@

.venv/browser: .venv/installed
	command -v chromium || command -v chromium-browser || command -v google-chrome || \
		(test "$$(id -u)" = 0 && apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium fonts-liberation) || \
		$(BIN)/playwright install chromium
	@touch $@

# Debian's Python has no ensurepip, so the machine's own pip fills the environment if need be.
$(BIN)/uv:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Reefcast needs Python 3.11 or later.")'
	($(PYTHON) -m venv .venv && $(BIN)/pip install -q $(UV)) || \
		($(PYTHON) -m venv --without-pip .venv && $(PYTHON) -m pip --python .venv install -q $(UV))
