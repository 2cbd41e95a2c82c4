"""What the band monitor finds, what it invents, and what it costs.

    python -m benchmarks.monitor [PART...]     parts: bands neighbour nothing cost wide day offair

Audio is fed a tenth of a second at a time. CPU is process time, with compilation left out.
"""

import argparse
import gc
import json
import mmap
import shutil
import sys
import time
from pathlib import Path

import numpy as np

from benchmarks import bands
from benchmarks.bands import MASTERS, RATE, crowd, render, score, texts, watch
from tuimodem.station.monitor.band import BandMonitor

GOOD = 0.05  # the share of errors under which a signal counts as read
WIDE_RATE = 120_000


def timed(monitor, audio, rate_hz=RATE):
    """The findings, and the share of one core that they took."""
    start = time.process_time()
    findings = watch(monitor, audio, rate_hz)
    return findings, (time.process_time() - start) * rate_hz / len(audio)


def warm_up():
    watch(BandMonitor(RATE), render(crowd(0, length_s=5, stagger_s=1)))


def crowded(count, first_seed):
    for name, share, fldigi, crashes_per_s in (
        ("our own signals", 1, False, 0),
        ("Fldigi's signals", 0.5 if MASTERS.exists() else 0, True, 0),
        ("our own, with static", 0.3, False, 3),
    ):
        rates, strays = [], 0
        for seed in range(first_seed, first_seed + round(share * count)):
            stations = crowd(seed, fldigi=fldigi)
            audio = render(stations, seed=seed, crashes_per_s=crashes_per_s)
            band, extra = score(stations, watch(BandMonitor(RATE), audio))
            rates, strays = rates + band, strays + len(extra)
        read = sum(rate < GOOD for rate in rates)
        print(f"20 in 3 kHz, {name}: {read} of {len(rates)} read, {strays} false signals")


def neighbour(first_seed):
    for stronger_db in (25, 35):
        rates = []
        for seed in range(first_seed, first_seed + 4):
            rng = np.random.default_rng(seed)
            weak = bands.station(rng, "bpsk31", 1500 + (-80, 80)[seed % 2], 4, 40)
            strong = bands.station(rng, "bpsk31", 1500, 4 + stronger_db, 60)
            strong.start_s = 0
            findings = watch(BandMonitor(RATE), render([weak, strong], seed=seed))
            rates.append(score([weak, strong], findings)[0][0])
        print(f"PSK31 80 Hz from one {stronger_db} dB stronger: {np.mean(rates):.1%} errors")


def nothing(seed):
    sounds = {
        "noise, static and carriers": bands.carriers(seed, 600),
        "30 FT8-like signals": bands.ft8(seed, 8, 30),
    }
    if shutil.which("espeak-ng"):
        sounds["speech"] = bands.speech()
    for name, audio in sounds.items():
        monitor = BandMonitor(RATE)
        findings, load = timed(monitor, audio)
        print(
            f"{len(audio) // RATE} s of {name}: {len(findings)} characters, "
            f"{len(monitor.heard())} calls, {load:.1%} of a core"
        )


def cost(seed):
    """The smaller bands share out the stations of the full one, so the mix of modes is the same."""
    stations = crowd(seed, length_s=60, stagger_s=3)
    for parts in (4, 2, 1):
        audios = (render(stations[n::parts], seed=seed)[: 50 * RATE] for n in range(parts))
        load = np.mean([timed(BandMonitor(RATE), audio)[1] for audio in audios])
        count = len(stations) // parts
        print(f"{count} signals: {load:.1%} of a core, {1000 * load / count:.1f} ms/s for each")


def wide(seed):
    stations = crowd(seed, length_s=40, low_hz=500, width_hz=47_000, copies=5, stagger_s=3)
    audio = render(stations, WIDE_RATE, seed)
    monitor, size, findings, loads = BandMonitor(WIDE_RATE, high_hz=48_000), WIDE_RATE // 10, [], []
    for start in range(0, len(audio), size):
        before = time.process_time()
        findings += monitor.feed(audio[start : start + size])
        loads.append(10 * (time.process_time() - before))
    rates, strays = score(stations, findings + monitor.flush())
    print(
        f"100 signals across 48 kHz: {sum(rate < GOOD for rate in rates)} read, "
        f"{len(strays)} false; {np.mean(loads[:350]):.0%} of a core while all are on the air, "
        f"{np.mean(loads[:100]):.0%} while they are being found"
    )


def resident_mb():
    return int(Path("/proc/self/statm").read_text().split()[1]) * mmap.PAGESIZE / 1e6


def day(seed, hours):
    """A 600 Hz band, to be quick. Every six minutes there is a new call, mode and frequency."""
    rng, rate_hz = np.random.default_rng(seed), 2000
    monitor, read, start = BandMonitor(rate_hz, high_hz=700), 0, time.process_time()
    for over in range(1, 10 * hours + 1):
        mode = ("bpsk31", "rtty", "cw", "qpsk31", "bpsk63")[over % 5]
        sent = bands.station(rng, mode, rng.uniform(300, 550), 15, 10)
        audio = render([sent], rate_hz, over, length_s=360)
        read += score([sent], monitor.feed(audio))[0][0] < GOOD
        if over % 30 == 0:
            del audio
            gc.collect()
            print(
                f"hour {over // 10}: {resident_mb():.1f} MB, {sys.getallocatedblocks()} objects, "
                f"{read} of {over} overs read, {time.process_time() - start:.0f} s of CPU"
            )


def offair():
    """Each case of the index must be found in its mode and, if it gives one, on its frequency."""
    folder = MASTERS.parents[1] / "offair"
    if not folder.exists():
        print("../shared/offair is absent")
        return
    cases, found, named, read = json.loads((folder / "index.json").read_text()), {}, 0, 0
    for case in cases:
        if (name := case["file"]) not in found:
            audio, rate_hz = bands.recording(folder / name)
            found[name] = texts(watch(BandMonitor(rate_hz), audio, rate_hz))
            print(name, *(f"{mode}@{freq_hz:.0f}" for mode, freq_hz, _ in found[name]))
        words = case["args"].split()
        wanted_hz = float(words[3]) if "--freq" in words else None
        copy = "\n".join(
            text
            for mode, freq_hz, text in found[name]
            if mode == words[1] and abs(freq_hz - (wanted_hz or freq_hz)) < 30
        )
        named += bool(copy)
        phrases = ("".join(phrase.split()) for phrase in case.get("expect", ()))
        whole = all(phrase in "".join(copy.split()) for phrase in phrases)
        if copy and whole and copy.count("\n") + 1 >= case.get("frames", 0):
            read += 1
        else:
            print(f"  short of {case.get('expect') or case['frames']}: {copy[:200]!r}")
    print(f"of {len(cases)} signals, {named} found in the right mode and {read} read in full")


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("parts", nargs="*")
    parser.add_argument("--seed", type=int, default=1000)
    parser.add_argument("--bands", type=int, default=10)
    parser.add_argument("--hours", type=int, default=24)
    args = parser.parse_args()
    parts = {
        "bands": lambda: crowded(args.bands, args.seed),
        "neighbour": lambda: neighbour(args.seed),
        "nothing": lambda: nothing(args.seed),
        "cost": lambda: cost(args.seed),
        "wide": lambda: wide(args.seed),
        "offair": offair,
        "day": lambda: day(args.seed, args.hours),
    }
    if unknown := set(args.parts) - set(parts):
        parser.error(f"unknown part {unknown.pop()!r}")
    warm_up()
    for name in args.parts or parts:
        parts[name]()
        sys.stdout.flush()


if __name__ == "__main__":
    main()
