"""`mosbook extract`. It imports what it needs only when it runs."""

import dataclasses
import json
from pathlib import Path
from typing import Annotated

import typer

from mosbook.commands import options, outputs


def extract(
    files: options.Files,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, in SI units.")] = False,
    width_um: options.Width = None,
    length_um: options.Length = None,
    temperature: options.Temperature = None,
    vds: options.Drain = None,
    vdd: Annotated[float | None, typer.Option(help="Supply in V for on and off currents.")] = None,
    floor: options.Floor = None,
    columns: options.Columns = None,
    source_voltage: options.Source = None,
    sheet: options.Sheet = None,
    plot: Annotated[
        bool, typer.Option("--plot", help="Draw each curve with what was read from it.")
    ] = False,
    out: Annotated[
        Path | None, typer.Option(help="File for the plot. Default: extract.png, extract-2.png...")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace an earlier plot.")
    ] = False,
    rows: options.Rows = None,
) -> None:
    """Extract threshold, swing, DIBL, g_m, on and off currents, body factor and oxide thickness."""
    from mosbook.commands import terminal
    from mosbook.measured import extraction

    how = width_um, length_um, temperature, vds, columns, source_voltage, sheet, rows
    picture = outputs.targets(out, overwrite, files, "extract", ".png")[0] if plot or out else None
    read, results, failures = [], [], []
    for path in files:
        try:
            data = options.read(path, *how)
        except (ValueError, OSError) as error:  # one bad file must not cost the others' results
            failures.append(str(error))
        else:
            read.append(data)
            results.append(extraction.extract(data, floor=floor, V_DD=vdd))
    if as_json and results:
        typer.echo(json.dumps([dataclasses.asdict(result) for result in results], indent=2))
    elif results:
        terminal.show_extractions(results)
    for result in results:
        for note in result.notes:
            typer.echo(f"{result.file}: {note}", err=True)
    if picture and results:
        from mosbook.commands import extract_plot
        from mosbook.files import write

        write(picture, extract_plot.picture(read, floor), overwrite=overwrite)
        most = extract_plot.MOST_FILES
        part = f", with the first {most} files" if len(read) > most else ""
        typer.echo(f"Saved {picture}{part}", err=True)
    if failures:
        *others, last = dict.fromkeys(failures)
        for failure in others:
            typer.echo(failure, err=True)
        raise ValueError(last)
