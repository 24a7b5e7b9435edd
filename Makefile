PYTHON ?= python3
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: closing install lint test benchmark

closing: install
	.venv/bin/snakemake closing
	@.venv/bin/python -m eurofund.workflow.headline

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

lint: install
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

test: install
	.venv/bin/pytest --numprocesses 2 --dist loadfile

benchmark: install
	.venv/bin/python -m benchmarks $(ONLY)
