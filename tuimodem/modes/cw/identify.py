"""Recognises Morse by its rhythm: marks of two lengths, about one to three, and dot-long gaps."""

from collections.abc import Sequence

import numpy as np

from tuimodem.arrays import Array, Baseband
from tuimodem.dsp.filters import moving_mean
from tuimodem.modes.mode import Mode
from tuimodem.modes.sighting import Guess, Sighting

RATE_HZ = 400.0
WIDTH_HZ = 60.0  # its own; crowded bands have stations closer than their sidebands reach
SMOOTHING_S = (0.015, 0.03, 0.045, 0.08)  # one of these suits any speed
DOTS_S = 1.2 / np.geomspace(4.5, 56, 48)  # a dot lasts 1.2 s / wpm
FEWEST_MARKS = 8
TOLERANCE = 0.3  # of the logarithm of a length; real dashes last from 2.2 to 3.5 dots
GOOD_FIT = 0.72
FAIR_FIT = (
    0.55  # enough for a faint signal that lasts: the receiver hears more than a threshold does
)
FAINT = 12.0  # a peak's level over its base
PURITY = 0.62
PURITY_LAG = 7  # samples; after this, noise in the filter has forgotten its phase
GAP_POWER = 0.4  # of that of the marks; with more, the tone has only moved aside, as FT8's does
CHEAP = "TEISH5"  # clicks and noise make dots, and fading makes long dashes


def identify(sighting: Sighting, rows: Sequence[Mode]) -> list[Guess]:
    freq_hz, _ = sighting.centroid(12.0)
    if sighting.lenient:
        return [Guess(rows[0], freq_hz, WIDTH_HZ, cheap=CHEAP)]
    if sighting.peak.width_hz > WIDTH_HZ:
        return []
    samples = sighting.baseband(freq_hz, 30.0, 30.0, RATE_HZ)
    fit, dot_s = max(_rhythm(samples, smoothing_s) for smoothing_s in SMOOTHING_S)
    if fit < (FAIR_FIT if sighting.peak.level < FAINT * sighting.peak.base else GOOD_FIT):
        return []
    wpm = min(50, max(5, round(1.2 / dot_s)))
    return [
        Guess(rows[0], freq_hz, WIDTH_HZ, remarks={"wpm": wpm}, cheap=CHEAP, early=fit < GOOD_FIT)
    ]


def _rhythm(samples: Baseband, smoothing_s: float) -> tuple[float, float]:
    """The share of the marks that are dots or dashes at the best speed, and that speed's dot."""
    down = _key(np.abs(moving_mean(samples, round(smoothing_s * RATE_HZ))))
    if down is None or _purity(samples * down) < PURITY:
        return 0.0, 0.0
    power = np.abs(samples) ** 2
    if power[~down].mean() > GAP_POWER * power[down].mean():
        return 0.0, 0.0
    edges = np.flatnonzero(np.diff(down))
    lengths_s = np.diff(edges) / RATE_HZ
    first_mark = 0 if len(edges) and down[edges[0] + 1] else 1
    marks_s, gaps_s = lengths_s[first_mark::2], lengths_s[1 - first_mark :: 2]
    if len(marks_s) < FEWEST_MARKS:
        return 0.0, 0.0
    in_dots = np.log(marks_s / DOTS_S[:, None])
    dots = np.abs(in_dots) < TOLERANCE
    dashes = np.abs(in_dots - np.log(3)) < TOLERANCE
    short_gaps = np.abs(np.log(gaps_s / DOTS_S[:, None])) < 2 * TOLERANCE
    possible = (
        (np.minimum(dots.mean(axis=1), dashes.mean(axis=1)) > 0.12)
        & (short_gaps.mean(axis=1) > 0.35)
        & (1.1 * smoothing_s < DOTS_S)
    )
    fits = (dots | dashes).mean(axis=1) * possible
    best = int(fits.argmax())
    if not fits[best]:
        return 0.0, 0.0
    # A dot and its gap last two units, however heavy the keying.
    dot_s = (marks_s[dots[best]].mean() + gaps_s[short_gaps[best]].mean()) / 2
    return float(fits[best] - 0.25 / np.sqrt(len(marks_s))), float(dot_s)


def _purity(marks: Array) -> float:
    """1 if the marks are one steady tone; near 0 for the clicks and splatter of another signal."""
    turns = marks[PURITY_LAG:] * marks[:-PURITY_LAG].conj()
    return float(abs(turns.sum()) / (np.abs(turns).sum() + 1e-30))


def _key(envelope: Array) -> "Array | None":
    """When the key is down, by a threshold that follows fading; None if it is never well up."""
    down = envelope > envelope.mean()
    if not 0.1 < down.mean() < 0.9 or envelope[down].mean() < 2.2 * envelope[~down].mean():
        return None
    reach = round(1.5 * RATE_HZ)
    marks = envelope[down].mean()
    # Where there are no marks nearby, the level falls back on that of all of them.
    level = (moving_mean(envelope * down, reach) + 0.02 * marks) / (moving_mean(down, reach) + 0.02)
    # With hysteresis: each sample takes the state of the last one that was clearly up or down.
    clear = np.abs(envelope - 0.53 * level) > 0.09 * level
    last_clear = np.maximum.accumulate(np.arange(len(envelope)) * clear)
    return np.asarray((envelope > 0.53 * level)[last_clear])
