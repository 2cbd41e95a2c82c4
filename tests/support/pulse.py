"""A private PulseAudio, whose null sinks stand in for sound cards and the air between them."""

import contextlib
import os
import subprocess
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path

from tests.support.programs import need, running, wait_for

SINKS = ("east", "west")
TRIES = 4


@dataclass
class Pulse:
    """Under `env`, PortAudio sees outputs `east` and `west`, and inputs `east_in` and `west_in`.

    What is written to `fifo`, as 8 kHz s16, comes out of the source `fast` without waiting.
    """

    home: Path
    process: subprocess.Popen = None

    @property
    def fifo(self):
        return self.home / "fifo"

    @property
    def env(self):
        return os.environ | {"HOME": str(self.home), "PULSE_SERVER": f"unix:{self.home}/native"}

    def pactl(self, *args):
        return subprocess.run(["pactl", *args], env=self.env, capture_output=True, text=True).stdout

    def recorders(self):
        return len(self.pactl("list", "short", "source-outputs").splitlines())

    def play(self, path, sink):
        subprocess.run(["paplay", "-d", sink, path], env=self.env, check=True, timeout=120)

    @contextlib.contextmanager
    def serving(self):
        modules = [f"null-sink sink_name={sink} rate=48000 norewinds=1" for sink in SINKS]
        modules += [
            f"pipe-source source_name=fast file={self.fifo} format=s16le rate=8000 channels=1",
            f"native-protocol-unix auth-anonymous=1 socket={self.home}/native",
        ]
        command = ["pulseaudio", "-n", "--exit-idle-time=-1", "--use-pid-file=no"]
        command += [f"--load=module-{module}" for module in modules]
        self.fifo.unlink(missing_ok=True)
        env = self.env | {"XDG_RUNTIME_DIR": str(self.home)}
        with running(command, env=env, quiet=True) as self.process:
            wait_for(lambda: "fast" in self.pactl("list", "short", "sources"), "PulseAudio")
            yield self


@contextlib.contextmanager
def sound_cards():
    """A `Pulse` that is not serving yet."""
    need("pulseaudio", "pactl", "paplay")
    with tempfile.TemporaryDirectory(prefix="pa", ignore_cleanup_errors=True) as folder:
        home = Path(folder)
        devices = {sink: sink for sink in SINKS} | {f"{s}_in": f"{s}.monitor" for s in SINKS}
        (home / ".asoundrc").write_text(
            "".join(f'pcm.{name} {{ type pulse device "{d}" }}\n' for name, d in devices.items())
        )
        yield Pulse(home)


@contextlib.contextmanager
def pulse_audio():
    with sound_cards() as cards, cards.serving():
        yield cards


def get_across(text, send, copy):
    """A busy machine tears audio that plays in real time, so an over may have to be repeated."""
    for attempt in range(TRIES):
        if attempt:
            warnings.warn(f"{text!r} had to be sent again", stacklevel=2)
        send()
        with contextlib.suppress(AssertionError):
            wait_for(lambda: text in copy(), text, 20, every_s=0.3)
            return
    assert text in copy()
