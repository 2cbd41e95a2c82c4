"""Character error rate against SNR in white noise, beside an ideal receiver.

    python -m benchmarks.error_rates [OUTPUT.png]     over a minute; needs matplotlib

"Ideal" is told the timing, the carrier's phase and the level, and has no letter prior. For PSK and
CW it is a Viterbi search for the likeliest symbols (for CW, under the 1-3-7 rule of marks and
gaps), simulated on the same text. For RTTY it is a union bound for a detector that follows the
sender's unbroken phase, with start, stop and shift taken as right. The curves without a prior are
the ones to hold against it; each scatters by about 0.2 dB.
"""

import math
import re
import sys
from functools import partial

import matplotlib.pyplot as plt
import numpy as np

from tests.support.signals import RATE, error_rate, hear, send, text_of
from tuimodem.dsp.channel import SNR_BANDWIDTH_HZ, Path, impair
from tuimodem.modes.cw import morse
from tuimodem.modes.psk import varicode
from tuimodem.modes.psk.keying import BASE_BAUD, Keying
from tuimodem.modes.psk.pulse import ECHO

TEXT = (
    "AB1XZW de KC5XJV good morning and thank you for coming back to my call. Your report is 459 "
    "with slow fading, and my locator is EM12ab. The rig runs 10 watts from a battery into a wire "
    "between two trees. We had rain for 3 days, but today is warm and dry. Die Antenne ist neu und "
    "das Wetter ist gut. Test groups follow 7QX2M PL09A ZZ41K B8RTE W3NVD. How do you copy? "
    "AB1XZW de KC5XJV k"
)
SEEDS = (11, 12, 13)
IDEAL_REPEATS = 8
WPM = 20


def measured(mode, text, snrs_db):
    """Our error rates with the prior and without, the squelch open, 1.3 Hz off tune."""
    clean, rates = send(mode, text), np.zeros((2, len(snrs_db)))
    for n, snr_db in enumerate(snrs_db):
        for seed in SEEDS:
            path = Path(offset_hz=1.3)
            audio = impair(clean, RATE, snr_db, path, seed=seed, key_down=mode == "cw")
            for row, prior in enumerate((True, False)):
                copied = text_of(hear(mode, audio, squelch=0, prior=prior))
                rates[row, n] += error_rate(text, copied) / len(SEEDS)
    return rates


def energy_ratio(snrs_db, baud):
    return 10 ** (np.asarray(snrs_db) / 10) * SNR_BANDWIDTH_HZ / baud


def viterbi(edges, bits, es_n0):
    """Sends `bits` along `edges` (state, bit, next state, value) once for each Es/N0, and
    returns the likeliest bits of each passage."""
    start, bit, end, value = map(np.array, zip(*edges, strict=True))
    step = {(edge[0], edge[1]): edge[2:] for edge in edges}
    arriving = [np.flatnonzero(end == state) for state in range(end.max() + 1)]
    arriving = np.array([np.resize(each, max(map(len, arriving))) for each in arriving])
    rng, rows, state = np.random.default_rng(1), np.arange(len(es_n0)), 0
    cost = np.full((len(es_n0), len(arriving)), np.inf)
    cost[:, 0], choices = 0, []
    for sent in bits:
        state, clean = step[state, int(sent)]
        z = clean + rng.normal(size=(len(es_n0), 2)) @ [1, 1j] / np.sqrt(2 * es_n0)
        total = (cost[:, start] + abs(z[:, None] - value) ** 2)[:, arriving]
        cost = total.min(axis=2)
        choices.append(total.argmin(axis=2).astype(np.uint8))
    states, found = cost.argmin(axis=1), []
    for choice in reversed(choices):
        edge = arriving[states, choice[rows, states]]
        states = start[edge]
        found.append(bit[edge])
    return ["".join(map(str, passage)) for passage in np.transpose(found[::-1])]


def simulated(edges, bits, es_n0, read, text):
    copies = viterbi(edges, bits, np.repeat(es_n0, IDEAL_REPEATS))
    rates = [error_rate(text, read(copy), strays=0) for copy in copies]
    return np.reshape(rates, (-1, IDEAL_REPEATS)).mean(axis=1)


