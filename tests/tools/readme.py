"""`python tests/tools/readme.py` renews the README's figures and the cover from the record."""

import hashlib
import re
import tempfile
from pathlib import Path

from mosbook import book
from mosbook.build import execute
from mosbook.build.generated import Generated
from mosbook.report import number, percent
from mosbook.report.results import Results

README, COVER = book.ROOT / "README.md", book.ROOT / "book" / "_static" / "cover.svg"
CHAPTER, FIGURE = book.notebook("4"), "fig-4-transport"
BLOCK = re.compile(r"(?s)(?<=<!-- from the record -->\n).*(?=<!-- end -->)")


def results():
    """The README's section of results."""
    runs = {notebook.number: Results.load(notebook.record) for notebook in book.notebooks()}
    values = {claim.anchor: claim.values for run in runs.values() for claim in run.claims}
    ours, paper = values["claim-4-scattering"], values["claim-4-paper-real"]
    process, unseen = values["claim-c-whole-process"], values["claim-2-improved-unseen"]
    gate = values["claim-b-tunnelling-size"]

    def span(low, high):
        return f"{number(low, digits=2)} to {number(high, digits=2)}"

    return f"""{Generated(runs).bases()}

- A short double gate at constant mobility would exceed the ballistic limit. With scattering and no fitted constant, our model gives
  {span(ours["least"], ours["most"])} times a Boltzmann solver's leakage on random devices with the paper's metals. The paper's formula gives
  {span(paper["least"], paper["most"])} times it at 60 nm, where two of its errors cancel.
- Our threshold of the strained pMOSFET is within {number(1e3 * unseen["median_V"], "mV", 2)} of simulation in the median on random devices, and {number(1e3 * unseen["largest_V"], "mV", 2)} at worst.
- With nothing fitted to it, our tunnelling current is {span(gate["least ratio"], gate["largest ratio"])} times that measured on a foundry's 10 µm transistor.
- One set of parameters follows ten lengths of that foundry's process to {percent(process["nMOS, all"])} (n) and {percent(process["pMOS, all"])} (p), and exports to ngspice
  and Verilog-A.
""".replace("\u00a0", " ")


def seal():
    """The line by which the cover names the recorded data that it was drawn from."""
    data = (CHAPTER.record / f"{FIGURE}.csv").read_bytes()
    return f"<!-- {FIGURE}.csv {hashlib.sha256(data).hexdigest()} -->\n".encode()


if __name__ == "__main__":
    README.write_text(BLOCK.sub(lambda _: results(), README.read_text("utf-8")), "utf-8")
    with tempfile.TemporaryDirectory() as folder:
        execute.run(CHAPTER, Path(folder), {}, FIGURE)
        COVER.write_bytes(Path(folder, f"{FIGURE}.svg").read_bytes() + seal())
