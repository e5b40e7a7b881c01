import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def _missing(what):
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing, and CI may not skip")
    pytest.skip(f"{what} is missing")


@pytest.fixture(scope="session")
def require():
    """Skip without the named program or package, except in CI, where its absence is a failure."""

    def check(name):
        if not (shutil.which(name) or importlib.util.find_spec(name)):
            _missing(name)

    return check


@pytest.fixture(scope="session")
def measured_data():
    """The folder of foundry measurements, named by MOSBOOK_DATA."""
    folder = os.environ.get("MOSBOOK_DATA")
    if not folder or not Path(folder).is_dir():
        _missing("the measured data (MOSBOOK_DATA)")
    return Path(folder)


class Copy:
    """A copy of the project that a test may edit and run."""

    def __init__(self, root):
        self.root = root

    def edit(self, name, old, new):
        path = self.root / name
        text = path.read_text(encoding="utf-8")
        assert old in text, f"{name} no longer has {old!r}"
        path.write_text(text.replace(old, new, 1), encoding="utf-8")

    def start(self, *words, module="mosbook", **options):
        outer = {name: value for name, value in os.environ.items() if name != "MOSBOOK_REPOSITORY"}
        env = {**outer, "PYTHONPATH": str(self.root / "lib"), **options.pop("env", {})}
        command = [sys.executable, *options.pop("options", ()), "-m", module, *map(str, words)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
        return subprocess.Popen(command, env=env, **{"cwd": self.root, **pipes, **options})

    def run(self, *words, fails=False, **options):
        process = self.start(*words, **options)
        output = process.communicate()[0]
        assert bool(process.returncode) == fails, output
        return output


@pytest.fixture
def copy_of_book(tmp_path):
    """The project in a folder with a space and Chinese characters in its name."""
    root = tmp_path / "晶体管 book"
    for name in ("lib", "book", "chapters", "record"):
        shutil.copytree(ROOT / name, root / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "_toc.yml", "CITATION.cff"):
        shutil.copy(ROOT / name, root)
    return Copy(root)


@pytest.fixture(scope="session")
def html():
    """The built site. Notebooks that have not run since they last changed are run now."""
    from mosbook.build import site

    return site.build(site.default_folder())
