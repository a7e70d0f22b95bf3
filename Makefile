# The short way to everything. `make help` lists the targets.

APP ?= priority_inversion
PREFIX ?= /usr/local
export APP EXERCISE ANSWER INSTALL_PACKAGES PREFIX DESTDIR

THARSIS := tools/tharsis
PYTHON := $(firstword $(wildcard /usr/bin/python3) python3)

.DEFAULT_GOAL := help
.PHONY: help run trace debug explore iso pictures apps doctor check test test-all conformance lint format clean \
    bench bench-linux bench-tools packages test-packages lint-packages kernels build \
    install uninstall deb compile_commands.json model sweep faults fresh-root

help: ## list these targets
	@sed -n 's/^\([a-z._-]*\):.*## \(.*\)/\1|\2/p' Makefile | awk -F'|' '{ printf "  make %-23s%s\n", $$1, $$2 }'
	@echo
	@echo "  APP=name or file     the program ($(APP))"
	@echo "  ARGS='...'           its arguments"
	@echo "  OPTIONS='...'        options for the tharsis command, such as --release"
	@echo "  EXERCISE=name        what to check; ANSWER=file checks that file in place of the exercise's own"
	@echo "  PREFIX=folder        where to install ($$PREFIX), below DESTDIR if that is set"
	@echo "  INSTALL_PACKAGES=no  name the missing Debian packages, but do not install them"

run: ## run a program; with no APP, draw priority inversion and its two cures
trace: ## run it, and draw what its threads did
debug: ## step through it in GDB
explore: ## search for a schedule that breaks it
iso: ## put it on a bootable CD image
run trace debug explore iso: packages
	@$(if $(WANTS_THE_TOUR),$(TOUR),$(THARSIS) $@ $(OPTIONS) "$$APP" -- $(ARGS))

# `make run` and nothing more.
WANTS_THE_TOUR = $(and $(filter run,$@),$(filter file,$(origin APP)),$(if $(ARGS)$(OPTIONS),,yes))
TOUR = for protocol in none inherit ceiling; do \
    $(THARSIS) trace --brief priority_inversion -- $$protocol || exit; echo; done

pictures: packages ## draw the pictures in docs/ again
	@$(THARSIS) trace priority_inversion -o docs/priority_inversion.svg -- none >/dev/null
	@$(THARSIS) trace priority_inversion -o docs/priority_inheritance.svg -- inherit >/dev/null
	@$(THARSIS) trace priority_inversion -o docs/priority_ceiling.svg -- ceiling >/dev/null

apps: ## list the examples
doctor: ## check the tools and their versions
apps doctor: packages
	@$(THARSIS) $@

check: packages ## check the answer to an exercise, or list the exercises
	@PYTHONPATH=tools/lib $(PYTHON) apps/exercises/check.py "$$EXERCISE" "$$ANSWER"

install: packages ## install the command, with the kernels and libraries ready built
uninstall: ## remove what `make install` wrote
install uninstall:
	@PYTHONPATH=tools/lib $(PYTHON) tools/packaging/install.py $@

deb: packages ## make a Debian package of the same, in build/
	@PYTHONPATH=tools/lib $(PYTHON) tools/packaging/deb.py build

compile_commands.json: packages ## describe the kernel and the examples to clangd
	@PYTHONPATH=tools/lib $(PYTHON) tools/compile_commands.py $@

test: kernels ## run the quick tests, which try something of every part
	@$(PYTHON) -m pytest -n auto --quick $(PYTEST_OPTIONS)

test-all: kernels ## run every test, and then the conformance suite
	@$(PYTHON) -m pytest -n auto $(PYTEST_OPTIONS); status=$$?; $(CONFORMANCE) && exit $$status

conformance: kernels ## run the Open POSIX Test Suite (SUITE=folder to use a copy of your own)
	@$(CONFORMANCE)

CONFORMANCE = PYTHONPATH=tools/lib $(PYTHON) tests/conformance/run.py $(if $(SUITE),--suite "$(SUITE)") $(OPTIONS)

fresh-root: ## follow the README in a new root of Debian RELEASE; FOLDER keeps it, and COMMAND runs there
	@tools/fresh-root "$$RELEASE" "$$FOLDER" "$$COMMAND"

model: packages ## compare the kernel with a model of it, for STEPS random steps from SEED
	@PYTHONPATH=tests $(PYTHON) tests/trust/programs.py model $(OPTIONS) $(or $(SEED),1) $(or $(STEPS),1000000)

sweep: packages ## interrupt each operation on every one of its instructions
	@PYTHONPATH=tests $(PYTHON) tests/trust/programs.py sweep $(OPTIONS)

faults: kernels ## plant faults in a copy of the kernel, one at a time, and see that the tests catch them
	@PYTHONPATH=tests $(PYTHON) tests/trust/plant.py $(OPTIONS)

bench: packages ## measure what operations cost and how that grows, the size of an image, and the time to start
	@PYTHONPATH=tools/lib $(PYTHON) tests/bench/report.py

bench-linux: ## run the same benchmark on Debian's real-time Linux kernel, which it downloads, and compare
	@tools/install-packages run bench
	@PYTHONPATH=tools/lib $(PYTHON) tests/bench/linux.py

bench-tools: packages ## measure the speed of trace and explore
	@for script in tests/bench/trace_growth.py tests/bench/schedules.py; do \
	    echo "$$script"; PYTHONPATH=tools/lib $(PYTHON) $$script || exit; done

lint: lint-packages ## run the linters and the type checker
	@PYTHONPATH=tools/lib $(PYTHON) tools/lint.py

format: lint-packages ## lay out the C and C++ sources
	@PYTHONPATH=tools/lib $(PYTHON) tools/lint.py --format

clean: ## delete what was built, except newlib and libstdc++
	rm -rf $(filter-out build/libraries,$(wildcard build/*))

build: packages ## build every kernel and library, after which the checkout may be made read-only
	@mkdir -p build
	@$(THARSIS) c++ apps/basics/hello.c -o build/hello
	@$(THARSIS) cc --release apps/basics/hello.c -o build/hello
	@$(THARSIS) run --races hello >/dev/null
	@$(THARSIS) run -fsanitize=address hello >/dev/null

# So that the tests do not each wait for them.
kernels: test-packages build

packages:
	@tools/install-packages run

test-packages:
	@tools/install-packages run test

lint-packages:
	@tools/install-packages run lint
