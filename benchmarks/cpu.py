"""CPU time of `tuimodem decode` beside each peer, on the same audio in the same run. Linux only.

python -m benchmarks.cpu [packet rtty psk cw start]    needs direwolf, minimodem, fldigi and xvfb

Start-up is left out: our command runs inside this process, once warm, and a peer's time for two
seconds of audio is subtracted. Each time is the least of several runs, taken in turn, since other
work on the machine only ever adds to it.
"""

import contextlib
import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import soundfile

from benchmarks.console import private_home
from tests.modes.rtty.senders import TEXT
from tests.support.fldigi import run_fldigi
from tests.support.programs import TUIMODEM
from tests.support.signals import RATE, send
from tuimodem.cli import decode
from tuimodem.cli.parser import parse
from tuimodem.dsp.channel import impair

RUNS = 4
BARE_SCRIPT = """
import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

double(1)
"""


def cpu_s(command):
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([*map(str, command)], capture_output=True, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def decode_s(mode, *arguments):
    """The whole command, from opening the file to writing the text."""
    args = parse(["decode", "--mode", mode, *map(str, arguments)])
    with Path(os.devnull).open("w") as nowhere, contextlib.redirect_stdout(nowhere):
        before = time.process_time()
        assert decode.run(args) == 0
        return time.process_time() - before


def least_s(*timers):
    """The first round also compiles whatever needs it."""
    return np.min([[timer() for timer in timers] for _ in range(RUNS + 1)], axis=0)


def beside(ours, peer, audio, rate_hz, folder):
    """CPU seconds for a second of `audio`: of `decode` with the flags `ours`, and of `peer`."""
    short, long = folder / "short.wav", folder / "long.wav"
    soundfile.write(short, audio[: 2 * rate_hz], rate_hz)
    soundfile.write(long, audio, rate_hz)
    ours_s, long_s, short_s = least_s(
        lambda: decode_s(*ours, long), lambda: cpu_s([*peer, long]), lambda: cpu_s([*peer, short])
    )
    duration_s = len(audio) / rate_hz
    return ours_s / duration_s, (long_s - short_s) / (duration_s - 2)


def packet(folder):
    ramp = folder / "ramp.wav"
    cpu_s(["gen_packets", "-n", 100, "-o", ramp])
    ours, theirs = beside(["packet1200"], ["atest", "-P", "+"], *soundfile.read(ramp), folder)
    yield "1200 Bd packet, 44.1 kHz", ours, "atest -P +", theirs, 0.75


def rtty(folder):
    minimodem = ["minimodem", "--rx", "-q", "-M", 1085, "-S", 915, "rtty", "-f"]
    for snr_db in (10, -8):
        audio = np.tile(impair(send("rtty", TEXT), RATE, snr_db), 15)
        ours, theirs = beside(["rtty", "--freq", 1000], minimodem, audio, RATE, folder)
        yield f"RTTY at {snr_db:+} dB", ours, "minimodem", theirs, 4


def beside_fldigi(mode, folder):
    """Fldigi is fed faster than real time, which spares it most of its drawing."""
    audio, path = impair(send(mode, TEXT.lower()), RATE, -5)[: 80 * RATE], folder / "long.wav"
    soundfile.write(path, audio, RATE)
    (ours_s,) = least_s(lambda: decode_s(mode, "--freq", 1000, path))
    with run_fldigi() as fldigi:
        times_s = []
        for part in (audio[: 2 * RATE], audio[: 2 * RATE], audio):  # the first warms it up
            before = fldigi.cpu_s()
            fldigi.receive(mode.upper(), 1000, part)
            times_s.append(fldigi.cpu_s() - before)
    duration_s = len(audio) / RATE
    theirs = (times_s[2] - times_s[1]) / (duration_s - 2)
    yield mode.upper(), ours_s / duration_s, "Fldigi's process", theirs, 1


def start(folder):
    script = folder / "bare.py"
    script.write_text(BARE_SCRIPT)
    overs = {"bpsk31": "cq de N0CALL", "rtty": "CQ DE N0CALL", "cw": "CQ", "packet1200": "A>B:cq"}
    commands = [[sys.executable, script]]
    for mode, text in overs.items():
        soundfile.write(folder / f"{mode}.wav", impair(send(mode, text), RATE, 20), RATE)
        tuning = () if mode == "packet1200" else ("--freq", 1000)
        commands.append([*TUIMODEM, "decode", "--mode", mode, *tuning, folder / f"{mode}.wav"])
    bare, *times_s = least_s(*(partial(cpu_s, command) for command in commands))
    for mode, ours in zip(overs, times_s, strict=True):
        yield f"a whole short file, {mode}", ours, "bare numba script", bare, 1.5


COMPARISONS = {
    "packet": packet,
    "rtty": rtty,
    "psk": lambda folder: beside_fldigi("bpsk31", folder),
    "cw": lambda folder: beside_fldigi("cw", folder),
    "start": start,
}


def main(names):
    if not set(names) <= set(COMPARISONS):
        return __doc__
    print("| Signal | CPU ms | Peer | Its CPU ms | Ratio | Limit |\n|---|---|---|---|---|---|")
    over = False
    with private_home(), tempfile.TemporaryDirectory() as folder:
        for name in names or COMPARISONS:
            for signal, ours, peer, theirs, limit in COMPARISONS[name](Path(folder)):
                times = f"{1000 * ours:.2f} | {peer} | {1000 * theirs:.2f}"
                print(f"| {signal} | {times} | {ours / theirs:.2f} | {limit} |", flush=True)
                over |= ours > limit * theirs
    return int(over)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
