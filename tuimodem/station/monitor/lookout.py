"""Where and when there is something on the air, whatever its mode."""

import numpy as np

from tuimodem.dsp.channelizer import Channelizer
from tuimodem.dsp.filters import moving_mean
from tuimodem.dsp.peaks import Peak, find_peaks

# Seconds averaged and hertz smoothed: for new signals, for faint ones, and for wide flat ones.
VIEWS = ((3.0, 8.0), (12.0, 16.0), (3.0, 60.0))
RANGE = 10 ** (-70 / 10)  # this far under the strongest peak, all is rounding and distortion
SHADOW = 10 ** (-50 / 10)  # this far under a peak within SHADOW_HZ, all is its sidebands
SHADOW_HZ = 300.0
HARMONIC = 10 ** (-40 / 10)  # likewise at two to five times its frequency
SMOOTHING_S = 0.8  # bridges the gaps between Morse letters
DEPTH = 10 ** (-20 / 10)  # a signal this far under its peak's level has gone
FRINGE_S = 2.0


def standing_peaks(band: Channelizer, low_hz: float, high_hz: float) -> list[Peak]:
    """Those of the last few seconds, strongest first."""
    peaks: list[Peak] = []
    for averaged_s, smooth_hz in VIEWS:
        freqs_hz, rows = band.spectrogram(0, band.top_hz, band.now_s - averaged_s, band.now_s)
        if not len(rows) or len(freqs_hz) < 4:
            return []
        power = rows.mean(axis=0).astype(float)
        power += RANGE * power.max()
        known_hz = np.array([peak.freq_hz for peak in peaks])
        peaks += [
            peak
            for peak in find_peaks(freqs_hz, power, min(averaged_s, band.now_s), smooth_hz)
            if not (np.abs(known_hz - peak.freq_hz) < max(peak.width_hz / 2, smooth_hz)).any()
        ]
    inside = [peak for peak in _unshadowed(peaks) if low_hz <= peak.freq_hz <= high_hz]
    return sorted(inside, key=lambda peak: -peak.level)


def _unshadowed(peaks: list[Peak]) -> list[Peak]:
    """Those that are not just the far sidebands or the harmonics of a much stronger one."""
    rows = [(peak.freq_hz, peak.width_hz, peak.level) for peak in peaks]
    freqs_hz, widths_hz, levels = np.array(rows).reshape(-1, 3).T

    def shadow(freq_hz: float) -> float:
        order = np.clip(np.rint(freq_hz / (freqs_hz + 1)), 2, 5)
        harmonic = np.abs(freq_hz / order - freqs_hz) < widths_hz
        near = np.abs(freq_hz - freqs_hz) < SHADOW_HZ
        return float((levels * np.maximum(SHADOW * near, HARMONIC * harmonic)).max())

    return [peak for peak in peaks if peak.level > shadow(peak.freq_hz)]


def time_on_air(band: Channelizer, peak: Peak, since_s: float) -> tuple[float, float] | None:
    """The latest stretch in which the peak mostly stood nearer its level than its base."""
    reach_hz = max(6.0, peak.width_hz / 2)
    _, rows = band.spectrogram(
        peak.freq_hz - reach_hz, peak.freq_hz + reach_hz, since_s, band.now_s
    )
    if len(rows) < 3:
        return None
    power = moving_mean(rows.mean(axis=1), round(SMOOTHING_S / band.hop_s))
    midway = max(np.sqrt(0.7 * peak.level * peak.base), 1.2 * peak.base)
    above = power > max(midway, DEPTH * peak.level)
    if not above.any():
        return None
    end = int(np.flatnonzero(above)[-1]) + 1
    start = int(np.cumsum(np.concatenate(((0,), 2 * above[:end] - 1))).argmin())
    if peak.level * DEPTH**0.5 > peak.base / 2:
        # The peak may be only the idle tone of a wide signal, whose text lies lower on either side.
        present, fringe = power > DEPTH * peak.level, round(FRINGE_S / band.hop_s)
        start -= int(np.cumprod(present[:start][::-1][:fringe]).sum())
        end += int(np.cumprod(present[end:][:fringe]).sum())
    first_s = band.now_s - len(rows) * band.hop_s
    return (first_s + start * band.hop_s, first_s + end * band.hop_s) if end - start > 2 else None
