"""The private folder in which a user's stations keep their socket and claim their devices."""

import contextlib
import os
import re
import socket
import stat
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tuimodem.devices.ptt.spec import NONE
from tuimodem.errors import ModemError


def private_folder() -> Path:
    runtime = os.environ.get("XDG_RUNTIME_DIR") or f"/run/user/{os.getuid()}"
    base = Path(runtime if os.access(runtime, os.W_OK) else tempfile.gettempdir())
    folder = base / f"tuimodem-{os.getuid()}"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
    except OSError as error:
        raise ModemError(f"cannot make {folder}: {error.strerror}; set XDG_RUNTIME_DIR") from error
    if found.st_uid != os.getuid() or not stat.S_ISDIR(found.st_mode) or found.st_mode & 0o077:
        raise ModemError(f"{folder} is open to other users; remove it")
    return folder


def socket_path(chosen: Path | None) -> Path:
    if sys.platform == "win32":
        raise ModemError("serve and attach need Unix sockets; on Windows run `tuimodem` itself")
    return chosen or private_folder() / "station.sock"


@contextlib.contextmanager
def claim(device: str) -> Iterator[None]:
    """Hold `device` against other stations. The system lets go of it even if we are killed."""
    if sys.platform == "win32":  # where devices are exclusive anyway
        yield
        return
    import fcntl

    name = re.sub(r"\W+", "-", device.lower())[-200:]
    with (private_folder() / f"{name}.lock").open("a") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ModemError(
                f"another tuimodem station already has {device}; stop it, or `tuimodem attach`"
            ) from None
        yield


def claim_ptt(setting: str) -> contextlib.AbstractContextManager[None]:
    return contextlib.nullcontext() if setting == NONE else claim(setting.partition(",")[0])


@contextlib.contextmanager
def listening(path: Path) -> Iterator[socket.socket]:
    """A server socket that only this user can reach, in place of any stale one."""
    with socket.socket(socket.AF_UNIX) as server:
        with socket.socket(socket.AF_UNIX) as probe, contextlib.suppress(OSError):
            probe.connect(str(path))
            raise ModemError(
                f"a station is already running at {path}; `tuimodem attach`, or give --socket"
            )
        mask = os.umask(0o177)
        try:
            if path.is_socket():
                path.unlink()
                print(f"tuimodem: removed the stale socket {path}", file=sys.stderr)
            server.bind(str(path))
        except OSError as error:
            cause = error.strerror or error
            raise ModemError(f"cannot listen at {path}: {cause}; give another --socket") from error
        finally:
            os.umask(mask)
        server.listen()
        try:
            yield server
        finally:
            path.unlink(missing_ok=True)
