"""What the software radio costs, in CPU and in decibels, on 2.4 MS/s cu8.

python -m benchmarks.sdr speed                 beside a plain scipy mix and resample_poly
python -m benchmarks.sdr text FOLDER [MODE...] FOLDER holds clean MODE.flac, MODE.txt at 8 kHz
python -m benchmarks.sdr packet                needs Dire Wolf's gen_packets and atest
python -m benchmarks.sdr weak-fm               likewise
"""

import json
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import firwin, resample_poly

from tests.sdr.air import CENTER, analytic, cu8, fm, noise, raised
from tests.sdr.routes import ROUTES, decode_capture
from tests.support.programs import tuimodem
from tests.support.signals import error_rate, hear, send, text_of
from tuimodem.devices.source import SourceSpec
from tuimodem.dsp.channel import impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode
from tuimodem.station.radio.radio import Radio

RATE = 2_400_000
OFFSET = 310_000
TUNING = ("--format", "cu8", "--rate", RATE, "--center", CENTER, "--dial", CENTER + OFFSET)
SIGMA = 0.03  # of the capture's noise: about four steps of the converter
FOX = "The quick brown fox jumps over the lazy dog!"  # as gen_packets sends it
LEVEL = 0.1  # the error rate that defines a threshold


def on_sideband(audio):
    """A capture of white noise, whose part in the 4 kHz above the dial is the noise in `audio`.

    The audio and the capture then share their noise, so a small loss shows without many seeds.
    """
    spectrum = np.fft.fft(noise(RATE, SIGMA))
    spectrum[OFFSET : OFFSET + 4000] = 0
    others = np.tile(np.fft.ifft(spectrum) + 0.02, 2).astype("c8")  # with a DC spike
    signal = analytic(audio) * np.exp(-2j * np.pi * 0.25 * np.arange(len(audio)))
    signal *= SIGMA * np.sqrt(2 * 4000 / RATE) / np.std(signal[:8000])  # it starts with noise
    done = 0
    for block in raised(signal, 8000, RATE, OFFSET + 2000):
        yield cu8(block + others[done % RATE :][: len(block)])
        done += len(block)


def on_fm(audio, amplitude, sigma):
    carrier = amplitude * fm(audio / np.abs(audio).max(), 48_000, 3000)
    for n, block in enumerate(raised(carrier, 48_000, RATE, OFFSET)):
        yield cu8(block + noise(len(block), sigma, seed=n) + 0.02)


def store(blocks, path):
    with path.open("wb") as file:
        file.writelines(blocks)
    return path


def ours(path, name, freq_hz):
    mode = find_mode(name)
    spec = SourceSpec(str(path), "cu8", RATE, dial_hz=OFFSET, demod=mode.demod)
    radio = Radio(spec, audio_rate_hz=mode.audio_rate_hz)
    listener = Listener(mode, radio.rate_hz, freq_hz)
    while len(audio := radio.read(round(radio.rate_hz / 10))):
        listener.feed(audio)
    radio.close()


def span_alone(path):
    radio = Radio(SourceSpec(str(path), "cu8", RATE, dial_hz=OFFSET), audio_rate_hz=0, span_hz=48e3)
    while len(radio.read(round(radio.rate_hz / 10))):
        pass
    radio.close()


def plain_scipy(path, name, freq_hz):
    """Only down to the audio rate, in single precision, a second at a time."""
    down = RATE // (8000 if find_mode(name).demod == "usb" else 48_000)
    with path.open("rb") as file:
        while data := file.read(2 * RATE):
            samples = (np.frombuffer(data, "u1").astype("f4") - 127.5).view("c8")
            mixer = np.exp(-2j * np.pi * OFFSET / RATE * np.arange(len(samples))).astype("c8")
            resample_poly(samples * mixer, 1, down)


def cpu_s(function, *args):
    """The least of three runs, the first of which loads the kernels."""
    times = []
    for _ in range(3):
        start = time.process_time()
        function(*args)
        times.append(time.process_time() - start)
    return min(times)


def speed(folder):
    audio = impair(send("bpsk31", "cq cq de N0CALL pse k"), 8000, 0)
    path = store(on_sideband(audio), folder / "capture.cu8")
    seconds = path.stat().st_size / 2 / RATE
    print("| Mode | To text, % of a core | scipy, to baseband only |\n|---|---|---|")
    for name in ("bpsk31", "rtty", "cw", "packet1200", "packet9600", "rds"):
        shares = (100 * cpu_s(f, path, name, 1000) / seconds for f in (ours, plain_scipy))
        print(f"| {name} | " + " | ".join(f"{share:.1f}" for share in shares) + " |", flush=True)
    print(f"A 48 kHz span for the monitor: {100 * cpu_s(span_alone, path) / seconds:.1f} %")


