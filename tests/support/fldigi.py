"""Debian's Fldigi on a virtual display, steered over its XML-RPC port."""

import contextlib
import subprocess
import tempfile
import time
import xmlrpc.client
from pathlib import Path

import numpy as np

from tests.support.programs import free_port, need, running, wait_for
from tests.support.pulse import pulse_audio

# PulseAudio for sound; no first-run wizard, update check, RSID or jump to a favourite frequency.
PREFERENCES = {
    "AUDIOIO": 2,
    "MYCALL": "AB1XZW",
    "CHECK_FOR_UPDATES": 0,
    "CONFIRMEXIT": 0,
    "RECEIVERSID": 0,
    "TRANSMITRSID": 0,
    "STARTATSWEETSPOT": 0,
}


class Fldigi:
    """`rpc` is its XML-RPC server, on `port`; `process` is the program itself."""

    def __init__(self, process, port, fifo):
        self.process, self.port, self._fifo = process, port, fifo
        self.rpc = xmlrpc.client.ServerProxy(f"http://127.0.0.1:{port}", use_builtin_types=True)

    def answers(self):
        with contextlib.suppress(OSError):
            return self.rpc.fldigi.version()

    def cpu_s(self):
        user, system = Path(f"/proc/{self.process.pid}/stat").read_text().split()[13:15]
        return (int(user) + int(system)) / 100

    def tune(self, mode, freq_hz):
        """Start a fresh modem, with no AFC or squelch."""
        for name in ("NULL", mode):
            self.rpc.modem.set_by_name(name)
            wait_for(lambda name=name: self._hiss() or self.rpc.modem.get_name() == name, name)
        self.rpc.main.set_afc(False)
        self.rpc.main.set_squelch(False)
        self.rpc.modem.set_carrier(round(freq_hz))
        self._hiss()

    def receive(self, mode, freq_hz, audio):
        """Its copy of 8 kHz audio, which it reads much faster than real time."""
        self.tune(mode, freq_hz)
        self._settle()
        self.rpc.rx.get_data()
        copied = b""
        for part in np.array_split(audio, len(audio) // 160_000 + 1):
            self._play(0.8 * part)
            self._settle()
            copied += self.rpc.rx.get_data()
        for _ in range(4):
            self._hiss()
        self._settle()
        return (copied + self.rpc.rx.get_data()).decode(errors="replace")

    def _play(self, audio):
        if self._fifo:
            self._fifo.write_bytes((np.clip(audio, -1, 1) * 32767).astype("<i2").tobytes())

    def _hiss(self):
        """It obeys a command only between two reads of the sound card."""
        self._play(np.random.default_rng(1).normal(0, 1e-4, 2000))
        time.sleep(0.1)

    def _settle(self):
        """Wait until it has run out of audio, which shows as its using next to no CPU."""
        used = [self.cpu_s()]
        while len(used) < 5 or used[-1] - used[-5] > 0.035:
            time.sleep(0.1)
            used.append(self.cpu_s())


@contextlib.contextmanager
def run_fldigi(pulse=None, **preferences):
    """Given a `pulse`, it listens to `east` and sends to `west` in real time."""
    need("fldigi", "Xvfb")
    with contextlib.ExitStack() as stack:
        source = "east.monitor" if pulse else "fast"
        pulse = pulse or stack.enter_context(pulse_audio())
        home = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        tags = "\n".join(f"<{k}>{v}</{k}>" for k, v in (PREFERENCES | preferences).items())
        Path(home, "fldigi_def.xml").write_text(f"<FLDIGI_DEFS>\n{tags}\n</FLDIGI_DEFS>\n")

        xvfb = ["Xvfb", "-nolisten", "tcp", "-displayfd", 1]
        display = stack.enter_context(running(xvfb, quiet=True, stdout=subprocess.PIPE))
        env = pulse.env | {"PULSE_SOURCE": source, "PULSE_SINK": "west"}
        if source != "fast":
            env["PULSE_LATENCY_MSEC"] = "300"  # with its own short buffer, its overs have holes
        env["DISPLAY"] = f":{int(display.stdout.readline())}"

        port, recorders = free_port(), pulse.recorders()
        command = ["fldigi", "--config-dir", home, "--home-dir", home]
        command += ["--xmlrpc-server-port", port, "--arq-server-port", free_port()]
        process = stack.enter_context(running(command, quiet=True, env=env))
        stack.callback(process.kill)
        peer = Fldigi(process, port, pulse.fifo if source == "fast" else None)
        wait_for(lambda: peer.answers() and pulse.recorders() > recorders, "Fldigi")
        yield peer
