"""`python tests/tools/interface.py SITE` prints all that a release promises to keep, as JSON."""

import ast
import inspect
import json
import pkgutil
import re
import sys
from importlib import import_module
from pathlib import Path

import typer.main
from bs4 import BeautifulSoup

import mosbook
from mosbook import book
from mosbook.report import parameters


def arguments(thing):
    """Each argument of a function or class: `name`, `name=default`, or `*name` if keyword-only."""
    try:
        found = inspect.signature(thing, follow_wrapped=inspect.isfunction(thing)).parameters
    except (TypeError, ValueError):
        return None
    words = []
    for p in found.values():
        plain = isinstance(p.default, int | float | str | tuple | None)
        default = "" if p.default is p.empty else f"={p.default!r}" if plain else "=…"
        stars = {p.KEYWORD_ONLY: "*", p.VAR_POSITIONAL: "…", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        words.append(stars + p.name + default)
    return " ".join(word.replace(" ", "") for word in words)


def names():
    """The public names that each module defines, with the members of its classes."""
    found = {}
    for about in pkgutil.walk_packages(mosbook.__path__, "mosbook."):
        if about.name.endswith("__main__"):
            continue
        module = import_module(about.name)
        own = list(getattr(module, "__all__", ()))
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                own.append(node.name)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                parts = (part for part in ast.walk(node) if isinstance(part, ast.Name))
                own += [part.id for part in parts if isinstance(part.ctx, ast.Store)]
        here = found[about.name] = {}
        for name in (n for n in own if n[0] != "_" and hasattr(module, n)):
            thing = getattr(module, name)
            is_class = inspect.isclass(thing) and "mosbook" in str(thing.__module__)
            here[name] = arguments(thing) if is_class or inspect.isfunction(thing) else None
            bases = [b for b in thing.__mro__ if "mosbook" in b.__module__] if is_class else ()
            for member in sorted({m for base in bases for m in vars(base) if m[0] != "_"}):
                value = getattr(thing, member, None)
                here[f"{name}.{member}"] = (
                    arguments(value) if inspect.isroutine(value) and callable(value) else None
                )
    return found


def flags():
    commands = typer.main.get_command(import_module("mosbook.cli").app).commands
    return {
        name: sorted(flag for p in c.params for flag in p.opts if flag[0] == "-")
        for name, c in commands.items()
    }


def notebook_parameters():
    return {
        notebook.name: {
            p.name: {"default": p.default, "limits": p.limits, "options": p.options}
            for p in parameters.declared(notebook.path).values()
        }
        for notebook in book.notebooks()
    }


def anchors(site):
    """Each page's address with its anchors, less those that Sphinx only counts, and each file."""
    found = {}
    for path in sorted(site.rglob("*")):
        name = path.relative_to(site).as_posix()
        if name.startswith("results/") and path.is_file():
            found[name] = ""
        elif path.suffix == ".html" and name[0] != "_":
            article = BeautifulSoup(path.read_bytes(), "html.parser").select("article [id]")
            ids = {tag["id"] for tag in article if not re.fullmatch(r"id\d+|_.*", tag["id"])}
            found[name] = " ".join(sorted(ids))
    return found


if __name__ == "__main__":
    promised = {"names": names(), "flags": flags(), "parameters": notebook_parameters()}
    promised["anchors"] = anchors(Path(sys.argv[1]))
    stored = Path(mosbook.__file__).parent / "reference" / "stored"
    promised["simulations"] = sorted(path.name for path in stored.iterdir())
    print(json.dumps(promised, indent=1, ensure_ascii=False))
