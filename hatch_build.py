"""Put the book's sources and their commit into the wheel, so that it can build the book."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BOOK = ("_config.yml", "_toc.yml", "CITATION.cff", "book", "chapters", "record", "COMMIT")


class Hook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # which reads the book from the checkout
            return
        root, include = Path(self.root), build_data["force_include"]
        prefix = "mosbook/_book/" if self.target_name == "wheel" else ""
        if prefix:
            include |= {str(root / name): prefix + name for name in BOOK if (root / name).exists()}
        if (root / ".git").exists():
            command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
            try:
                described = subprocess.check_output(command, cwd=root, stderr=subprocess.DEVNULL)
            except (OSError, subprocess.CalledProcessError):
                self.app.display_warning("git does not name the commit, so the wheel names none")
                return
            self._scratch = tempfile.TemporaryDirectory()
            commit = Path(self._scratch.name, "COMMIT")
            commit.write_bytes(described)
            include[str(commit)] = prefix + commit.name
