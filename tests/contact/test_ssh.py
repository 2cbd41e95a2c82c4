"""A served station, attached to through a real sshd on loopback."""

import contextlib
import os
import shlex
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile as sf

from tests.support.programs import TUIMODEM, free_port, need, running, wait_for
from tests.support.radios import assert_released, dummy_rig
from tests.support.signals import send
from tests.support.station import serving
from tests.support.tmux import in_tmux
from tuimodem.station import events

SSHD = shutil.which("sshd") or "/usr/sbin/sshd"


@pytest.fixture
def ssh(tmp_path):
    """The start of a command line that logs in to this machine, with keys made for the test."""
    need(SSHD, "ssh", "ssh-keygen")
    key, port = tmp_path / "key", free_port()
    subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key], check=True)
    if os.getuid() == 0:
        Path("/run/sshd").mkdir(exist_ok=True)  # root's sshd will not start without it
    settings = {"ListenAddress": f"127.0.0.1:{port}", "HostKey": key, "PidFile": "none"}
    settings |= {"AuthorizedKeysFile": f"{key}.pub", "StrictModes": "no", "UsePAM": "no"}
    settings |= {"PasswordAuthentication": "no", "KbdInteractiveAuthentication": "no"}

    def listening():
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port)):
            return True

    options = [f"-o{name}={value}" for name, value in settings.items()]
    with running([SSHD, "-D", "-f", os.devnull, *options], quiet=True):
        wait_for(listening, "sshd")
        trust = ["-oStrictHostKeyChecking=no", f"-oUserKnownHostsFile={tmp_path}/known"]
        only_ours = ["-F", os.devnull, "-oIdentitiesOnly=yes", "-i", key]
        yield ["ssh", "-tt", *only_ours, *trust, "-p", port, "127.0.0.1"]


@pytest.mark.parametrize("freeze_s", [4, pytest.param(60, marks=pytest.mark.slow)])
def test_resize_freeze_and_die(ssh, tmp_path, freeze_s):
    words = [f"w{n:02}" for n in range(freeze_s + 12)]  # about one a second
    audio = 0.3 * send("bpsk31", " ".join(words))
    sf.write(band := tmp_path / "band.wav", np.pad(audio, 8000), 8000)
    flags = ["--source", band, "--freq", 1000, "--call", "N0CALL", "--output", "null"]
    with dummy_rig() as rig, serving(*flags, "--ptt", rig.setting) as station:
        attach = ["env", "LC_ALL=C.UTF-8", *TUIMODEM, "attach", "--socket", str(station.socket)]
        attach += ["--config", str(tmp_path / "config.toml")]
        with in_tmux([*ssh, shlex.join(attach)], 80, 24) as screen:
            screen.wait_for("N0CALL")
            screen("resize-window", "-x", 160, "-y", 50)
            screen.wait_for("F12")

            # tmux would wake a stopped pane, so it is tmux that stops: ssh then cannot write.
            server = int(screen("display-message", "-p", "#{pid}"))
            frozen = server, screen.pid
            for pid in frozen:
                os.kill(pid, signal.SIGSTOP)
            time.sleep(freeze_s)
            for pid in reversed(frozen):
                os.kill(pid, signal.SIGCONT)
            screen.wait_for(words[-1])
            assert [word for word in words if word not in screen.screen()] == []
            assert station.attach("watcher")[events.Status].lost_samples == 0

            screen.press("C-t")
            wait_for(rig.keyed, "the PTT")
            os.kill(screen.pid, signal.SIGKILL)
            assert_released(rig)
        assert station.process.poll() is None
