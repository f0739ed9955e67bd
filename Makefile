# `make demo` and `make test` set up a local environment in $(VENV) the first time.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
KERNELS := $(shell find surfacelp plugins -name '*.pyx' -o -name '*.pxd')
BUILD_INPUTS := pyproject.toml CMakeLists.txt $(KERNELS) $(shell find plugins -name '*.h') $(wildcard adapters/*.p*)
# Building inside the environment lets a rebuild compile only what has changed.
BUILD_TOOLS := "scikit-build-core>=0.11" "cython>=3.1" "cython-cmake>=0.2" "scipy>=1.13" cmake ninja
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-pulp lint format sanitize clean

demo: $(VENV)/built
	$(BIN)/surfacelp demo

test: $(VENV)/dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist worksteal $(ARGS)

# PuLP 4 needs Python 3.12 or later: make test-pulp PYTHON=python3.12 VENV=.venv-3.12
test-pulp: $(VENV)/built
	$(INSTALL) pytest pulp
	$(BIN)/pytest tests/adapters/pulp

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint $(KERNELS)
	$(BIN)/mypy

format: $(VENV)/dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

# The tests with the kernels' bounds checks on, under AddressSanitizer and UBSan. Needs GCC on Linux.
SANITIZERS = $(shell $(CC) -print-file-name=libasan.so) $(shell $(CC) -print-file-name=libstdc++.so)
sanitize:
	$(MAKE) VENV=.venv-checked CONFIG="-C cmake.define.SURFACELP_CHECKED=ON -C build-dir=build/checked" .venv-checked/dev
	LD_PRELOAD="$(SANITIZERS)" ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 SURFACELP_SANITIZED=1 \
		$(MAKE) VENV=.venv-checked test

clean:
	rm -rf .venv .venv-* build

$(VENV)/tools:
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) $(BUILD_TOOLS)
	touch $@

$(VENV)/built: $(VENV)/tools $(BUILD_INPUTS)
	@echo "Compiling the kernels. The first time takes a few minutes."
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --no-build-isolation $(CONFIG) -e .
	touch $@

$(VENV)/dev: $(VENV)/built
	PATH="$(abspath $(BIN)):$$PATH" $(INSTALL) --no-build-isolation $(CONFIG) -e ".[dev]"
	touch $@
