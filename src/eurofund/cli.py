"""The `eurofund` command. Each subcommand imports late, so that `--help` is quick."""

import logging
import sys
from pathlib import Path
from typing import Annotated

import typer

from eurofund import __version__
from eurofund.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write to.")]
Policies = Annotated[int, typer.Option(min=1, help="How many policies the example has.")]


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"eurofund {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Value French savings funds. Closings run with `snakemake` or `dvc repro`."""


@app.command()
def init(folder: Folder, policies: Policies = 20_000) -> None:
    """Make a working directory: the workflow, params.yaml, example inputs, git and DVC."""
    from eurofund.workflow.workspace import create_workspace

    create_workspace(folder, policies)
    typer.echo(f"{folder} is ready, with made-up inputs. In it, run: snakemake closing")


@app.command()
def example(folder: Folder, policies: Policies = 20_000) -> None:
    """Write the inputs of a made-up insurer."""
    from eurofund.example import write_example

    write_example(folder, policies)
    typer.echo(f"Wrote {policies:,} made-up policies, and the other inputs, to {folder}.")


@app.command()
def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, Excel or Parquet.")],
    table: Annotated[str, typer.Option(help="Its key under `inputs`, such as policies.")],
) -> None:
    """Read one input: the clean table goes to standard output, and problems to standard error."""
    from eurofund.tables.reading import read_table

    clean = read_table(file, table).dropna(axis=1, how="all")
    sys.stdout.buffer.write(clean.to_csv(index=False, lineterminator="\n").encode())


def main() -> None:
    logging.basicConfig(format="Notice: %(message)s")
    try:
        app()
    except InputError as error:
        sys.exit("\n".join(f"Error: {problem}" for problem in error.problems))
    except OSError as error:
        sys.exit(f"Error: {error}")
