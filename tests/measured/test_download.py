import hashlib
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import typer
from typer.testing import CliRunner

from mosbook.commands.download import download as command
from mosbook.measured.foundries import upstream

CONTENT = {"a/x~1 (2).mdm": b"first", "b/y.mdm": b"second"}
FILES = [
    upstream.Published(
        name, "owner/repo", "c0ffee", f"deep/{name}", hashlib.sha256(raw).hexdigest()
    )
    for name, raw in CONTENT.items()
]


REFUSALS = []  # the status and Retry-After of the next answers


@pytest.fixture
def waits(monkeypatch):
    asked = []
    monkeypatch.setattr(upstream, "sleep", asked.append)
    yield asked
    REFUSALS.clear()


@pytest.fixture
def server(tmp_path, monkeypatch):
    """A loopback server in place of the real host. Yields its folder and the requests it got."""
    root, requests = tmp_path / "served/owner/repo/c0ffee/deep", []
    for name, raw in CONTENT.items():
        (root / name).parent.mkdir(parents=True)
        (root / name).write_bytes(raw)

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if not REFUSALS:
                return super().do_GET()
            status, wait = REFUSALS.pop(0)
            if status:  # else the connection just closes
                self.send_response(status)
                self.send_header("Retry-After", wait)
                self.end_headers()

        def log_message(self, *_):
            requests.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=root.parents[3])) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(upstream, "HOST", f"http://127.0.0.1:{http.server_port}")
        monkeypatch.setattr(upstream, "published", lambda: FILES)
        yield root, requests
        http.shutdown()


def download(folder, *options):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, [str(folder), *options])


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def test_downloads_once_and_mends_a_damaged_copy(server, tmp_path):
    folder = tmp_path / "data"
    assert "2 downloaded" in download(folder).output
    assert "2 kept" in download(folder).output and len(server[1]) == 2
    (folder / "b/y.mdm").write_bytes(b"sec")
    assert "was replaced" in download(folder, "--mirror", upstream.HOST + "/").output
    assert contents(folder) == CONTENT


@pytest.mark.parametrize(("served", "message"), [(b"other", "recorded hash"), (None, "status 404")])
def test_a_wrong_or_missing_file_leaves_nothing_behind(server, tmp_path, served, message):
    path = server[0] / "b/y.mdm"
    path.write_bytes(served) if served else path.unlink()
    assert message in str(download(tmp_path / "data").exception)
    assert contents(tmp_path / "data") == {"a/x~1 (2).mdm": b"first"}


def test_a_busy_server_is_asked_again_when_it_says(server, waits, tmp_path):
    REFUSALS.extend([(429, "7"), (503, ""), (None, ""), (429, "86400")])
    assert "2 downloaded" in download(tmp_path / "data").output
    assert waits == [7, 2, 4, 60] and contents(tmp_path / "data") == CONTENT


@pytest.mark.parametrize(("status", "requests"), [(429, 5), (403, 1)])
def test_the_attempts_are_bounded(server, waits, tmp_path, status, requests):
    REFUSALS.extend([(status, "1")] * 20)
    assert f"status {status}" in str(download(tmp_path / "data").exception)
    assert len(server[1]) == requests == len(waits) + 1


def test_every_file_is_pinned_to_a_commit_and_a_hash():
    files = upstream.published()
    assert len({entry.file for entry in files}) == len(files) > 100
    assert all(re.fullmatch(r"[0-9a-f]{40} [0-9a-f]{64}", f"{e.commit} {e.sha256}") for e in files)


def test_the_hashes_are_those_of_the_local_copy(measured_data):
    for entry in upstream.published():
        assert hashlib.sha256((measured_data / entry.file).read_bytes()).hexdigest() == entry.sha256
