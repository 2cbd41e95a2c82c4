"""Time and memory of `tuimodem decode` on a one-hour and a ten-hour recording.

python -m benchmarks.long_run [MODE...]
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import soundfile

SAMPLES = Path(__file__).parents[1] / "samples"
FREQ_HZ = {"bpsk31": 1000, "rtty": 1500, "cw": 700, "packet1200": 1700}


def measure(mode, hours, folder):
    """CPU seconds, peak megabytes, and the share of the repeated overs that were copied whole."""
    audio, rate_hz = soundfile.read(SAMPLES / f"{mode}.flac", dtype="int16")
    repeats = max(1, round(hours * 3600 * rate_hz / len(audio)))
    path, copy = folder / "long.wav", folder / "copy.txt"
    with soundfile.SoundFile(path, "w", rate_hz, 1) as file:
        for _ in range(repeats):
            file.write(audio)
    command = [sys.executable, "-m", "tuimodem", "decode", path, "--mode", mode]
    with copy.open("w") as out:
        process = subprocess.Popen([*command, "--freq", str(FREQ_HZ[mode])], stdout=out)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    assert status == 0
    whole = copy.read_text().count((SAMPLES / f"{mode}.txt").read_text().strip())
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, whole / repeats


def main(modes):
    print("| Mode | 1 h, CPU s | 10 h, CPU s | Ratio | 1 h, MB | 10 h, MB | Overs copied whole |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        for mode in modes:
            measure(mode, 0, Path(name))  # compiles, if that is needed
            start, short, long = (measure(mode, hours, Path(name)) for hours in (0, 1, 10))
            short_s, long_s = short[0] - start[0], long[0] - start[0]
            print(
                f"| {mode} | {short_s:.1f} | {long_s:.1f} | {long_s / short_s:.1f} "
                f"| {short[1]:.0f} | {long[1]:.0f} | {long[2]:.1%} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:] or FREQ_HZ)
