"""Running tuimodem and its peers from a test."""

import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TUIMODEM = [sys.executable, "-m", "tuimodem"]


def need(*programs):
    """A missing peer skips the test for a user and fails it in CI."""
    for program in programs:
        if not shutil.which(program):
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")


def shared(name):
    """Other people's material, which lies beside the checkout if anywhere."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is absent")
    return path


def tuimodem(*args, stdin=b""):
    """Run the command; its output comes back as text."""
    data = stdin.encode() if isinstance(stdin, str) else stdin
    done = subprocess.run(
        [*TUIMODEM, *map(str, args)], input=data, capture_output=True, timeout=300
    )
    done.stdout, done.stderr = done.stdout.decode(errors="replace"), done.stderr.decode()
    return done


def json_lines(output):
    return [json.loads(line) for line in output.split("\n") if line]


def assert_refused(done, *words):
    """One line that holds `words`, a non-zero exit, and no traceback."""
    assert done.returncode != 0
    assert len(done.stderr.strip().splitlines()) == 1, done.stderr
    assert all(word in done.stderr for word in words), done.stderr


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what, seconds=60, every_s=0.02):
    """Poll until `condition()` is true, and return its value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {seconds} s for {what}"
        time.sleep(every_s)
    return value


@contextlib.contextmanager
def running(command, quiet=False, **options):
    """A process that is ended when the block is left."""
    if quiet:
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL} | options
    with subprocess.Popen([str(word) for word in command], **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(3)
            except subprocess.TimeoutExpired:
                process.kill()
