"""What a reader takes away from the site: notebooks, data, and the address of the repository."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from mosbook.build import manifest

#: The site's folder of executed notebooks, and the branch that holds a copy of it for Colab.
NOTEBOOKS = "notebooks"


@dataclass(frozen=True)
class Repository:
    """Where the book's sources are published."""

    url: str

    @classmethod
    def given(cls) -> "Repository | None":
        """The address in MOSBOOK_REPOSITORY, if there is one."""
        url = os.environ.get("MOSBOOK_REPOSITORY", "").rstrip("/").removesuffix(".git")
        if url and not re.fullmatch(r"https://[\w.-]+(:\d+)?(/[\w.~-]+){2,}", url):
            raise ValueError(f"the repository {url!r} is not of the form https://HOST/OWNER/NAME")
        return cls(url) if url else None

    @property
    def requirement(self) -> str:
        """What pip installs: the very commit, where the build knows it."""
        return f"git+{self.url}" + (f"@{self._commit}" if self._commit else "")

    @property
    def faults(self) -> str:
        return f"{self.url}/issues/new"

    def launchers(self, document: str) -> dict[str, str]:
        """The addresses that open a notebook online. Colab reads from GitHub alone."""
        name, path = self.url.removeprefix("https://github.com/"), f"{document}.ipynb"
        home = f"git/{quote(self.url, safe='')}" if name == self.url else f"gh/{name}"
        colab = f"https://colab.research.google.com/github/{name}/blob/{NOTEBOOKS}/{path}"
        binder = f"https://mybinder.org/v2/{home}/{self._commit or 'HEAD'}?urlpath=lab/tree/{path}"
        return ({} if name == self.url else {"Colab": colab}) | {"Binder": binder}

    @property
    def _commit(self) -> str:
        commit = manifest.commit() or ""
        return "" if commit.endswith("-dirty") else commit


def installing(repository: Repository | None) -> str:
    """One sentence on how to get the package."""
    if repository:
        return f"Install the package with `pip install {repository.requirement}`."
    return "Install the package with `pip install .` in a copy of the book’s repository."


def toolbar(document: str, repository: Repository | None) -> str:
    """The buttons under the title of a notebook's page."""
    links = [f'<a href="site:{NOTEBOOKS}/{document}.ipynb" download>Download the notebook</a>']
    for name, url in (repository.launchers(document) if repository else {}).items():
        links.append(f'<a href="{url}">Open in {name}</a>')
    links.append('<a href="site:book/manual/install.html">Install</a>')
    return f'<p class="mb-toolbar">{" ".join(links)}</p>'


def _cleaned(notebook: dict[str, Any]) -> dict[str, Any]:
    """An executed notebook without its timings, and without what only the site reads."""
    for cell in notebook["cells"]:
        tags = cell["metadata"].get("tags")
        cell["metadata"] = {"tags": tags} if tags else {}
        for output in cell.get("outputs", ()):
            output.get("metadata", {}).pop("mosbook", None)
    kept = {key: notebook["metadata"][key] for key in ("kernelspec", "language_info")}
    return notebook | {"metadata": kept}


def download(executed: Path, repository: Repository | None) -> str:
    """An executed notebook as the site offers it, with how to run it."""
    notebook = _cleaned(json.loads(executed.read_bytes()))
    title, *cells = (
        cell
        for cell in notebook["cells"]
        if "injected-parameters" not in cell["metadata"].get("tags", ())
    )
    words = (
        f"*This notebook belongs to the book “MOSFET Models, Replicated”.* {installing(repository)}"
    )
    added: list[dict[str, Any]] = [
        {"cell_type": "markdown", "id": "install", "metadata": {}, "source": words}
    ]
    if repository:
        code = 'import sys\n\nif "google.colab" in sys.modules:\n'
        code += f"    %pip install -q {repository.requirement}"
        blank: dict[str, Any] = {"metadata": {}, "execution_count": None, "outputs": []}
        added.append({"cell_type": "code", "id": "colab", "source": code, **blank})
    return json.dumps(notebook | {"cells": [title, *added, *cells]}, indent=1, ensure_ascii=False)
