"""Seeded bands of mixed signals, and the scoring of what a monitor makes of them."""

import subprocess
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import soundfile
import soxr
from rapidfuzz.distance import Levenshtein

from tuimodem.dsp.channel import Noise, Propagation, impair
from tuimodem.dsp.channel import Path as Route
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import modulate

RATE = 8000
MASTERS = Path(__file__).parents[2] / "shared/yardstick/masters"
# Each receiver's SNR for 10 % errors in white noise, from docs/measurements.md.
THRESHOLD_DB = {
    "bpsk31": -16.5, "bpsk63": -13.5, "bpsk125": -10.5, "qpsk31": -18.3,
    "rtty": -11.8, "cw": -12.6, "packet300": -3.0,
}  # fmt: skip
# Twenty signals that fill 2870 of 3000 Hz; PSK31 signals stand 80 Hz apart at the least.
MIX = {"bpsk31": 6, "qpsk31": 3, "bpsk63": 2, "bpsk125": 1, "cw": 5, "rtty": 2, "packet300": 1}
ROOM_HZ = {
    "bpsk31": 80, "qpsk31": 80, "bpsk63": 140, "bpsk125": 270,
    "cw": 100, "rtty": 290, "packet300": 520,
}  # fmt: skip
CHARACTERS_PER_S = {"bpsk31": 4, "qpsk31": 4, "bpsk63": 8, "bpsk125": 16, "rtty": 5.5}
RTTY_KINDS = ({}, {"reverse": True}, {"baud": 50.0, "shift": 85.0}, {"baud": 75.0})
WORDS = (
    "the name here is and rig runs watts into a dipole up meters weather today sunny cold rain "
    "thanks for call your report 599 579 449 qth near river how copy back to you 73 good luck"
)


@dataclass
class Station:
    mode: str
    text: str
    freq_hz: float
    snr_db: float
    start_s: float = 0.0
    options: dict = field(default_factory=dict)
    master: tuple | None = None  # Fldigi's audio and its frequency, sent instead of our own


def call_sign(rng):
    letters = "".join(rng.choice(list("ABCDEFGHIJKLMNOPQRSTUVWXYZ"), 3))
    return f"K{letters[0]}{rng.integers(10)}X{letters[1:]}"


def chatter(rng, length):
    call = call_sign(rng)
    text = f"cq de {call} {call}"
    while len(text) < length:
        text += " " + rng.choice(WORDS.split())
    return text


def station(rng, mode, freq_hz, margin_db, length_s):
    """One of our own transmissions, about `length_s` long."""
    options, snr_db = {}, THRESHOLD_DB[mode] + margin_db
    if mode == "packet300":
        lines = (f"{call_sign(rng)}>CQ:{chatter(rng, 40)}" for _ in range(int(length_s / 5)))
        text = "\n".join(lines)
    elif mode == "cw":
        options = {"wpm": int(rng.integers(14, 33))}
        snr_db += 10 * np.log10(options["wpm"] / 20)
        text = chatter(rng, length_s * options["wpm"] / 12).upper()
    else:
        text = chatter(rng, length_s * CHARACTERS_PER_S[mode])
    if mode == "rtty":
        text, options = text.upper(), RTTY_KINDS[rng.integers(len(RTTY_KINDS))]
        snr_db += 10 * np.log10(options.get("baud", 45.45) / 45.45)
    if mode == "qpsk31":
        options = {"reverse": bool(rng.integers(2))}
    return Station(mode, text, freq_hz, snr_db, rng.uniform(1, 20), options)