def ideal_psk(keying, text, snrs_db):
    """A state is the last four bits and the carrier's quadrant; values are the whitened pulse's."""
    edges, quadrants = [], [1, 1j, -1, -1j]
    for state, bit in np.ndindex(64, 2):
        register, last = 2 * (state % 16) + bit, quadrants[state // 16]
        symbol = last * keying.turns[register]
        value = (symbol + ECHO * last) / math.hypot(1, ECHO)
        edges.append((state, bit, 16 * quadrants.index(symbol) + register % 16, value))
    letters = {code: chr(byte) for byte, code in enumerate(varicode.CODES)}

    def read(bits):
        return "".join(letters.get(code, "") for code in re.split("00+", bits))

    bits = "".join(map(varicode.encode, text)) + "0" * 32
    return simulated(edges, bits, energy_ratio(snrs_db, BASE_BAUD), read, text)


def ideal_cw(text, snrs_db):
    """States 0 to 6 are the dots of a gap so far, less one; 7 to 9 those of a mark."""
    gaps = [(state, 0, state + 1, 0) for state in range(6)] + [(7, 0, 0, 0), (9, 0, 0, 0)]
    marks = [(state, 1, 7, 1) for state in (0, 2, 6)] + [(7, 1, 8, 1), (8, 1, 9, 1)]
    keyed = {
        letter: "0".join("1" if element == "." else "111" for element in code)
        for letter, code in morse.CODES.items()
    }
    letters = {slots: letter for letter, slots in keyed.items()}

    def read(bits):
        words = (word.split("000") for word in bits.strip("0").split("0000000"))
        return " ".join("".join(letters.get(slots, "*") for slots in word) for word in words)

    bits = "0000000".join("000".join(keyed[letter] for letter in word) for word in text.split())
    return simulated(gaps + marks, bits, energy_ratio(snrs_db, 1 / morse.dot_s(WPM)), read, text)


def ideal_rtty(text, snrs_db):
    """One wrong bit would leave the phase wrong for good, so errors are two unlike bits swapped.

    Five bits hold (5 - s) / 2 such pairs s apart, and a swap is s + 1 orthogonal bits away.
    """
    return np.array(
        [
            sum((5 - s) / 2 * math.erfc(math.sqrt((s + 1) * ratio / 2)) / 2 for s in range(1, 5))
            for ratio in energy_ratio(snrs_db, 45.45)
        ]
    )


PANELS = (  # title, mode, text, lowest SNR, ideal
    ("BPSK31", "bpsk31", TEXT, -18, partial(ideal_psk, Keying(quadrature=False))),
    ("QPSK31", "qpsk31", TEXT, -19.5, partial(ideal_psk, Keying(quadrature=True))),
    ("RTTY 45", "rtty", TEXT.upper(), -15.5, ideal_rtty),
    (f"CW {WPM} wpm, key-down power", "cw", TEXT.upper(), -16, ideal_cw),
)


def threshold_db(snrs_db, rates):
    """Where the curve crosses 10 %; NaN if it does not."""
    falling = -np.log(np.maximum(rates, 1e-4))
    return np.interp(-np.log(0.1), falling, snrs_db, left=np.nan, right=np.nan)


def main(output="docs/error-rates.png"):
    figure, panels = plt.subplots(2, 2, figsize=(8, 5.6), sharey=True, layout="constrained")
    styles = {"default": "C0o-", "no prior": "C1s-", "ideal, no prior": "k--"}
    for axes, (title, mode, text, lowest_db, ideal) in zip(panels.flat, PANELS, strict=True):
        snrs_db = lowest_db + np.arange(6)
        curves = [*measured(mode, text, snrs_db), ideal(text, snrs_db)]
        for (label, style), rates in zip(styles.items(), curves, strict=True):
            shown = np.where(rates > 0, 100 * rates, np.nan)
            axes.semilogy(snrs_db, shown, style, label=label, markersize=4)
            print(f"{mode:7} {label:16} 10 % at {threshold_db(snrs_db, rates):.1f} dB", flush=True)
        axes.axhline(10, color="grey", linewidth=0.8)
        axes.set(title=title, ylim=(0.3, 100))
        axes.yaxis.set_major_formatter("{x:g} %")
        axes.grid(alpha=0.3)
    panels[0, 0].legend()
    figure.supxlabel("SNR in 2500 Hz (dB), white noise")
    figure.supylabel("Character errors")
    figure.savefig(output, dpi=90)


if __name__ == "__main__":
    main(*sys.argv[1:2])
