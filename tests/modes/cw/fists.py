"""Morse as people send it, made without the product's modulator."""

import numpy as np

from tests.support.signals import RATE, hear, text_of
from tuimodem.dsp.channel import STEADY, impair
from tuimodem.modes.cw.morse import CODES

CALL = "KD9XQT DE AB1XZW UR 579 K"
CHAT = "CQ DE KC5XJV K GM AND THANKS FOR THE CALL = NAME IS ANNE, RST 449 WITH QSB. HW? X7Q2M 73"


def keyed(text, wpm, to_wpm=None, *, jitter=0.0, dash=3.0, weight=0.0, freq_hz=1000, jumps=False):
    """Each length is off by `jitter` of itself, RMS. With `jumps`, each mark has its own phase."""
    rng = np.random.default_rng(len(text) + wpm)
    runs = []
    for character, speed in zip(text, np.linspace(wpm, to_wpm or wpm, len(text)), strict=True):
        dot = 1.2 / speed * RATE
        for element in CODES.get(character, ""):
            level = np.exp(2j * np.pi * rng.random() * jumps)
            runs.append((level, ((1 if element == "." else dash) + weight) * dot))
            runs.append((0, (1 - weight) * dot))
        runs[-1] = (0, ((7 if character == " " else 3) - weight) * dot)
    levels, lengths = zip(*runs, strict=True)
    lengths = np.array(lengths) * np.maximum(0.3, rng.normal(1, jitter, len(runs)))
    edge = np.hanning(RATE // 125)
    envelope = np.convolve(np.repeat(levels, lengths.astype(int)), edge / edge.sum())
    tone = np.exp(2j * np.pi * freq_hz / RATE * np.arange(len(envelope)))
    return (envelope * tone).real.astype(np.float32)


def on_air(clean, snr_db, path=STEADY, seed=1):
    return impair(clean, RATE, snr_db, path, seed=seed, key_down=True)


def read(audio, **settings):
    return text_of(hear("cw", audio, **settings)).strip()
