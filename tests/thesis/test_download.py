import hashlib
import http.server
import socket
import threading
from email.utils import formatdate
from types import SimpleNamespace

import pytest

from pvlib_irrig import InputError
from pvlib_irrig.thesis import download
from pvlib_irrig.thesis.download import gather, obtain

CONTENT = b"twelve hours of sun\n"


@pytest.fixture
def pauses(monkeypatch):
    """The waits between attempts, which are recorded and not waited for."""
    waits = []
    clock = SimpleNamespace(sleep=waits.append, time=lambda: 0)
    monkeypatch.setattr("urllib3.util.retry.time", clock)
    return waits


@pytest.fixture
def asked():
    return []


@pytest.fixture
def pins(monkeypatch, asked, pauses):
    """Pins of a file on a loopback server, by its answers in turn. The last answer is repeated."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            ways = self.path[1:].split(",")
            way, _, wait = ways[min(asked.count(self.path), len(ways) - 1)].partition("=")
            asked.append(self.path)
            if way == "silent":
                return self.rfile.read()  # until the client gives up
            self.send_response(int(way) if way.isdigit() else 200)
            if wait:
                self.send_header("Retry-After", formatdate(9) if wait == "date" else wait)
            if way != "partial":
                self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            short = way in ("partial", "cut", "stall")
            self.wfile.write(
                CONTENT[:5] if short else CONTENT.upper() if way == "other" else CONTENT
            )
            if way == "stall":
                self.rfile.read()

        def log_message(self, *_):
            pass

    monkeypatch.setattr(download, "TIMEOUT", 2)
    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("PVLIB_IRRIG_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    digest = hashlib.sha256(CONTENT).hexdigest()
    yield lambda way, name="a.mat": {
        name: {"url": f"http://127.0.0.1:{server.server_port}/{way}", "sha256": digest}
    }
    server.shutdown()
    server.server_close()


def test_a_missing_file_is_downloaded_to_the_first_folder(pins, tmp_path):
    paths = obtain(pins("whole"), [tmp_path / "raw", tmp_path])
    assert paths == {"a.mat": tmp_path / "raw" / "a.mat"}
    assert paths["a.mat"].read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("ways", "waits"),
    [
        ("503,500,502,whole", [2, 4]),
        ("429=7,whole", [7]),
        ("429=date,whole", [9]),
        ("429=soon,429=soon,whole", [2]),
        ("silent,stall,whole", []),
        ("cut,partial,whole", []),
    ],
)
def test_a_passing_fault_is_tried_again(pins, pauses, tmp_path, ways, waits):
    assert obtain(pins(ways), [tmp_path])["a.mat"].read_bytes() == CONTENT
    assert pauses == waits


@pytest.mark.parametrize(
    ("way", "cause", "attempts"),
    [
        ("partial", "SHA-256", 4),
        ("other", "SHA-256", 1),
        ("404", "HTTP 404 Not Found", 1),
        ("503", "HTTP 503 Service Unavailable", 4),
        ("429=3600", "HTTP 429.*3600 s", 1),
        ("500,500,500,silent", "Timeout", 4),
    ],
)
def test_a_bad_download_is_named_and_leaves_nothing(pins, asked, tmp_path, way, cause, attempts):
    with pytest.raises(InputError, match=rf"a\.mat.*{cause}"):
        obtain(pins(way), [tmp_path])
    assert len(asked) == attempts
    assert not list(tmp_path.iterdir())


def test_a_lost_file_does_not_cost_the_others(pins, tmp_path):
    paths, faults = gather(pins("404") | pins("500", "b") | pins("whole", "c"), [tmp_path])
    assert list(paths) == ["c"] and len(faults) == 2


@pytest.mark.parametrize(("way", "files_tried"), [("503", 2), ("429=3600", 1), ("404", 3)])
def test_a_failing_server_is_left_alone(pins, tmp_path, way, files_tried):
    _, faults = gather(pins(way, "a") | pins(way, "b") | pins(way, "c"), [tmp_path])
    assert len(faults) == files_tried


def test_a_server_that_cannot_be_reached_is_tried_once(pins, pauses, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        pin = {"url": f"http://127.0.0.1:{deaf.getsockname()[1]}/", "sha256": ""}
        paths, faults = gather(dict.fromkeys("abc", pin), [tmp_path])
    assert not paths and not pauses
    assert faults == ["the download of a failed (no connection: ConnectionError)"]


def test_a_corrupt_copy_is_named_and_passed_over(pins, tmp_path, capsys):
    for folder, content in ("first", b"bad"), ("second", CONTENT):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.mat").write_bytes(content)
    paths = obtain(pins("404"), [tmp_path / "first", tmp_path / "second"])
    assert paths["a.mat"].parent.name == "second"
    assert "first/a.mat is corrupt" in capsys.readouterr().err


def test_a_download_keeps_the_corrupt_copy_that_it_replaces(pins, tmp_path):
    (tmp_path / "a.mat").write_bytes(b"bad")
    assert obtain(pins("whole"), [tmp_path])["a.mat"].read_bytes() == CONTENT
    assert (tmp_path / "a.mat.corrupt").read_bytes() == b"bad"


def test_offline_forbids_the_download(pins, tmp_path, monkeypatch):
    monkeypatch.setenv("PVLIB_IRRIG_OFFLINE", "1")
    with pytest.raises(InputError, match="PVLIB_IRRIG_OFFLINE"):
        obtain(pins("whole"), [tmp_path])
