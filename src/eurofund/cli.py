"""The `eurofund` command. Each subcommand imports late, so that `--help` is quick."""

import datetime as dt
import logging
import sys
from pathlib import Path
from typing import Annotated, Any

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


def _setting(text: str, metavar: str) -> Any:
    return typer.Option(help=text, metavar=metavar, rich_help_panel="As in inputs.formats")


@app.command()
def check(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="CSV, Excel or Parquet.")],
    table: Annotated[str, typer.Option(help="Its key under `inputs`, such as policies.")],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="YOURS=OURS", help="As in inputs.columns. May be repeated."),
    ] = None,
    valuation_date: Annotated[
        dt.datetime | None,
        typer.Option(formats=["%Y-%m-%d"], help="Also check the file's dates against it."),
    ] = None,
    params: Annotated[
        Path | None, typer.Option(help="Take the date, columns and formats from this params.yaml.")
    ] = None,
    dates: Annotated[
        str | None, _setting("How to read 01/02/2025.", "day_first|month_first")
    ] = None,
    decimal: Annotated[str | None, _setting("The decimal mark.", "comma|point")] = None,
    rates: Annotated[str | None, _setting("Whether 3% is 0.03 or 3.", "decimal|percent")] = None,
    encoding: Annotated[str | None, _setting("Such as cp1252 or cp850.", "NAME")] = None,
    separator: Annotated[str | None, _setting("Between cells.", "CHARACTER")] = None,
    sheet: Annotated[str | None, _setting("Of a workbook.", "NAME")] = None,
) -> None:
    """Read one input: the clean table goes to standard output, and problems to standard error."""
    from eurofund.workflow.checking import check_input, clean_csv

    formats = {"dates": dates, "decimal": decimal, "rates": rates}
    formats |= {"encoding": encoding, "separator": separator, "sheet": sheet}
    date = valuation_date.date() if valuation_date else None
    clean = check_input(files, table, params=params, columns=column, formats=formats, date=date)
    sys.stdout.buffer.write(clean_csv(clean, table).encode())


@app.command()
def export(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE",
            help="A scenario table, such as data/artefacts/scenarios/scenarios.parquet.",
        ),
    ],
    to: Annotated[Path, typer.Argument(metavar="TO", help="The CSV file to write.")],
    layout: Annotated[str, typer.Option(help="long or prophet.")] = "long",
    dividend_yield: Annotated[
        float, typer.Option(min=0, max=1, help="Today's, for the prophet layout.")
    ] = 0.03,
    rent_yield: Annotated[float, typer.Option(min=0, max=1, help="Likewise.")] = 0.04,
) -> None:
    """Write a scenario table for another model."""
    from eurofund.tables.prophet import write_scenarios
    from eurofund.tables.reading import read_table

    yields = {"dividend_yield": dividend_yield, "rent_yield": rent_yield}
    write_scenarios(read_table(file, "scenarios"), to, layout, **yields)


@app.command()
def compare(
    old: Annotated[str, typer.Argument(metavar="REV", help="A git tag, branch or commit.")],
    new: Annotated[
        str | None, typer.Argument(metavar="[REV]", help="Another; or else the working directory.")
    ] = None,
    page: Annotated[Path, typer.Option(help="Where to write the waterfalls.")] = Path(
        "data/reports/compare.html"
    ),
) -> None:
    """Explain why the Best Estimate, the SCR and the ratio moved between two closings."""
    from eurofund.workflow.comparing import compare_closings

    typer.echo(compare_closings(old, new, page))
    typer.echo(f"\nWaterfalls: {page}")


def main() -> None:
    logging.basicConfig(format="Notice: %(message)s")
    try:
        app()
    except InputError as error:
        sys.exit("\n".join(f"Error: {problem}" for problem in error.problems))
    except OSError as error:
        sys.exit(f"Error: {error}")
