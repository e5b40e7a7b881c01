"""`python -m mosbook` is the `mosbook` command."""

from mosbook.commands.app import app

app(prog_name="mosbook")
