"""Keeps every test away from the user's own files, and property tests seeded and quick."""

import os
import tempfile

import numpy as np
import pytest
import soundfile
from hypothesis import HealthCheck, settings

from tests.support.fldigi import run_fldigi

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "fuzz", settings.get_profile("quick"), derandomize=False, max_examples=20_000
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True)
def private_folders(monkeypatch):
    # Not under tmp_path: a socket's path must stay under about 100 bytes.
    with tempfile.TemporaryDirectory(prefix="tm", ignore_cleanup_errors=True) as folder:
        for name in ("CONFIG_HOME", "DATA_HOME", "STATE_HOME"):
            monkeypatch.setenv(f"XDG_{name}", f"{folder}/{name.lower()}")
        monkeypatch.setenv("XDG_RUNTIME_DIR", folder)
        yield


@pytest.fixture(scope="session")
def fldigi():
    with run_fldigi(CWSPEED=20) as peer:
        yield peer


@pytest.fixture(scope="session")
def hiss(tmp_path_factory):
    """A short recording of nothing, for a station that is only to send."""
    path = tmp_path_factory.mktemp("hiss") / "hiss.wav"
    soundfile.write(path, np.random.default_rng(0).normal(0, 0.01, 4000), 8000)
    return path