def crowd(seed, length_s=40.0, low_hz=200.0, width_hz=3000.0, copies=1, fldigi=False, stagger_s=20):
    """Twenty stations for each of `copies`, from 4 dB over threshold to 30 dB over that."""
    rng = np.random.default_rng(seed)
    modes = rng.permutation([mode for mode, count in MIX.items() for _ in range(count * copies)])
    rooms_hz = np.array([ROOM_HZ[mode] for mode in modes])
    gaps_hz = rng.dirichlet(np.ones(len(modes))) * (width_hz - rooms_hz.sum())
    freqs_hz = low_hz + np.cumsum(rooms_hz + gaps_hz) - rooms_hz / 2
    lowest_db = np.array([THRESHOLD_DB[mode] for mode in modes]) + 4
    heights = rng.permutation(np.linspace(0, 1, len(modes)))
    ends = (
        heights.argmin(),
        lowest_db.argmin(),
    )  # the weakest of all goes to the most sensitive mode
    heights[list(ends)] = heights[list(ends[::-1])]
    margins_db = 4 + heights * (lowest_db.min() + 30 - lowest_db)
    stations = []
    for mode, freq_hz, margin_db in zip(modes.tolist(), freqs_hz, margins_db, strict=True):
        sent = station(rng, mode, freq_hz, margin_db, length_s)
        sent.start_s = 1 + (sent.start_s - 1) * stagger_s / 20
        if fldigi and (path := MASTERS / f"{mode}.flac").exists():
            sent.text, sent.options = path.with_suffix(".txt").read_text(), {}
            sent.snr_db = THRESHOLD_DB[mode] + margin_db
            center_hz = {"cw": 700, "bpsk125": 1500}.get(mode, 1000)
            sent.master = soundfile.read(path, dtype="float32")[0], center_hz
        stations.append(sent)
    return stations


def _clean(sent):
    """Real audio and its frequency. Each frame is a burst of its own."""
    if sent.master:
        return sent.master
    mode = find_mode(sent.mode)
    if not mode.framed:
        return modulate(mode, sent.text, RATE, 1500, sent.options), 1500
    bursts = [modulate(mode, line, RATE, 1500, sent.options) for line in sent.text.split("\n")]
    return np.concatenate([np.pad(burst, (0, 3 * RATE)) for burst in bursts]), 1500


