import dataclasses
from pathlib import Path

import numpy as np
import pytest

import mosbook
from mosbook import BallisticMosfet, Mosfet
from mosbook.models import saved

FROZEN = Path(__file__).parent / "fixtures" / "format-1.json"


@pytest.mark.parametrize("name", mosbook.__all__)
def test_every_device_survives_exactly(name, tmp_path):
    device = getattr(mosbook, name)()
    first = dataclasses.fields(device)[0].name
    for index, factor in enumerate((np.pi / 3, np.array([[1.0], [1.1]]))):
        changed = device.replace(**{first: getattr(device, first) * factor})
        changed.save(tmp_path / f"{index}.json")
        loaded = type(device).load(tmp_path / f"{index}.json")
        np.testing.assert_equal(dataclasses.asdict(loaded), dataclasses.asdict(changed))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_still_loads(tmp_path, encoding):
    (tmp_path / "old.json").write_text(FROZEN.read_text("utf-8"), encoding)
    device = Mosfet.load(tmp_path / "old.json")
    assert (device.channel, device.variant, device.v_sat) == ("p", "improved", None)
    assert (device.N_A, device.t_ox, device.W, device.mu) == (4e23, 2.5e-9, 2e-5, 0.008)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 2', "format 2 is newer.*upgrade"),
        ('"version": 1', '"version": "1"', "damaged"),
        ("mosbook-device", "other", "not a saved device"),
        ('"Mosfet"', '"reference"', "model 'reference' is not one of"),
        ('"parameters"', '"values"', "no parameters"),
        ('"theta"', '"teta"', "no parameter 'teta'"),
        ('"theta"', '"mu"', "'mu' is given twice"),
        ("2.5e-09", "2.5", "t_ox = 2.5 m is out of range"),
        ("2.5e-09", "NaN", "t_ox = nan"),
        ("2.5e-09", "{}", "t_ox = {} is not a number"),
        ("2.5e-09,", "2.5e-", "line 8: the file is damaged"),
    ],
)
def test_a_damaged_or_newer_file_is_explained(tmp_path, old, new, message):
    (tmp_path / "bad.json").write_text(FROZEN.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(ValueError, match=rf"bad\.json.*{message}"):
        saved.load(tmp_path / "bad.json")


def test_another_model_is_refused_and_a_missing_parameter_is_announced(tmp_path):
    with pytest.raises(ValueError, match="holds a Mosfet, not a BallisticMosfet"):
        BallisticMosfet.load(FROZEN)
    text = FROZEN.read_text("utf-8").replace('"theta": 0.25,', "")
    (tmp_path / "part.json").write_text(text, "utf-8")
    with pytest.warns(UserWarning, match="lacks .*theta"):
        assert Mosfet.load(tmp_path / "part.json").theta == 0


def test_a_file_is_replaced_only_on_request_and_only_whole(tmp_path, monkeypatch):
    path = tmp_path / "mine.json"
    path.write_text("precious")
    with pytest.raises(FileExistsError, match="exists"):
        Mosfet().save(path)

    def full_disk(self, content):
        self.write_text("half")
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(Path, "write_bytes", full_disk)
        Mosfet().save(path, overwrite=True)
    assert [p.read_text() for p in tmp_path.iterdir()] == ["precious"]
    Mosfet(L=2e-6).save(path, overwrite=True)
    assert Mosfet.load(path).L == 2e-6
