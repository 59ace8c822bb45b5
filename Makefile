PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

# Where it may, this runs a command with no network but loopback.
OFFLINE = $(shell unshare --net true 2>/dev/null && echo "unshare --net sh -c 'ip link set lo up && exec \"\$$@\"' -")

.PHONY: demo test test-external test-editors test-standalone test-lowest lint vsix standalone benchmarks pins

demo: $(READY)
	$(BIN)/strew check examples/library

test: $(READY)
	$(BIN)/pytest -q -rfEs -n auto

# Needs the programs that .ci/run installs.
test-external: $(READY)
	$(BIN)/pytest -q -n 2 -m external

test-editors: vsix .cache/maven/ready
	.ci/install-editors .cache/editors
	$(OFFLINE) $(BIN)/pytest -q -n 2 -m editor tests/editors

test-standalone: standalone
	.ci/install-editors .cache/editors
	$(OFFLINE) $(BIN)/pytest -q -m standalone tests/standalone

test-lowest: $(READY)
	$(BIN)/uv venv -q --clear --python $(BIN)/python .cache/lowest
	$(BIN)/uv pip compile -q --python $(BIN)/python --resolution lowest-direct --extra cluster \
		--no-deps pyproject.toml -o .cache/lowest/lowest.txt
	$(BIN)/uv pip install -q --python .cache/lowest --compile-bytecode \
		-c .cache/lowest/lowest.txt --group dev -e .
	.cache/lowest/bin/pytest -q -n auto

vsix: $(READY) vscode-extension/node_modules
	rm -rf vscode-extension/dist
	$(BIN)/uv build -q --wheel --no-create-gitignore -o vscode-extension/dist
	cd vscode-extension && npm run -s lint && npm run -s package

# Fills a Maven repository by building a copy of our own sample, so that the tests need no network.
.cache/maven/ready: tests/samples/shop/pom.xml
	rm -rf .cache/shop && mkdir -p .cache && cp -r tests/samples/shop .cache/shop
	mvn -B -q -f .cache/shop -Dmaven.repo.local="$(CURDIR)/.cache/maven" \
		-Dmaven.wagon.http.retryHandler.count=5 test
	touch $@

# Into dist: a strew that needs no Python, and a .vsix that carries it, for this platform.
standalone: $(READY) vscode-extension/node_modules
	$(BIN)/python standalone/build.py

vscode-extension/node_modules: vscode-extension/package-lock.json
	cd vscode-extension && npm ci --ignore-scripts --no-audit --loglevel error
	touch $@

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmarks: $(READY)
	$(BIN)/python -m benchmarks

pins: $(READY)
	$(BIN)/uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate \
		--group dev pyproject.toml -o requirements-dev.txt

$(READY): pyproject.toml requirements-dev.txt
	@test -x $(BIN)/uv || $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "strew needs Python 3.11 or newer, and $(PYTHON) is none. Name one: make PYTHON=python3.12" >&2; exit 1; }
	test -x $(BIN)/uv || { $(PYTHON) -m venv .venv && $(BIN)/pip install -q --disable-pip-version-check uv; }
	$(BIN)/uv pip install -q --python $(BIN)/python --compile-bytecode -r requirements-dev.txt -e .
	touch $@
