import json
import shutil
from pathlib import Path

import pytest

from mosbook.build import verify
from mosbook.build.generated import Generated
from mosbook.report.results import Results

# Written by version 0.1.0. Later versions must go on reading it: never regenerate it.
FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.fixture
def changed(tmp_path):
    def change(name, old, new):
        run = shutil.copytree(FORMAT_1, tmp_path / "run")
        text = (run / name).read_text(encoding="utf-8")
        assert old in text
        (run / name).write_text(text.replace(old, new), encoding="utf-8")
        return run

    return change


def test_format_1_opens_whole():
    stored = json.loads((FORMAT_1 / "results.json").read_bytes())
    assert Results.load(FORMAT_1).model_dump(mode="json") == stored


@pytest.mark.parametrize(
    ("name", "old", "new", "report"),
    [
        ("fig-7-1.csv", "1,2,1e-20", "1,2.2,1e-20", "1 of 2 points moved, by up to 10 %"),
        ("fig-7-1.csv", "1e-20", "2e-20", "by up to 100 % (1e-20 became 2e-20)"),
        ("fig-7-1.csv", "1,2,", "1,nan,", "2 became nan"),
        ("fig-7-1.csv", "1,2,1e-20\n", "", "2 points became 1"),
        ("fig-7-1.csv", "(A)", "(mA)", "is now called"),
        (
            "results.json",
            '"reproduced"',
            '"not reproduced"',
            "'reproduced' became 'not reproduced'",
        ),
        ("results.json", '"C": 4.0', '"C": 4.004', "values, C: 4 became 4.004 (+0.1 %)"),
        ("results.json", '"fraction": 0.5', '"fraction": 0.6', "share, fraction"),
        ("results.json", "1.23 V", "1.25 V", "'1.23 V' became '1.25 V'"),
        ("results.json", "claim-7-a", "claim-7-b", "[claim-7-a] is gone"),
        ("results.json", '"own": false', '"own": true', "own: False became True"),
        ("results.json", "It is small", "It is large", "statement"),
        ("results.json", "C = 2", "C = 3", "tex"),
    ],
)
def test_a_change_is_reported_with_its_size(changed, name, old, new, report):
    assert report in "\n".join(verify.differences(changed(name, old, new), FORMAT_1))


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("fig-7-1.csv", "0,0,1", "0,1e-16,1.000001"),
        ("results.json", '"C": 4.0', '"C": 4.000001'),
        ("results.json", "1.23 V", "1.24 V"),
    ],
)
def test_round_off_is_not_reported(changed, name, old, new):
    assert not list(verify.differences(changed(name, old, new), FORMAT_1))


def test_another_device_enters_neither_the_record_nor_the_scorecard(changed, tmp_path):
    run = changed("results.json", '"default_device": true', '"default_device": false')
    with pytest.raises(ValueError, match="another device"):
        verify.update(run, tmp_path / "record")
    with pytest.raises(ValueError, match="another device"):
        Generated({"7": Results.load(run)})


@pytest.mark.parametrize(
    ("new", "cause"), [('"format": 3', "needs a newer mosbook"), ('"format', "is damaged")]
)
def test_unreadable_results_name_the_cause(changed, new, cause):
    with pytest.raises(ValueError, match=cause):
        Results.load(changed("results.json", '"format": 1', new))


def test_the_record_changes_only_on_request(small_book):
    assert "no record" in small_book.run("verify", "7", fails=True)
    small_book.run("verify", "7", "--update")
    assert "All 3 " in small_book.run("verify", "7")
    small_book.edit("chapters/7-oxide.ipynb", "split = [1, 1]", "split = [2, 1]")
    assert "another device" in small_book.run("build", fails=True)
    small_book.edit("lib/mosbook/constants.py", "3.9 * eps_0", "3.939 * eps_0")
    report = small_book.run("verify", "7", fails=True)
    assert "(+1 %)" in report
    assert "parameters, split 1: 1 became 2" in report
