"""Atomic writes: a file is either whole or as it was before."""

import json
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pvlib_irrig.errors import InputError


@contextmanager
def atomic(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and move it into place if the block succeeds.

    A symbolic link is written through. A pipe or a device is not replaced, but written to.
    """
    with writing(path):
        if Path(path).is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if Path(path).exists() and not Path(path).is_file():
            yield Path(path)
            return
        target = Path(os.path.realpath(path))
        scratch = target.parent / f".{uuid.uuid4().hex}.partial"
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.touch()
            yield scratch
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


@contextmanager
def writing(path: str | Path) -> Iterator[None]:
    """Turn the system's refusal to change `path` into a message."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        may_be_open = isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
        hint = ". If it is open in another program, such as Excel, close it" if may_be_open else ""
        raise InputError(f"cannot write {path}: {error.strerror or error}{hint}") from error


def discard(path: Path) -> None:
    """Remove an output, if it is there. A symbolic link is the user's, and stays."""
    with writing(path):
        if not path.is_symlink():
            path.unlink(missing_ok=True)


def write_bytes(path: str | Path, content: bytes) -> None:
    """Write a file atomically."""
    with atomic(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: str | Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, atomically."""
    write_bytes(path, text.encode())


def write_json(path: str | Path, content: Any) -> None:
    """Write strict JSON (no NaN), atomically."""
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n")


def refuse_overwrite(output: str, *inputs: str | None) -> None:
    """Raise if writing `output` would replace one of the files that were given to be read."""
    for given in filter(None, inputs):
        if Path(output).exists() and Path(given).exists() and Path(output).samefile(given):
            raise InputError(f"{output} is an input of this command: choose another name")
