"""The `mosbook` command."""

import os
import sys
import tempfile
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console
from rich.table import Table

from mosbook import __version__, book
from mosbook.build import excerpt, execute, site
from mosbook.build import verify as record
from mosbook.build.launch import BuildError
from mosbook.build.pdf import print_book
from mosbook.build.runs import Runs
from mosbook.commands import download, export, extract, fit
from mosbook.report import parameters, text
from mosbook.report.results import Results

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Names = Annotated[list[str] | None, typer.Argument(help="Notebooks; all of them if none is named.")]
Data = Annotated[Path | None, typer.Option(help="A local copy of the measured data.")]
Jobs = Annotated[int, typer.Option(min=0, help="Notebooks run at once; 0 is one to a core.")]
Out = Annotated[Path | None, typer.Option(help="The build folder.", show_default="_build")]


def _command(function: Callable[..., None], name: str | None = None, **options: Any) -> None:
    """Register a command whose expected failures end in a message, not a traceback."""

    @wraps(function)
    def guarded(*args: Any, **kwargs: Any) -> None:
        try:
            function(*args, **kwargs)
        except BrokenPipeError:
            raise
        except (ValueError, OSError, BuildError) as error:
            typer.echo(f"mosbook: {error}", err=True)
            raise typer.Exit(1) from None

    app.command(name, **options)(guarded)


def _version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"mosbook {__version__}")
        raise typer.Exit


