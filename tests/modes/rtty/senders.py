"""RTTY as other stations make it, each a little unlike our own modulator."""

import numpy as np

from tests.support.signals import RATE
from tuimodem.modes.rtty.codes import LTRS, SPACE, Code, Encoder

TEXT = (
    "CQ CQ DE N0CALL N0CALL PSE K THANKS FOR THE CALL, YOUR REPORT IS 579 579 AND MY NAME IS PAT. "
    "WE HAD HEAVY SNOW LAST NIGHT AND THE BEAM IS FROZEN POINTING EAST. POWER 25 WATTS, LOCATOR "
    "FN42. SERIAL 0348 ZONE 14 - K7Q2M 9XWPA 3HZ8D - WILL LOOK FOR YOU ON 14085 AT 0900 TOMORROW. "
    "BEST WISHES TO YOU AND THE FAMILY, 73 DE N0CALL SK"
)
SHORT = "KD9XQT DE AB1XZW 599 017 TU"


def teleprinter(
    text,
    phase="continuous",
    *,
    freq_hz=1000,
    baud=45.45,
    shift_hz=170,
    stop_bits=1.5,
    pause_bits=0,
    ltrs_before_space=False,
):
    """Unshaped FSK. `phase` is "continuous", "free" (an oscillator for each tone) or "jumping"."""
    rng = np.random.default_rng(len(text))
    encoder = Encoder(Code())
    bits, lengths = [1], [4]
    for word in (word for character in text for word in encoder.encode(character)):
        for sent in (LTRS, word) if ltrs_before_space and word == SPACE else (word,):
            bits += [0, *(sent >> n & 1 for n in range(5)), 1]
            lengths += [1] * 6 + [stop_bits + rng.exponential(pause_bits)]
    ends_s = np.cumsum(lengths) / baud
    t = np.arange(int(ends_s[-1] * RATE)) / RATE
    place = np.searchsorted(ends_s, t)
    tone_hz = freq_hz + (np.array(bits)[place] - 0.5) * shift_hz
    turns = tone_hz * t if phase == "free" else np.cumsum(tone_hz) / RATE
    if phase == "jumping":
        turns += rng.random(len(bits))[place]
    return np.cos(2 * np.pi * turns).astype(np.float32)


def hiss(count, snr_db, seed=0):
    """Noise against which a signal with a peak of 1 has `snr_db`."""
    sigma = np.sqrt(0.5 * RATE / 2 / 2500 / 10 ** (snr_db / 10))
    return np.random.default_rng(seed).normal(0, sigma, count).astype(np.float32)