def crossing_db(snrs_db, rates):
    low, high = np.log(np.maximum(rates, 1e-3))
    return snrs_db[0] + (snrs_db[1] - snrs_db[0]) * (np.log(LEVEL) - low) / (high - low)


def text_row(folder, masters, mode):
    clean = soundfile.read(masters / f"{mode}.flac")[0]
    sent = (masters / f"{mode}.txt").read_text()
    freq_hz = 700 if mode == "cw" else 1000

    def heard(snr_db):
        return impair(clean, 8000, snr_db, seed=7, key_down=mode == "cw")

    def audio_rate(snr_db):
        return error_rate(sent, text_of(hear(mode, heard(snr_db), freq_hz, squelch=0)))

    failing_db = next(db for db in range(-7, -25, -1) if audio_rate(db) > LEVEL)
    snrs_db = (failing_db, failing_db + 1)
    rates = {"audio": [audio_rate(db) for db in snrs_db]} | {route: [] for route in ROUTES}
    for snr_db in snrs_db:
        path = store(on_sideband(heard(snr_db)), folder / "capture.cu8")
        for route in ROUTES:
            flags = ("--mode", mode, "--freq", freq_hz, "--squelch", 0, *TUNING)
            events = decode_capture(route, path, *flags)
            rates[route].append(error_rate(sent, "".join(event["text"] for event in events)))
    return [f"{crossing_db(snrs_db, pair):.2f}" for pair in rates.values()]


def text(folder, masters, *modes):
    print("| Mode | Audio | File | Pipe | rtl_tcp |\n|---|---|---|---|---|")
    for mode in modes or ("bpsk31", "qpsk31", "bpsk63", "rtty", "cw"):
        print(f"| {mode} | {' | '.join(text_row(folder, Path(masters), mode))} |", flush=True)


def run(*command):
    return subprocess.run(map(str, command), capture_output=True).stdout.decode("latin-1")


def from_audio(wav, baud):
    theirs = run("atest", "-B", baud, "-P", "+", "-F", 1, wav)
    return [theirs, tuimodem("decode", wav, "--mode", f"packet{baud}").stdout]


def frame_counts(outputs):
    return " | ".join(str(len(set(re.findall(rf"{FOX}  (\d+) of", text)))) for text in outputs)


def packet(folder):
    """Dire Wolf's 100 frames in rising noise, on a carrier 40 dB over the noise in its channel."""
    print("| Bd | Dire Wolf, audio | Audio | File | Pipe | rtl_tcp |\n|---|---|---|---|---|---|")
    for baud in (1200, 9600):
        wav, mode = folder / "ramp.wav", f"packet{baud}"
        run("gen_packets", "-B", baud, "-r", 48_000, "-n", 100, "-o", wav)
        path = store(on_fm(soundfile.read(wav)[0], 0.3, 0.028), folder / "capture.cu8")
        outputs = from_audio(wav, baud)
        outputs += [json.dumps(decode_capture(r, path, "--mode", mode, *TUNING)) for r in ROUTES]
        print(f"| {baud} | {frame_counts(outputs)} |", flush=True)


def weak_fm(folder):
    """Frames of 40 at 1200 Bd under FM's threshold, beside a plain discriminator as wide."""
    lines, wav = folder / "lines.txt", folder / "clean.wav"
    lines.write_text("".join(f"N0CALL>TEST:{FOX}  {n:04} of 0100\n" for n in range(40)))
    run("gen_packets", "-r", 48_000, "-o", wav, lines)
    clean = soundfile.read(wav)[0]
    carrier = fm(clean / np.abs(clean).max(), 48_000, 3000)
    print("| Carrier to noise in 2500 Hz | Plain, Dire Wolf | Plain, tuimodem | From the capture |")
    print("|---|---|---|---|")
    for snr_db in range(10, 16):
        sigma = np.sqrt(10 ** (-snr_db / 10) / 2 / 2500)  # in one hertz
        heard = carrier + noise(len(carrier), sigma * np.sqrt(48_000))
        channel = np.convolve(heard, firwin(201, 7250, fs=48_000))
        soundfile.write(wav, np.angle(channel[1:] * channel[:-1].conj()) / 4, 48_000)
        path = store(on_fm(clean, 0.01, 0.01 * sigma * np.sqrt(RATE)), folder / "capture.cu8")
        outputs = from_audio(wav, 1200)
        outputs.append(json.dumps(decode_capture("file", path, "--mode", "packet1200", *TUNING)))
        print(f"| {snr_db} dB | {frame_counts(outputs)} |", flush=True)


if __name__ == "__main__":
    parts = {"speed": speed, "text": text, "packet": packet, "weak-fm": weak_fm}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        parts[sys.argv[1]](Path(scratch), *sys.argv[2:])