def render(stations, rate_hz=RATE, seed=0, crashes_per_s=0.0, length_s=0):
    """The band's audio. Each station is moved into place in the spectrum of the whole."""
    clean = [_clean(sent) for sent in stations]
    longest_s = max(s.start_s + len(a) / RATE for s, (a, _) in zip(stations, clean, strict=True))
    length_s = max(length_s, 4 * int(longest_s / 4 + 2))
    spectrum = np.zeros(length_s * rate_hz // 2 + 1, np.complex64)
    for sent, (audio, center_hz) in zip(stations, clean, strict=True):
        power = np.convolve(audio[::3] ** 2, np.ones(32) / 32, "same")
        keyed = sent.mode in ("cw", "packet300")
        power = np.median(power[power > power.max() / 4]) if keyed else power.mean()
        placed = np.fft.rfft(np.pad(audio, (round(sent.start_s * RATE), 0)), length_s * RATE)
        placed *= np.sqrt(10 ** (sent.snr_db / 10) / power) * rate_hz / RATE
        shift = round((sent.freq_hz - center_hz) * length_s)
        low, high = max(0, -shift), min(len(placed), len(spectrum) - shift)
        spectrum[low + shift : high + shift] += placed[low:high]
    audio = np.fft.irfft(spectrum)
    audio += Noise(1.0, rate_hz, seed, crashes_per_s).read(len(audio))
    return audio / np.float32(1.1 * np.abs(audio).max())


def carriers(seed, length_s):
    """Noise, static crashes, and twelve carriers: steady, drifting, fading, or tuning up."""
    rng = np.random.default_rng(seed)
    count = round(length_s * RATE)
    t = np.arange(count) / RATE
    audio = Noise(1.0, RATE, seed, crashes_per_s=3).read(count)
    for n, freq_hz in enumerate(np.linspace(300, 3000, 12) + rng.uniform(-90, 90, 12)):
        route = Route(drift_hz_per_min=(n % 2) * rng.uniform(-5, 5), spread_hz=(0, 0.2, 1)[n % 3])
        on = rng.random(int(length_s / 3) + 1) < (0.5 if n % 4 == 3 else 1)
        envelope = Propagation(route, RATE, seed + n).process(on[(t / 3).astype(int)] + 0j)
        tone = envelope * np.exp(2j * np.pi * freq_hz * t)
        audio += np.sqrt(2 * 10 ** (rng.uniform(-15, 20) / 10)) * tone.real
    return audio / np.float32(1.1 * np.abs(audio).max())


def ft8(seed, periods, stations=20):
    """Signals shaped like FT8's: 79 symbols of 8-FSK at 6.25 Bd, with BT = 2, every 15 s."""
    rng = np.random.default_rng(seed)
    audio = Noise(1.0, RATE, seed).read(periods * 15 * RATE)
    pulse = np.exp(-0.5 * (np.arange(-300, 301) / 85) ** 2)
    places = [(rng.uniform(300, 2900), rng.uniform(-18, 15)) for _ in range(stations)]
    for period in range(periods):
        for freq_hz, snr_db in places[period % 2 :: 2]:
            tones = rng.integers(8, size=79)
            tones[:7] = tones[36:43] = tones[72:] = 3, 1, 4, 0, 6, 5, 2
            swing_hz = np.convolve(np.repeat(6.25 * tones, 1280), pulse / pulse.sum(), "same")
            start = round((15 * period + rng.uniform(0.2, 1.2)) * RATE)
            wave = np.cos(2 * np.pi * np.cumsum(freq_hz + swing_hz) / RATE)
            audio[start : start + len(wave)] += np.sqrt(2 * 10 ** (snr_db / 10)) * wave
    return audio / np.float32(1.1 * np.abs(audio).max())


def speech():
    """Three of eSpeak NG's voices, 20 dB over the noise."""
    text = chatter(np.random.default_rng(0), 500)
    voices = []
    for voice in ("en", "en+f3", "de"):
        command = ["espeak-ng", "-v", voice, "--stdout", text]
        wav = subprocess.run(command, capture_output=True, check=True).stdout
        samples = np.frombuffer(wav, np.int16, offset=44).astype(np.float32)
        voices.append(soxr.resample(samples, int.from_bytes(wav[24:28], "little"), RATE))
    return impair(np.concatenate(voices), RATE, 20)


def recording(path):
    audio, rate_hz = soundfile.read(path, dtype="float32", always_2d=True)
    return audio[:, 0].copy(), rate_hz


def watch(monitor, audio, rate_hz=RATE):
    """Feed it as a sound card would, a tenth of a second at a time."""
    size = rate_hz // 10
    findings = [f for n in range(0, len(audio), size) for f in monitor.feed(audio[n : n + size])]
    return findings + monitor.flush()


def texts(findings):
    """For each signal: its mode's name, its frequency and its whole copy."""
    by_signal = defaultdict(list)
    for finding in findings:
        by_signal[finding.signal].append(finding)
    return [
        (
            found[0].mode.name,
            float(np.median([finding.copy.freq_hz for finding in found])),
            ("\n" if found[0].mode.framed else "").join(finding.copy.text for finding in found),
        )
        for found in by_signal.values()
    ]


def score(stations, findings):
    """Each station's error rate in one signal of the right mode, and the signals left over.

    Every character counts, from the first, and so does every stray one.
    """
    unclaimed, rates = texts(findings), []
    for sent in stations:
        words = " ".join(sent.text.split())
        rate, best = min(
            (
                (Levenshtein.distance(words, " ".join(found[2].split())) / len(words), found)
                for found in unclaimed
                if found[0] == sent.mode and abs(found[1] - sent.freq_hz) < ROOM_HZ[sent.mode] / 4
            ),
            default=(1.0, None),
        )
        rates.append(rate)
        unclaimed = [found for found in unclaimed if found is not best]
    return rates, unclaimed
