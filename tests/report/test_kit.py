import csv
import io

import nbformat
import numpy as np
import pytest
from matplotlib.colors import LogNorm

from mosbook import book
from mosbook.equations.symbols import L, x
from mosbook.report import Axis, Page, Slider, number, parameters, plotted, style, subplots, text
from mosbook.report.sample import Sample


@pytest.fixture
def page():
    path = book.notebook("4").path
    return Page("4", {name: p.default for name, p in parameters.declared(path).items()})


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a_nm = 2 * b  # a | 1 to 9 | assumed: x", "not a literal"),
        ("a_nm = 2  # a when b = 1 | 1 to 9 | assumed: x", "equals sign"),
        ("a_nm = 2  # a | 1 to 9", "origin"),
        ("a_nm = 2  # a | small | assumed: x", "low to high"),
        ("a_nm = 2", "not of the form"),
    ],
)
def test_a_faulty_parameters_cell_is_refused(tmp_path, line, cause):
    cell = nbformat.v4.new_code_cell(line, metadata={"tags": ["parameters"]})
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "a.ipynb")
    with pytest.raises(ValueError, match=cause):
        parameters.declared(tmp_path / "a.ipynb")


@pytest.mark.parametrize("typed", ["[1, 2,3]", "1,2,3", "1:2:3", "1 2 3", ["1", 2, "3e0"]])
def test_a_list_may_be_typed_in_the_usual_ways(typed):
    assert parameters.Parameter("s", [1, 1, 1], "", (1, 9)).read(typed) == [1, 2, 3]


@pytest.mark.parametrize(
    ("value", "expected"),
    [(1.3e-11, "1.3 × 10⁻¹¹"), (-0.25, "−0.25"), (1e17, "10¹⁷"), (999.96, "1000"), (-0.0, "0")],
)
def test_numbers(value, expected):
    assert number(value).replace("\u00a0", " ") == expected


def test_bars_in_a_table_cell_do_not_split_it():
    assert text.table([{"a": "$|V|$ or |V|"}]).endswith(r"| $\vert V\vert $ or \|V\| |")


def test_the_csv_holds_what_was_drawn_with_its_units():
    fig, (a, b) = subplots(1, 2)
    a.semilogy([1, 2], [3, 4], label=r"$\lambda$")
    a.plot([1, 2], [5, 6], label="same x")
    a.axhline(9)
    a.set(xlabel="$V_{GS}$ (V)", ylabel="$I$ (A)")
    fig.colorbar(b.pcolormesh([0, 2], [5, 7], [[1, 2], [3, 4]], norm=LogNorm()), label="n (cm⁻³)")
    b.set(xlabel="x (nm)", ylabel="y (nm)")
    columns = plotted.columns(fig)
    assert [column.log for column in columns] == [False, True, True, False, False, True]
    assert list(zip(*csv.reader(io.StringIO(plotted.as_csv(columns))), strict=True)) == [
        ("panel 1, λ: V_GS (V)", "1", "2", "", ""),
        ("panel 1, λ: I (A)", "3", "4", "", ""),
        ("panel 1, same x: I (A)", "5", "6", "", ""),
        ("panel 2, series 1: x (nm)", "0", "2", "0", "2"),
        ("panel 2, series 1: y (nm)", "5", "5", "7", "7"),
        ("panel 2, series 1: n (cm⁻³)", "1", "2", "3", "4"),
    ]


def test_data_on_an_unlabelled_axis_is_refused():
    fig, ax = subplots()
    ax.plot([1, 2])
    with pytest.raises(ValueError, match="no label"):
        plotted.columns(fig)


def test_a_figure_drawn_twice_has_the_same_bytes():
    def draw():
        fig, ax = subplots()
        ax.plot([1, 2], "o-")
        return style.render(fig)

    assert draw() == draw()


def test_rounding_noise_in_the_layout_leaves_a_figure_the_same():
    def draw(noise):
        fig, ax = subplots(layout=None)
        ax.set_position((0.2 + noise, 0.2, 0.7, 0.7))
        ax.plot([1, 2])
        return style.render(fig)

    assert draw(0) == draw(1e-15) != draw(1e-2)


@pytest.mark.parametrize(
    ("holds", "corrected", "verdict"),
    [
        (np.True_, False, "reproduced"),
        (False, True, "reproduced after correction"),
        (False, False, "not reproduced"),
        (False, None, "not reproduced"),
        (None, None, "not testable"),
    ],
)
def test_verdicts(page, holds, corrected, verdict):
    page.claim("a", "A.", holds=holds, corrected=corrected, evidence="")
    assert page.results.claims[0].verdict == verdict


def test_a_misspelling_in_an_edited_parameters_cell_fails(page):
    namespace = {name: p.default for name, p in page.parameters.items()}
    with pytest.raises(ValueError, match="Did you mean L_nm"):
        Page("4", namespace | {"L": 40, "_ih": ["", 'L_nm = 60\nout_dir = ""\nL = 40']})


def test_a_number_is_not_a_verdict(page):
    with pytest.raises(TypeError, match="truth values"):
        page.claim("a", "A.", holds=0.3, evidence="")


def test_a_sample_is_even_in_the_logarithm_of_a_wide_range():
    sample = Sample({"N": (1e15, 1e19), "L": (20, 40)}, 2000)
    assert sample.share(sample.N < 1e16).fraction == pytest.approx(0.25, abs=0.03)
    assert sample.share(sample.L < 25).fraction == pytest.approx(0.25, abs=0.03)


def test_a_live_figure_that_disagrees_with_the_model_is_refused(page):
    with pytest.raises(ValueError, match="disagree with the model"):
        page.live(
            "a",
            caption="",
            alt="",
            x=Axis(x, "x", 0, 1),
            y=Axis(None, "y", 0, 1, scale=1e-7),
            sliders=[Slider("L_nm", L, 30, 90)],
            curves={"a": x * L},
            python=lambda x, L: {"a": x * L * (1 + 1e-7)},
        )
