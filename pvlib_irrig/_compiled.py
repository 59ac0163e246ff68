"""Loops as machine code, compiled once and then kept on disk.

numba is slow to import, so it is loaded only when a loop is first called.
"""

import hashlib
import inspect
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

# Without reference counting, passing arrays between functions costs next to nothing.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_LOCK = threading.Lock()
_UNREGISTERED: list[Callable[..., Any]] = []
_Function = TypeVar("_Function", bound=Callable[..., Any])


def jitable(function: _Function) -> _Function:
    """Mark a plain Python function as one that a compiled loop may call."""
    _UNREGISTERED.append(function)
    return function


def compiled(*callees: Any) -> Callable[[Any], Callable[..., None]]:
    """A decorator that compiles a loop at its first call, for the types of that call's arguments.

    numba watches only the file of the function that it caches, and names the cache after the
    function. So a digest of that file and of the files of `callees` goes into the name.
    """

    def decorate(loop: Any) -> Callable[..., None]:
        sources = b"".join(Path(inspect.getfile(each)).read_bytes() for each in (loop, *callees))
        function = FunctionType(loop.__code__, loop.__globals__)
        function.__qualname__ = f"{loop.__name__}_{hashlib.sha256(sources).hexdigest()[:16]}"
        made = list[Callable[..., None]]()

        def call(*arguments: Any) -> None:
            with _LOCK:
                if not made:
                    made.append(_compile(function, arguments))
            made[0](*arguments)

        return call

    return decorate


def _compile(function: Any, arguments: tuple[Any, ...]) -> Callable[..., None]:
    import numba
    from numba.extending import register_jitable

    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return function
    while _UNREGISTERED:
        register_jitable(forceinline=True, **_OPTIONS)(_UNREGISTERED.pop())
    signature = tuple(map(numba.typeof, arguments))
    try:
        return numba.njit(signature, nogil=True, cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):  # no folder can be written to
        return numba.njit(signature, nogil=True, **_OPTIONS)(function)
