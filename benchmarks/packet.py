"""Packet beside Dire Wolf, and how often a false frame gets through.

python -m benchmarks.packet [frames [SAMPLE_RATE]]    needs direwolf and sox
python -m benchmarks.packet noise                     an hour of it at each speed
python -m benchmarks.packet repair                    what repair gains, and what it gets wrong
"""

import math
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from tuimodem.dsp.channel import Noise, impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import whole_over

BLOCK_S = 0.1  # as a sound card delivers it
ROUNDS = 3  # the quickest of each program counts
RAMPS = (  # name, baud, sox effects
    ("1200", 1200, ""),
    ("1200 de-emphasised", 1200, "lowpass -1 300"),
    ("1200 pre-emphasised", 1200, "highpass -1 4000"),
    ("300", 300, ""),
    ("9600", 9600, ""),
)
SENT = re.compile(rb".{16},The quick brown fox jumps over the lazy dog!  \d{4} of 0100", re.DOTALL)
BRINK_SNR_DB = {300: -3.5, 1200: 2.5, 9600: 11.5}  # where most frames have an error
BRINK_FRAMES = 2000


def decode(mode, blocks, rate_hz):
    listener = Listener(mode, rate_hz)
    return [copy for block in blocks for copy in listener.feed(block)] + listener.flush()


def run(command):
    """What it printed, and the CPU seconds that it took."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    printed = subprocess.run(command.split(), capture_output=True, check=True).stdout
    return printed, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def frames(rate="44100"):
    rate_hz = int(rate)
    print("| Signal | Frames | False or doubled | Dire Wolf | CPU ms/s | Dire Wolf | Ratio |")
    print("|---|---|---|---|---|---|---|")
    for name, baud, effects in RAMPS:
        mode = find_mode(f"packet{baud}")
        if rate_hz < mode.bandwidth_hz({}):
            continue
        with tempfile.TemporaryDirectory() as folder:
            flat, path = Path(folder, "flat.wav"), Path(folder, "test.wav")
            run(f"gen_packets -B {baud} -r {rate_hz} -n 100 -o {flat}")
            run(f"sox -R {flat} {path} gain -6 {effects} norm -3")
            theirs = set(re.findall(rb"\d{4} of 0100", run(f"atest -B {baud} -P + -F 1 {path}")[0]))
            their_s = our_s = math.inf
            for _ in range(ROUNDS):
                their_s = min(their_s, run(f"atest -B {baud} -P + {path}")[1])
                start_s = time.process_time()
                audio = soundfile.read(path, dtype="float32")[0]
                blocks = np.array_split(audio, len(audio) / (BLOCK_S * rate_hz))
                copies = decode(mode, blocks, rate_hz)
                our_s = min(our_s, time.process_time() - start_s)
            ms_per_s = 1000 / soundfile.info(path).duration
        ours = {copy.frame for copy in copies if SENT.fullmatch(copy.frame)}
        print(
            f"| {name} | {len(ours)} | {len(copies) - len(ours)} | {len(theirs)} "
            f"| {our_s * ms_per_s:.1f} | {their_s * ms_per_s:.1f} | {our_s / their_s:.2f} |"
        )


def noise():
    for baud in BRINK_SNR_DB:
        mode = find_mode(f"packet{baud}")
        hiss = Noise(0.001, mode.audio_rate_hz, seed=baud)
        listener = Listener(mode, mode.audio_rate_hz, squelch=0)
        found = busy = 0
        for _ in range(3600):
            found += len(listener.feed(hiss.read(mode.audio_rate_hz)))
            busy += listener.readings().locked
        print(f"{mode.name}: {found} frames in an hour; carrier detect on at {busy} of 3600 looks")


def repair():
    print("| Mode | SNR | Sound | Repaired | Wrong |\n|---|---|---|---|---|")
    for baud, snr_db in BRINK_SNR_DB.items():
        mode, rng = find_mode(f"packet{baud}"), np.random.default_rng(baud)
        sent, copies = set(), []
        for seed in range(BRINK_FRAMES // 100):
            batch = [mode.frame_from_line("N0CALL>APRS:") + rng.bytes(50) for _ in range(100)]
            clean = whole_over(mode, batch, mode.audio_rate_hz).read(2**62).real
            audio = impair(clean, mode.audio_rate_hz, snr_db, seed=seed, margin_s=0.1)
            copies += decode(mode, [audio], mode.audio_rate_hz)
            sent.update(batch)
        right = [copy for copy in copies if copy.frame in sent]
        mended, wrong = sum(copy.repaired for copy in right), len(copies) - len(right)
        print(f"| {mode.name} | {snr_db} | {len(right) - mended} | {mended} | {wrong} |")


if __name__ == "__main__":
    task, *arguments = sys.argv[1:] or ["frames"]
    {"frames": frames, "noise": noise, "repair": repair}[task](*arguments)
