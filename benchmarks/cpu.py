"""CPU time of `tuimodem decode` beside each peer, on the same audio in the same run. Linux only.

python -m benchmarks.cpu [packet rtty psk cw start]    needs direwolf, minimodem, fldigi and xvfb

Start-up is taken out by subtracting the cost of a short file from that of a long one. Each time is
the least of several runs, taken in turn, since other work on the machine only ever adds to it.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from tests.modes.rtty.senders import TEXT
from tests.support.fldigi import run_fldigi
from tests.support.programs import TUIMODEM
from tests.support.signals import RATE, send
from tuimodem.dsp.channel import impair

RUNS = 5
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


def least_s(commands):
    """The first round also compiles whatever needs it."""
    return np.min([[cpu_s(command) for command in commands] for _ in range(RUNS + 1)], axis=0)


def per_second(commands, audio, rate_hz, repeats, folder):
    """CPU seconds that each command takes for a second more of `audio`."""
    short, long = folder / "short.wav", folder / "long.wav"
    soundfile.write(short, audio[: 2 * rate_hz], rate_hz)
    soundfile.write(long, np.tile(audio, repeats), rate_hz)
    times_s = least_s([[*command, path] for command in commands for path in (short, long)])
    return (times_s[1::2] - times_s[::2]) / (repeats * len(audio) / rate_hz - 2)


def decode(mode, *flags):
    return [*TUIMODEM, "decode", "--mode", mode, *flags]


def packet(folder):
    ramp = folder / "ramp.wav"
    cpu_s(["gen_packets", "-n", 100, "-o", ramp])
    commands = decode("packet1200"), ["atest", "-P", "+"]
    ours, theirs = per_second(commands, *soundfile.read(ramp), 2, folder)
    yield "1200 Bd packet, 44.1 kHz", ours, "atest -P +", theirs, 0.75


def rtty(folder):
    minimodem = ["minimodem", "--rx", "-q", "-M", 1085, "-S", 915, "rtty", "-f"]
    commands = decode("rtty", "--freq", 1000), minimodem
    for snr_db in (10, -8):
        audio = impair(send("rtty", TEXT), RATE, snr_db)
        ours, theirs = per_second(commands, audio, RATE, 30, folder)
        yield f"RTTY at {snr_db:+} dB", ours, "minimodem", theirs, 4


def beside_fldigi(mode, folder):
    """Fldigi is fed faster than real time, which spares it most of its drawing."""
    audio = impair(send(mode, TEXT.lower()), RATE, -5)
    (ours,) = per_second([decode(mode, "--freq", 1000)], audio, RATE, 2, folder)
    with run_fldigi() as fldigi:
        times_s = []
        for part in (audio[: 2 * RATE], audio[: 2 * RATE], audio):  # the first warms it up
            before = fldigi.cpu_s()
            fldigi.receive(mode.upper(), 1000, part)
            times_s.append(fldigi.cpu_s() - before)
    theirs = (times_s[2] - times_s[1]) / (len(audio) / RATE - 2)
    yield mode.upper(), ours, "Fldigi's process", theirs, 1


def start(folder):
    script = folder / "bare.py"
    script.write_text(BARE_SCRIPT)
    overs = {"bpsk31": "cq de N0CALL", "rtty": "CQ DE N0CALL", "cw": "CQ", "packet1200": "A>B:cq"}
    commands = [[sys.executable, script]]
    for mode, text in overs.items():
        soundfile.write(folder / f"{mode}.wav", impair(send(mode, text), RATE, 20), RATE)
        tuning = () if mode == "packet1200" else ("--freq", 1000)
        commands.append(decode(mode, *tuning, folder / f"{mode}.wav"))
    bare, *times_s = least_s(commands)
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
    with tempfile.TemporaryDirectory() as folder:
        for name in names or COMPARISONS:
            for signal, ours, peer, theirs, limit in COMPARISONS[name](Path(folder)):
                times = f"{1000 * ours:.2f} | {peer} | {1000 * theirs:.2f}"
                print(f"| {signal} | {times} | {ours / theirs:.2f} | {limit} |", flush=True)
                over |= ours > limit * theirs
    return int(over)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
