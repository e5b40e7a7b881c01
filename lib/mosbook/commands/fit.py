"""`mosbook fit`. It imports what it needs only when it runs."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mosbook.commands import options, outputs
from mosbook.units import nm, um

if TYPE_CHECKING:
    from mosbook.measured.calibration import Calibration, Progress


class Model(StrEnum):
    """The models that can be fitted."""

    mosfet = "mosfet"
    ballistic = "ballistic"


class Variant(StrEnum):
    """Our model of a whole process, our better one of the source's kind, or the source's own."""

    process = "process"
    improved = "improved"
    corrected = "corrected"


@contextmanager
def _progress() -> Iterator["Progress"]:
    """A line that shows the error as it falls; in a log, a line for each stage."""
    from rich.console import Console

    console, stages = Console(stderr=True), set()
    with console.status("Fitting") as status:

        def show(stage: str, error: float) -> None:
            status.update(f"Fitting, {stage}: mean error {100 * error:.1f} %")
            if not console.is_terminal and stage not in stages:
                typer.echo(f"Fitting, {stage}", err=True)
            stages.add(stage)

        yield show


def show_calibration(result: "Calibration") -> None:
    """The fitted parameters with their uncertainties, then the errors."""
    from mosbook.commands.terminal import labels, plain_console, print_table

    console, fit, points = plain_console(), result.fit, result.points
    units = {f.name: f.metadata.get("unit", "") for f in dataclasses.fields(result.device)}
    flags = {
        "physical": result.physical,
        "undetermined": fit.undetermined,
        "at a bound": fit.at_bound,
    }
    rows = []
    for name, value in fit.values.items():
        spread, remark = fit.uncertainty[name], [flag for flag in flags if name in flags[flag]]
        value = 0 if abs(value) < 1e-6 * spread else value
        rows.append([name, f"{value:.4g}", f"{spread:.1g}", units[name], ", ".join(remark)])
    console.print(f'{type(result.device).__name__}, variant "{result.device.variant}"')
    print_table(console, ["parameter", "value", "+/-", "unit", ""], rows)
    if result.device.variant == "process":
        console.print(
            "A value that is not marked physical also absorbs misfit: it serves the curves, and "
            "is no measurement of what it names."
        )

    def cell(mask: object) -> str:
        error = result.error(mask)
        return "-" if error is None else f"{100 * error:.1f} %"

    groups = {"all": points.file >= 0, "above threshold": points.above}
    if len(sizes := sorted(set(zip(points.W, points.L, strict=True)))) > 1:
        for W, L in sizes:
            groups[f"W/L = {W / um:g}/{L / um:g} um"] = (points.W == W) & (points.L == L)
    if len(result.files) > 1:
        names = labels([data.path for data in result.files])
        groups |= {name: points.file == i for i, name in enumerate(names)}
    rows = [
        [name, str(mask.sum()), cell(mask & ~points.left_out), cell(mask & points.left_out)]
        for name, mask in groups.items()
    ]
    console.print(
        "\nMean of |model/measured - 1|. Every third gate voltage was left out of the fit."
    )
    print_table(console, ["", "points", "fitted", "left out"], rows)
    console.print()


def fit(
    files: options.Files,
    model: Annotated[Model, typer.Option(help="Chapter 1's or chapter 5's.")] = Model.mosfet,
    variant: Annotated[
        Variant | None, typer.Option(help="Default: process for mosfet, improved for ballistic.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="File for the parameters. Default: fit.json, fit-2.json...")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace earlier files.")] = False,
    above_threshold: Annotated[
        bool, typer.Option("--above-threshold", help="Use no subthreshold points.")
    ] = False,
    t_ox_nm: Annotated[float | None, typer.Option(help="Oxide thickness in nm.")] = None,
    width_um: options.Width = None,
    length_um: options.Length = None,
    temperature: options.Temperature = None,
    vds: options.Drain = None,
    floor: options.Floor = None,
    columns: options.Columns = None,
    source_voltage: options.Source = None,
    sheet: options.Sheet = None,
    rows: options.Rows = None,
    dl_nm: Annotated[
        float | None, typer.Option(help="Drawn length less the channel's in nm, if it is known.")
    ] = None,
) -> None:
    """Fit a model to drain currents, test it on biases left out, and save it with a plot."""
    from mosbook.commands import fit_plot
    from mosbook.files import write
    from mosbook.measured import calibration
    from mosbook.models import saved

    out, picture = outputs.targets(out, overwrite, files, "fit", ".json", ".png")
    how = width_um, length_um, temperature, vds, columns, source_voltage, sheet, rows
    data = [options.read(path, *how) for path in files]
    for note in (f"{file.path}: {note}" for file in data for note in file.notes):
        typer.echo(note, err=True)
    variant = variant or (Variant.process if model is Model.mosfet else Variant.improved)
    with _progress() as progress:
        result = calibration.calibrate(
            data,
            model.value,
            variant=variant.value,
            t_ox=t_ox_nm and t_ox_nm * nm,
            dL=dl_nm and dl_nm * nm,
            floor=floor,
            above_threshold=above_threshold,
            progress=progress,
        )
    show_calibration(result)
    for note in result.notes:
        typer.echo(f"Note: {note}.", err=True)
    saved.save(result.device, out, about=result.about(), overwrite=overwrite)
    name = type(result.device).__name__
    typer.echo(f"Saved {out}: load it with mosbook.{name}.load({str(out)!r})")
    write(picture, fit_plot.picture(result), overwrite=overwrite)
    typer.echo(f"Saved {picture}: the model over the data, with the residuals")
