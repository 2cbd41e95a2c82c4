"""RTTY thresholds for each kind of sender, with the default squelch, with and without the prior.

python -m benchmarks.rtty
"""

import numpy as np

from tests.modes.rtty.senders import TEXT, teleprinter
from tests.support.signals import RATE, error_rate, hear, text_of
from tuimodem.dsp.channel import Path, impair

LEVEL = 0.1
SEEDS = range(100, 104)
SENDERS = {  # and the SNR in dB at which to start looking
    "One oscillator": ({}, -13),
    "An oscillator for each tone": ({"phase": "free"}, -11),
    "Phase jumps between bits": ({"phase": "jumping"}, -9),
    "Typed by hand, with gaps": ({"pause_bits": 8}, -8),
    "One oscillator, 15 Hz off tune": ({"freq_hz": 1015}, -12),
}


def errors(clean, snr_db, prior):
    overs = (impair(clean, RATE, snr_db, Path(offset_hz=1), seed=seed) for seed in SEEDS)
    return np.mean([error_rate(TEXT, text_of(hear("rtty", over, prior=prior))) for over in overs])


def threshold_db(clean, snr_db, prior):
    """Step a decibel at a time until the error rate crosses LEVEL, and interpolate."""
    rate = errors(clean, snr_db, prior)
    step = 1 if rate > LEVEL else -1
    while ((next_rate := errors(clean, snr_db + step, prior)) > LEVEL) == (rate > LEVEL):
        snr_db, rate = snr_db + step, next_rate
    return snr_db + step * np.log(LEVEL / rate) / np.log(max(next_rate, 1e-3) / rate)


if __name__ == "__main__":
    print("| Sender | Threshold, dB | Without the prior |\n|---|---|---|")
    for name, (sender, start_db) in SENDERS.items():
        clean = teleprinter(TEXT, **sender)
        found = (f"{threshold_db(clean, start_db, prior):.1f}" for prior in (True, False))
        print(f"| {name} | {' | '.join(found)} |", flush=True)
