PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Tests start many processes, and without bytecode each would compile the project again.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n auto --dist loadgroup

.PHONY: demo test test-slow install lint bench drill mutate damage histories site-histories lock

demo: .venv/.runtime  ## Serve a made-up market on 127.0.0.1:$(PORT)
	PORT=$(PORT) $(BIN)/python manage.py demo

test: install  ## Run the tests: on PostgreSQL and Redis if DATABASE_URL and REDIS_URL are set
	$(PYTEST) --ignore tests/sweeps -m "not browser" $(PYTEST_ARGS)

test-slow: install  ## Run the tests that `make test` leaves out: those in a browser, and the sweeps
	$(PYTEST) -m "browser or sweep" $(PYTEST_ARGS)

install: .venv/.dev

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install  ## Run the benchmarks, on a PostgreSQL and Redis of their own
	$(BIN)/python -m tests.benchmarks $(BENCH_ARGS)

drill: install  ## Kill, freeze and restart things while work is under way
	$(BIN)/python -m tests.drills --faults $(or $(FAULTS),100)

mutate: install  ## Change a sample of the code that decides money, dates or access, and show what no test catches
	$(BIN)/python -m tests.mutation --seed $(or $(SEED),1) --count $(or $(COUNT),100) $(MUTATE_ARGS)

damage: install  ## Damage each shipped tariff in COUNT seeded ways, and show what the checks miss
	$(BIN)/python -m tests.damage --seed $(or $(SEED),1) --count $(or $(COUNT),200)

histories: install  ## Play seeded histories against the model of corrections: COUNT in the database, PURE in memory
	HISTORIES_SEED=$(or $(SEED),1) HISTORIES_IN_DATABASE=$(or $(COUNT),100) HISTORIES_IN_MEMORY=$(or $(PURE),10000) \
		HISTORIES_SHORTEN=$(SHORTEN) PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -qs --tb=line tests/model/test_histories.py -k whatever

site-histories: install  ## Play COUNT seeded histories of requests against the model of the register
	SITE_HISTORIES_SEED=$(or $(SEED),0) SITE_HISTORIES=$(or $(COUNT),50) HISTORIES_SHORTEN=$(SHORTEN) \
		$(BIN)/pytest -qs --tb=line tests/workorders/stateful/test_histories.py

lock:  ## Pin the dependencies afresh; needs uv
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt
	uv pip compile -q --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --extra dev \
		-c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Sluice needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.runtime: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -r $<
	@touch $@

.venv/.dev: requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -r $<
	@touch $@
