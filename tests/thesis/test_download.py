import hashlib
import http.server
import threading
import time

import pytest

from pvlib_irrig import InputError
from pvlib_irrig.thesis import download
from pvlib_irrig.thesis.download import obtain

CONTENT = b"twelve hours of sun\n"


@pytest.fixture
def pins(monkeypatch):
    """Pins of one file on a loopback server, by the way in which the server answers."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            if self.path == "/silent":
                return time.sleep(0.5)
            self.send_response(404 if self.path == "/gone" else 200)
            self.end_headers()
            self.wfile.write(CONTENT[:5] if self.path == "/partial" else CONTENT)

        def log_message(self, *_):
            pass

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("PVLIB_IRRIG_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    digest = hashlib.sha256(CONTENT).hexdigest()
    yield lambda way: {
        "a.mat": {"url": f"http://127.0.0.1:{server.server_port}/{way}", "sha256": digest}
    }
    server.shutdown()
    server.server_close()


def test_a_missing_file_is_downloaded_to_the_first_folder(pins, tmp_path):
    paths = obtain(pins("whole"), [tmp_path / "raw", tmp_path])
    assert paths == {"a.mat": tmp_path / "raw" / "a.mat"}
    assert paths["a.mat"].read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("way", "cause"), [("partial", "SHA-256"), ("gone", "failed"), ("silent", "Timeout")]
)
def test_a_bad_download_is_named_and_leaves_nothing(pins, tmp_path, monkeypatch, way, cause):
    monkeypatch.setattr(download, "TIMEOUT", 0.1 if way == "silent" else 5)
    with pytest.raises(InputError, match=rf"a\.mat.*{cause}"):
        obtain(pins(way), [tmp_path])
    assert not list(tmp_path.iterdir())


def test_a_corrupt_copy_is_named_and_passed_over(pins, tmp_path, capsys):
    for folder, content in ("first", b"bad"), ("second", CONTENT):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.mat").write_bytes(content)
    paths = obtain(pins("gone"), [tmp_path / "first", tmp_path / "second"])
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
