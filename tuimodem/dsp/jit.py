"""The decorator for per-sample loops."""

import contextlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

F = TypeVar("F", bound=Callable[..., Any])

# Every fast-math liberty but the promise of no infinity or NaN: trellises use infinite metrics.
_FAST_MATH = {"nsz", "arcp", "contract", "afn", "reassoc"}


def kernel(function: F) -> F:
    """Compile `function` at its first call, and keep the result on disk.

    numba notices a change only in the kernel's own file, so after editing a kernel or a constant
    that another file's kernel uses, delete that folder's `__pycache__`.
    """
    options = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        return cast(F, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        return cast(F, numba.njit(cache=_cache_in_temporary_folder(), **options)(function))


@contextlib.contextmanager
def on_compiling(tell: Callable[[str], None]) -> Iterator[None]:
    """`tell` hears the name of the folder whose kernel is compiling, and "" when that is done."""

    class Watcher(event.Listener):  # type: ignore[misc]
        depth = 0  # a kernel's compilation holds those of what it calls

        def on_start(self, compilation: Any) -> None:
            if not self.depth:
                tell(compilation.data["dispatcher"].py_func.__module__.split(".")[-2:][0])
            self.depth += 1

        def on_end(self, compilation: Any) -> None:
            self.depth = max(0, self.depth - 1)
            if not self.depth:
                tell("")

    with event.install_listener("numba:compile", Watcher()):
        yield


def _cache_in_temporary_folder() -> bool:
    """Point numba at a folder that only this user can write, since it runs what it finds there."""
    if not hasattr(os, "getuid"):
        return False
    try:
        folder = Path(tempfile.gettempdir()) / f"tuimodem-kernels-{os.getuid()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError:
        return False
    if found.st_uid != os.getuid() or found.st_mode != stat.S_IFDIR | 0o700:
        return False
    numba.config.CACHE_DIR = str(folder)
    return True
