# Each target sets up what it needs in $(VENV). Give pytest more arguments with ARGS="...".
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
KERNELS := $(shell find surfacelp plugins -name '*.pyx' -o -name '*.pxd')
BUILD_INPUTS := CMakeLists.txt tools/translate_kernels.py surfacelp/kernel/tolerances.py $(KERNELS) \
	$(shell find surfacelp plugins -name '*.h') $(wildcard adapters/*.p*)
PIP := $(VENV)/bin/python -m pip install --disable-pip-version-check --quiet
# The tests start Python hundreds of times, so they keep bytecode even where the environment says not to.
# Packages are installed without any, since most of their modules are never imported.
PYTEST = PYTHONDONTWRITEBYTECODE= $(VENV)/bin/pytest
# The build tools and the build folder stay in the environment, so that a rebuild compiles only what changed.
BUILD := @PATH="$(BIN):$$PATH" SKBUILD_BUILD_DIR="$(VENV)/build" $(PIP) --no-build-isolation
LIST_REQUIREMENTS := import tomllib; project = tomllib.load(open("pyproject.toml", "rb")); \
	print(*project["build-system"]["requires"], *project["project"]["dependencies"], sep="\n")

.PHONY: demo test test-pulp test-pyomo test-cvxpy test-linopy test-optlang test-windows test-arm build-macos \
	lint format docs sanitize clean

demo: $(VENV)/built
	@$(PIP) --no-compile highspy
	@$(VENV)/bin/surfacelp demo

test: $(VENV)/dev
	$(PYTEST) -n auto --dist worksteal $(ARGS)

# PuLP 4 needs Python 3.12 or later: make test-pulp PYTHON=python3.12 VENV=.venv-pulp4
test-pulp: $(VENV)/built
	$(PIP) pytest pulp
	$(PYTEST) tests/adapters/pulp tests/adapters/test_limits_in_adapters.py $(ARGS)

# The oldest Pyomo that the extra allows. It lies over the newest in a folder, so nothing is built again.
OLDEST = $(shell sed -n 's/^$(1) = ."$(1)>=\([0-9.]*\)".*/$(1)==\1/p' pyproject.toml)
test-pyomo: $(VENV)/dev
	$(PIP) --upgrade --target $(VENV)/oldest-pyomo $(call OLDEST,pyomo)
	PYTHONPATH="$(abspath $(VENV))/oldest-pyomo" $(PYTEST) tests/adapters/pyomo $(ARGS)

# The same for the oldest series of CVXPY.
test-cvxpy: $(VENV)/dev
	$(PIP) --upgrade --no-deps --no-compile --target $(VENV)/oldest-cvxpy "$(call OLDEST,cvxpy).*"
	PYTHONPATH="$(abspath $(VENV))/oldest-cvxpy" $(PYTEST) tests/adapters/cvxpy $(ARGS)

# The same for linopy, under PyPSA. PyPSA stays installed, so that `make test` tries it with the newest linopy.
OVERLAY := $(PIP) --upgrade --no-compile --target $(VENV)
test-linopy: $(VENV)/dev
	$(PIP) --no-compile pypsa
	$(OVERLAY)/oldest-linopy --no-deps $(call OLDEST,linopy)
	PYTHONPATH="$(abspath $(VENV))/oldest-linopy" $(PYTEST) tests/adapters/linopy $(ARGS)

# COBRApy needs an older pandas than PyPSA, so its newest lies in a folder too. The oldest lies over that.
test-optlang: $(VENV)/dev
	$(OVERLAY)/cobra cobra
	PYTHONPATH="$(abspath $(VENV))/cobra" $(PYTEST) -n 2 --dist worksteal tests/adapters/optlang $(ARGS)
	$(OVERLAY)/oldest-cobra --no-deps $(call OLDEST,cobra) $(call OLDEST,optlang) six importlib_resources diskcache
	PYTHONPATH="$(abspath $(VENV))/oldest-cobra:$(abspath $(VENV))/cobra" $(PYTEST) tests/adapters/optlang \
		-k "not genome_scale and not spawn" $(ARGS)

# Other platforms, from Debian on x86-64. They share the translated C with this machine's build.
CROSS = PATH="$(BIN):$$PATH" PYTHONPATH=tools $(VENV)/bin/python -m cross $* $(VENV)/cross/$* $(VENV)/build
test-windows test-arm: test-%: $(VENV)/tools
	$(CROSS) $(ARGS)

build-macos: build-%: $(VENV)/tools
	$(CROSS)

lint: $(VENV)/dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	@echo "cython-lint"; PATH="$(BIN):$$PATH" cython-lint $(KERNELS) $(wildcard tests/*.pyx)
	$(VENV)/bin/mypy

format: $(VENV)/dev
	$(VENV)/bin/ruff check --fix .
	$(VENV)/bin/ruff format .

docs: $(VENV)/docs
	PATH="$(BIN):$$PATH" zensical build --clean --strict

# The tests with the kernels' bounds checks on, under AddressSanitizer and UBSan. Needs GCC on Linux.
# Python is not built with the sanitizer, so its runtime is preloaded, and Python's own leaks are ignored.
SANITIZED = SURFACELP_SANITIZED=1 PYTHONMALLOC=malloc UBSAN_OPTIONS=print_stacktrace=1 \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
	LD_PRELOAD="$(shell $(CC) -print-file-name=libasan.so) $(shell $(CC) -print-file-name=libstdc++.so)"
# A sanitizer writes its report straight to the descriptor, and a failed bounds check in a noexcept
# function is only a warning unless pytest is told otherwise.
sanitize: override VENV := .venv-checked
sanitize:
	SKBUILD_CMAKE_DEFINE=SURFACELP_CHECKED=ON SKBUILD_CMAKE_BUILD_TYPE=Debug $(MAKE) VENV=$(VENV) $(VENV)/dev
	$(SANITIZED) $(PYTEST) -n auto --dist worksteal --capture=sys \
		-o faulthandler_timeout=3000 -W error::pytest.PytestUnraisableExceptionWarning $(ARGS)

clean:
	rm -rf .venv .venv-* .cache build dist site

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	@echo "Making the environment $(VENV)"
	@$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/tools: pyproject.toml | $(VENV)/pyvenv.cfg
	@$(VENV)/bin/python -c '$(LIST_REQUIREMENTS)' > $(VENV)/requirements.txt
	@echo "Installing NumPy, SciPy and the build tools"
	@$(PIP) --no-compile --requirement $(VENV)/requirements.txt cmake ninja
	@touch $@

$(VENV)/built: $(VENV)/tools $(BUILD_INPUTS)
	@echo "Compiling the kernels, which takes about a minute the first time"
	$(BUILD) --no-deps --editable .
	@touch $@

$(VENV)/dev: $(VENV)/tools | $(VENV)/built
	@echo "Installing the extras, and the tools for tests and linting"
	$(BUILD) --no-compile --editable ".[dev]"
	@touch $@

$(VENV)/docs: $(VENV)/dev
	@echo "Installing the tools for the manual"
	$(BUILD) --no-compile --editable ".[docs]"
	@touch $@
