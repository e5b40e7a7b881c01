import pytest

from mosbook.measured.foundries import summary
from mosbook.measured.foundries.study import Study


def leaves(value, place=""):
    if not isinstance(value, dict | list):
        return {place: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {k: v for key, item in items for k, v in leaves(item, f"{place}/{key}").items()}


def test_the_shipped_summary_is_what_the_files_give(measured_data):
    fresh, shipped = summary.computed(Study(measured_data)), summary.recorded()
    advice = "if the change is meant: python -m mosbook.measured.foundries.summary FOLDER"
    assert fresh.keys() == shipped.keys(), advice
    for part in fresh:
        tolerance = 2e-5 if part == "transistors" else 5e-3  # the rest comes from an optimiser
        expected = {
            place: pytest.approx(value, rel=tolerance, abs=0) if isinstance(value, float) else value
            for place, value in leaves(shipped[part]).items()
        }
        assert leaves(fresh[part]) == expected, advice


def test_rewriting_keeps_every_byte(tmp_path, monkeypatch):
    shipped, text = summary.recorded(), summary.PATH.read_text("utf-8")
    monkeypatch.setattr(summary, "PATH", tmp_path / "summary.json")
    summary.record(shipped)
    assert summary.PATH.read_text("utf-8") == text


def test_a_folder_without_the_files_gives_the_command(tmp_path):
    with pytest.raises(FileNotFoundError, match="mosbook download"):
        Study(tmp_path)
