"""Puts signals on a carrier and takes them off again, using none of the code under test to send."""

from fractions import Fraction

import numpy as np
import soxr

from tuimodem.devices.source import SourceSpec
from tuimodem.station.radio.radio import Radio

CENTER = 14_000_000


def tone(freq_hz, rate_hz, seconds=1.0, amplitude=0.3):
    return amplitude * np.exp(2j * np.pi * freq_hz / rate_hz * np.arange(round(seconds * rate_hz)))


def noise(count, sigma, seed=1):
    """`sigma` is that of I, and of Q."""
    return sigma * np.random.default_rng(seed).standard_normal(2 * count, "f4").view("c8")


def analytic(audio):
    size = 1 << len(audio).bit_length()
    return np.fft.ifft(2 * np.fft.rfft(audio, size), size)[: len(audio)]


def fm(audio, rate_hz, deviation_hz):
    return np.exp(2j * np.pi * deviation_hz / rate_hz * np.cumsum(audio, dtype=float))


def raised(baseband, rate_hz, capture_hz, offset_hz):
    """Yields blocks of a capture in which `baseband` lies `offset_hz` from the centre."""
    resampler = soxr.ResampleStream(rate_hz, capture_hz, 2)
    pairs = np.pad(baseband, (0, 2000)).astype("c8").view("f4").reshape(-1, 2)
    cycle = Fraction(offset_hz, capture_hz).denominator
    size = rate_hz // 10
    carrier, done = np.zeros(0), 0
    for start in range(0, len(pairs), size):
        block = resampler.resample_chunk(pairs[start : start + size]).view("c8")[:, 0]
        if len(carrier) < len(block) + cycle:
            carrier = tone(offset_hz, capture_hz, 2 * (len(block) + cycle) / capture_hz, 1)
            carrier = carrier.astype("c8")
        yield block * carrier[done % cycle :][: len(block)]
        done += len(block)


def cu8(samples):
    """As a dongle gives it, with zero between two steps."""
    values = np.asarray(samples, "c8").view("f4") * 127.5 + 127.5
    return np.clip(np.rint(values), 0, 255).astype("u1").tobytes()


def radio_on(folder, samples, rate_hz, audio_rate_hz=8000, span_hz=None, offset_hz=0, **spec):
    path = folder / "capture.cf32"
    np.asarray(samples, "c8").tofile(path)
    tuning = {"rate_hz": rate_hz, "center_hz": CENTER, "dial_hz": CENTER + offset_hz}
    spec = SourceSpec(str(path), **tuning | spec)
    return Radio(spec, audio_rate_hz=audio_rate_hz, span_hz=span_hz)


def listen(source, seconds=1e9):
    """What a radio or an I/Q source gives in `seconds`, or up to its end."""
    blocks, wanted = [np.zeros(0, "f4")], round(seconds * source.rate_hz)
    while wanted > 0 and len(block := source.read(min(wanted, 50_000))):
        blocks.append(block)
        wanted -= len(block)
    return np.concatenate(blocks)


def level_db(signal, freq_hz, rate_hz):
    """The amplitude at one frequency in the later part of `signal`; a real tone of 1 gives 0."""
    part = signal[len(signal) // 3 : -len(signal) // 10]
    window = np.kaiser(len(part), 14)
    found = np.vdot(tone(freq_hz, rate_hz, len(part) / rate_hz, 1), part * window) / window.sum()
    return 20 * np.log10(abs(found) * (1 if np.iscomplexobj(signal) else 2) + 1e-20)


def pitch_hz(audio, rate_hz):
    return np.abs(np.fft.rfft(audio - audio.mean())).argmax() * rate_hz / len(audio)
