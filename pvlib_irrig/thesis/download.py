"""Find pinned files on disk or download them, and trust none without its SHA-256."""

import hashlib
import os
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from urllib.parse import urlsplit

import urllib3
from urllib3.exceptions import InvalidHeader, ProtocolError, ReadTimeoutError

from pvlib_irrig._files import atomic
from pvlib_irrig.errors import InputError

TIMEOUT = 5.0  # seconds without an answer
_ATTEMPTS = 4
_LONGEST_PAUSE = 60.0  # seconds; a server that asks for more is not tried again
_Pins = Mapping[str, Mapping[str, str]]  # each name's "url" and "sha256"


class UnavailableError(InputError):
    """A pinned file is neither on disk nor to be downloaded."""


class _DownloadError(InputError):
    """A failed download. After two `strikes`, its server is not asked for other files."""

    def __init__(self, cause: str, strikes: int = 0) -> None:
        super().__init__(cause)
        self.strikes = strikes


class _CutError(_DownloadError):
    """The body stopped before its end, so another attempt may bring all of it."""


class _Retry(urllib3.Retry):
    """Obeys a server that asks for a pause, but gives up rather than wait long."""

    def get_retry_after(self, response: urllib3.BaseHTTPResponse) -> float | None:
        try:
            pause = super().get_retry_after(response)
        except InvalidHeader:
            return None
        if pause:
            status = f"HTTP {response.status} {response.reason}"
            cause = f"{status}, with a request to wait {pause:.0f} s"
            if pause > _LONGEST_PAUSE:
                raise _DownloadError(cause, strikes=2)
            print(f"  {cause}", file=sys.stderr)
        return pause


_RETRY = _Retry(
    total=_ATTEMPTS - 1,
    connect=0,  # with no network, one attempt is enough
    other=0,
    status_forcelist=(408, 429, *range(500, 600)),
    backoff_factor=1,  # pauses of 0, 2 and 4 s
    raise_on_status=False,
)


def obtain(pins: _Pins, folders: Sequence[Path], download: bool = True) -> dict[str, Path]:
    """The path of a true copy of every file, or else an `UnavailableError`."""
    paths, faults = gather(pins, folders, download)
    left = [name for name in pins if name not in paths]
    if left:
        lacking = ", ".join(left[:3])
        if len(left) > 3:
            lacking += f" and {len(left) - 3} more"
        raise UnavailableError("; ".join([f"no true copy of {lacking}", *faults]))
    for fault in faults:
        print(f"note: {fault}", file=sys.stderr)
    return paths


def gather(
    pins: _Pins, folders: Sequence[Path], download: bool = True
) -> tuple[dict[str, Path], list[str]]:
    """The path of each file of which a true copy can be had, and what went wrong.

    Downloads go to the first folder. A copy that fails its checksum is passed over; a download
    that replaces it leaves it beside as NAME.corrupt.
    """
    paths: dict[str, Path] = {}
    faults = []
    for name, pin in pins.items():
        for path in (folder / name for folder in folders):
            if path.is_file() and sha256(path) == pin["sha256"]:
                paths[name] = path
                break
            if path.exists():
                faults.append(f"{path} is corrupt or partial (wrong SHA-256) and is not used")
    missing = [name for name in pins if name not in paths]
    if missing and not download:
        return paths, [*faults, "no download was tried"]
    if missing and os.environ.get("PVLIB_IRRIG_OFFLINE", "") not in ("", "0"):
        return paths, [*faults, "PVLIB_IRRIG_OFFLINE forbids downloads"]
    failures: Counter[str] = Counter()
    for name in missing:
        host = urlsplit(pins[name]["url"]).netloc
        if failures[host] >= 2:
            continue
        try:
            paths[name] = _download(pins[name], folders[0] / name)
        except InputError as error:
            faults.append(f"the download of {name} failed ({error})")
            failures[host] += getattr(error, "strikes", 0)
    return paths, faults


def sha256(path: Path) -> str:
    """A file's checksum."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _download(pin: Mapping[str, str], target: Path) -> Path:
    print(f"downloading {target.name}", file=sys.stderr)
    with atomic(target) as scratch:
        scratch.write_bytes(_whole_body(pin))
        if target.exists():
            target.replace(target.with_name(f"{target.name}.corrupt"))
    return target


def _whole_body(pin: Mapping[str, str]) -> bytes:
    """urllib3 tries again only until an answer begins, so a body that is cut is retried here."""
    for _ in range(_ATTEMPTS - 1):
        try:
            return _fetch(pin)
        except _CutError as error:
            print(f"  {error}; trying again", file=sys.stderr)
    return _fetch(pin)


def _fetch(pin: Mapping[str, str]) -> bytes:
    """The pinned content, or else an error that names the cause."""
    import requests  # slow to import, and seldom needed

    with requests.Session() as session:
        for scheme in "http://", "https://":
            session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=_RETRY))
        try:
            answer = session.get(pin["url"], timeout=TIMEOUT, stream=True)
        except requests.RequestException as error:
            raise _no_answer(error) from error
        with answer:
            if not answer.ok:
                strikes = 1 if _RETRY.is_retry("GET", answer.status_code) else 0
                raise _DownloadError(f"HTTP {answer.status_code} {answer.reason}", strikes)
            try:
                body = answer.content
            except requests.RequestException as error:
                cause = f"the answer stalled or was cut: {type(error).__name__}"
                raise _CutError(cause, strikes=1) from error

    if hashlib.sha256(body).hexdigest() == pin["sha256"]:
        return body
    cause = "corrupt or partial: wrong SHA-256"
    if "Content-Length" in answer.headers:  # it came whole, so it is some other file
        raise _DownloadError(cause, strikes=1)
    raise _CutError(cause, strikes=1)


def _no_answer(error: Exception) -> _DownloadError:
    """Tell a server that fell silent from one that was never reached."""
    reason = getattr(error.args[0], "reason", None) if error.args else None  # urllib3's last fault
    if isinstance(reason, ReadTimeoutError | ProtocolError):
        return _DownloadError(f"the answer stalled or was cut: {type(reason).__name__}", strikes=1)
    return _DownloadError(f"no connection: {type(error).__name__}", strikes=2)