@app.callback()
def main(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """MOSFET Models, Replicated: re-run, build and verify the book."""
    for stream in (sys.stdout, sys.stderr):  # units such as cm⁻³ must not stop an older console
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")


def _chosen(names: list[str] | None) -> list[book.Notebook]:
    return list(dict.fromkeys(map(book.notebook, names))) if names else book.notebooks()


def list_notebooks(names: Names = None) -> None:
    """List the notebooks, their figures, and their parameters with units and ranges."""
    console = Console(markup=False, highlight=False)
    for notebook in _chosen(names):
        console.rule(notebook.name, align="left")
        table = Table("parameter", "default", "allowed", "meaning", box=None, pad_edge=False)
        table.columns[0].no_wrap = True
        for p in parameters.declared(notebook.path).values():
            numbers = p.default if isinstance(p.default, list) else [p.default]
            default = ", ".join(f"{n:g}" for n in numbers) if p.limits else str(p.default)
            if p.name != "out_dir":
                table.add_row(p.name, default, p.allowed, p.meaning)
        console.print(table, "")
        for figure in Results.load(notebook.record).figures:
            caption = text.plain(figure.caption).split(". ")[0]
            line = f"{figure.label}  {figure.anchor}  {caption}"
            console.print(line, overflow="ellipsis", no_wrap=True)
        console.print()


def run(
    context: typer.Context,
    notebook: Annotated[str, typer.Argument(help="A name or number from `mosbook list`.")],
    file: Annotated[Path | None, typer.Option("--file", "-f", help="YAML parameters.")] = None,
    out: Annotated[Path | None, typer.Option(show_default="out/NOTEBOOK")] = None,
    figure: Annotated[str, typer.Option(help="Draw only this figure, such as 4.2.")] = "",
) -> None:
    """Run a notebook or one figure for your own device. Set each parameter with -p NAME VALUE."""
    chosen = book.notebook(notebook)
    given = execute.read_parameters(file) if file else {}
    words = context.args
    if len(words) % 3 or any(flag not in ("-p", "--parameters") for flag in words[::3]):
        raise ValueError(f"cannot read {' '.join(words)!r}: write -p NAME VALUE for each parameter")
    given |= dict(zip(words[1::3], words[2::3], strict=True))
    named = given.pop("out_dir", "")
    usual = Path("out", excerpt.figure(chosen, figure).anchor if figure else chosen.path.stem)
    folder = out or Path(named or usual).expanduser()
    with Console(stderr=True).status(f"running {chosen.name}"):
        results = execute.run(chosen, folder, given, figure)
    _summarise(results)
    if figure and not results.figures:
        raise ValueError(f"figure {figure} needs simulated or measured points that this run lacks")
    if figure:
        typer.echo(f"{results.figures[0].label}, its data and the notebook are in {folder}")
    else:
        typer.echo(f"{len(results.figures)} figures, their data and the notebook are in {folder}")


def _summarise(results: Results) -> None:
    if results.claims:
        device = "the book's device" if results.default_device else "your device, not the book's"
        typer.echo(f"Verdicts for {device}:")
    for claim in results.claims:
        grounds = f" ({', '.join(claim.grounds)})" if claim.grounds else ""
        typer.echo(f"  {claim.label}, {claim.word}{grounds}: {text.plain(claim.statement)}")
    for warning in results.warnings:
        typer.echo(f"Outside the model's range: {warning}")
    if any(item.left_out for item in results.figures):
        typer.echo("Simulated points are left out; add -p run_simulator true to solve for them.")


def build(
    resimulate: Annotated[
        bool, typer.Option("--resimulate", help="Solve every stored simulation afresh.")
    ] = False,
    data: Data = None,
    out: Out = None,
    jobs: Jobs = 0,
    repository: Annotated[
        str, typer.Option(help="The repository's address, for the site's links to it.")
    ] = "",
) -> None:
    """Run the notebooks that have changed and build the site."""
    if repository:
        os.environ["MOSBOOK_REPOSITORY"] = repository
    html = site.build(out or site.default_folder(), data=data, resimulate=resimulate, jobs=jobs)
    typer.echo(f"The book is at {html / 'index.html'}")


def pdf(data: Data = None, out: Out = None) -> None:
    """Build the site and print it to one PDF. Needs Chromium."""
    html = site.build(out or site.default_folder(), data=data)
    print_book(html, html.with_name("mosbook.pdf"))
    typer.echo(f"The PDF is at {html.with_name('mosbook.pdf')}")


def verify(
    names: Names = None,
    update: Annotated[bool, typer.Option("--update", help="Make the results the record.")] = False,
    keep: Annotated[Path | None, typer.Option(help="A new folder for the fresh results.")] = None,
    data: Data = None,
    jobs: Jobs = 0,
) -> None:
    """Recompute every figure, table and verdict, and compare them with the committed record."""
    if update and book.INSTALLED:
        raise ValueError("the record can be updated only in a checkout")
    if keep and keep.exists():
        raise ValueError(f"{keep} exists: --keep needs a new folder")
    notebooks, moved, items = _chosen(names), 0, 0
    with tempfile.TemporaryDirectory(prefix="mosbook-") as name:
        environment = {"MOSBOOK_CACHE": str(Path(name, "cache")), "MOSBOOK_VERIFYING": "1"}
        environment |= site.data_environment(data)
        runs = keep or Path(name, "runs")
        Runs(runs, environment).update(notebooks, jobs)
        for notebook in notebooks:
            fresh, kept = runs / notebook.name, notebook.record
            items += len(record.recorded(fresh).items())
            for line in record.differences(fresh, kept):
                typer.echo(f"{notebook.name}: {line}")
                moved += 1
            if update:
                record.update(fresh, kept)
    if update:
        from mosbook.build import tidy

        for notebook in notebooks:  # their prose quotes the record's numbers
            tidy.rewrite(notebook.path)
        typer.echo(f"The record is updated; {moved} differences. Review them: git diff record")
    elif moved:
        typer.echo(f"{moved} differences from the record. If they are meant, add --update.")
        raise typer.Exit(1)
    else:
        typer.echo(
            f"All {items} equations, figures, tables, verdicts and other items match the record."
        )


_command(list_notebooks, "list")
_command(run, context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
for function in (build, verify, pdf, extract.extract, fit.fit, export.export, download.download):
    _command(function)
