PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/has-tuimodem
	$(BIN)/tuimodem demo

# Four workers even on two cores: many tests wait on audio in real time.
test: .venv/has-test
	$(BIN)/pytest -q -n 4 --dist worksteal

lint: .venv/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict tuimodem
	$(BIN)/lint-imports

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/has-tuimodem: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	touch $@

.venv/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[$*]'
	touch $@
