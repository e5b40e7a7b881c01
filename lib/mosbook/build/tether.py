"""`python -m mosbook.build.tether SCRATCH ARGUMENTS...` is papermill, tied to its caller's life.

The caller holds our standard input open. When that ends, however the caller died, so do the kernel
and its children, and the folders that they worked in.
"""

import os
import shutil
import sys
import threading
from contextlib import suppress
from pathlib import Path

#: How the name of a folder begins that holds a run until it has succeeded.
DRAFT = ".running-"


def _watch(scratch: str) -> None:
    os.read(0, 1)
    import psutil

    children = psutil.Process().children(recursive=True)
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    psutil.wait_procs(children, timeout=2)
    shutil.rmtree(scratch, ignore_errors=True)
    if Path.cwd().name.startswith(DRAFT):
        shutil.rmtree(Path.cwd(), ignore_errors=True)
    os._exit(1)


if __name__ == "__main__":
    threading.Thread(target=_watch, args=[sys.argv[1]], daemon=True).start()
    from papermill.cli import papermill

    papermill(sys.argv[2:])
