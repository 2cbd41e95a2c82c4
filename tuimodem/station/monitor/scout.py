"""Looks over the spectrum once a second, and asks the families what each new peak might be."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tuimodem.dsp.channelizer import Channelizer
from tuimodem.dsp.peaks import Peak, find_peaks
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.sighting import NEIGHBOURHOOD_HZ, Guess, Sighting, moving_mean
from tuimodem.modes.table import MODES, identifiers

# Seconds averaged and hertz smoothed: for new signals, for faint ones, and for wide flat ones.
VIEWS = ((3.0, 8.0), (12.0, 16.0), (3.0, 60.0))
RANGE = 10 ** (-70 / 10)  # under the strongest peak, all is rounding and distortion
SHADOW = 10 ** (-50 / 10)  # and this far under a peak within SHADOW_HZ, all is its sidebands
SHADOW_HZ = 300.0
HARMONIC = 10 ** (-40 / 10)  # likewise at a multiple of its frequency
SPOT_HZ = 16.0  # peaks this close, from one second to the next, are the same
SLOWEST_S = 4.0  # a peak that nobody knows is looked at less and less often, down to this
AUDIT_S = 10.0  # a signal that is being read is looked at this often, in case its mode has changed
PATIENCE_S = 4.0  # before the mode that the user named is tried without proof
LOOKS_PER_KHZ = 4  # in one survey: bounds the cost of a band full of speech or FT8


@dataclass(frozen=True, slots=True)
class Claim:
    """A stretch of the band that a known signal accounts for, up to `until_s`."""

    freq_hz: float
    width_hz: float
    until_s: float
    current: bool  # it is being read now

    def covers(self, freq_hz: float) -> bool:
        return abs(freq_hz - self.freq_hz) <= self.width_hz / 2


@dataclass(frozen=True, slots=True)
class Lead:
    """The rival guesses at one signal."""

    guesses: list[Guess]
    start_s: float  # when it came on the air
    power: float


@dataclass(slots=True)
class _Spot:
    found_s: float
    due_s: float
    seen_s: float


class Scout:
    def __init__(
        self,
        band: Channelizer,
        low_hz: float,
        high_hz: float,
        modes: Sequence[Mode],
        given: Options,
    ) -> None:
        self._band, self._low_hz, self._high_hz = band, low_hz, high_hz
        self._modes, self._given = modes, given
        # Every family is asked, so that one mode is not taken for another that was asked for.
        rows = [*modes, *(mode for mode in MODES if mode not in modes)]
        self._families = {
            family: (identify, [row for row in rows if row.family == family and row.tunable])
            for family, identify in identifiers().items()
        }
        self._spots: dict[int, _Spot] = {}

    def survey(self, claims: Sequence[Claim], last: bool = False) -> Iterator[Lead]:
        """What the peaks that are due might be; if this is the `last` survey, all of them."""
        now_s = self._band.now_s
        peaks = self._peaks()
        looks = LOOKS_PER_KHZ * max(3.0, (self._high_hz - self._low_hz) / 1000)
        current = [claim for claim in claims if claim.current]
        owners = {
            peak: next((c for c in current if c.covers(peak.freq_hz)), None) for peak in peaks
        }
        explained: list[Claim] = []
        for peak, owner in owners.items():
            if any(claim.covers(peak.freq_hz) for claim in explained):
                continue
            spot = self._spot(owner.freq_hz if owner else peak.freq_hz)
            if (owner and last) or not (last or (spot.due_s <= now_s and looks > 0)):
                continue
            looks -= 1
            age_s = now_s - spot.found_s
            spot.due_s = now_s + (AUDIT_S if owner else min(SLOWEST_S, age_s / 4))
            before = [c.until_s for c in claims if c is not owner and c.covers(peak.freq_hz)]
            others = [
                other
                for other in peaks
                if abs(other.freq_hz - peak.freq_hz) < NEIGHBOURHOOD_HZ and owners[other] is owner
            ]
            lenient = len(self._modes) == 1 and not owner and (last or age_s > PATIENCE_S)
            if lead := self._examine(peak, others, max(before, default=0.0), lenient):
                explained += [Claim(g.freq_hz, g.width_hz, now_s, True) for g in lead.guesses]
                patient = not (last or age_s > 2 * PATIENCE_S)
                ripe = [g for g in lead.guesses if not (g.early and patient)]
                yield replace(lead, guesses=[g for g in ripe if g.mode in self._modes])
        self._spots = {key: s for key, s in self._spots.items() if s.seen_s > now_s - SLOWEST_S}

    def _spot(self, freq_hz: float) -> _Spot:
        now_s, place = self._band.now_s, freq_hz / SPOT_HZ
        key = next((k for k in (int(place), int(place) + 1) if k in self._spots), round(place))
        spot = self._spots.setdefault(key, _Spot(now_s, now_s, now_s))
        spot.seen_s = now_s
        return spot

    def _peaks(self) -> list[Peak]:
        """Strongest first."""
        now_s = self._band.now_s
        peaks: list[Peak] = []
        for averaged_s, smooth_hz in VIEWS:
            freqs_hz, rows = self._band.spectrogram(
                0, self._high_hz + NEIGHBOURHOOD_HZ, now_s - averaged_s, now_s
            )
            if not len(rows) or len(freqs_hz) < 4:
                return []
            power = rows.mean(axis=0).astype(float)
            power += RANGE * power.max()
            known_hz = np.array([peak.freq_hz for peak in peaks])
            peaks += [
                peak
                for peak in find_peaks(freqs_hz, power, min(averaged_s, now_s), smooth_hz)
                if self._low_hz <= peak.freq_hz <= self._high_hz
                and not (np.abs(known_hz - peak.freq_hz) < max(peak.width_hz / 2, smooth_hz)).any()
            ]
        return sorted(_unshadowed(peaks), key=lambda peak: -peak.level)

    def _examine(
        self, peak: Peak, others: Sequence[Peak], since_s: float, lenient: bool
    ) -> Lead | None:
        if not (span := self._time_on_air(peak, since_s)):
            return None
        # A strong signal shows what it is in a few seconds, and a faint one needs many.
        duration_s = 8.0 if peak.level > 10 * peak.base else 16.0
        sighting = Sighting(self._band, peak, *span, others).last(duration_s)
        attempts = [(identify, rows, False) for identify, rows in self._families.values()]
        if lenient and (family := self._families.get(self._modes[0].family)):
            attempts.append((family[0], list(self._modes), True))
        for identify, rows, unproven in attempts:
            given = rows[0].pick(self._given)
            shown = (
                replace(sighting, given=given, lenient=unproven) if given or unproven else sighting
            )
            if guesses := identify(shown, rows):
                return Lead(_overridden(guesses, given), span[0], _power(guesses[0], sighting))
        return None

    def _time_on_air(self, peak: Peak, since_s: float) -> tuple[float, float] | None:
        """The latest stretch in which the peak mostly stood nearer its level than its base."""
        band, reach_hz = self._band, max(6.0, peak.width_hz / 2)
        _, rows = band.spectrogram(
            peak.freq_hz - reach_hz, peak.freq_hz + reach_hz, since_s, band.now_s
        )
        if len(rows) < 3:
            return None
        power = moving_mean(rows.mean(axis=1), round(0.8 / band.hop_s))
        above = power > max(
            np.sqrt(0.7 * peak.level * peak.base), peak.level / 100, 1.2 * peak.base
        )
        if not above.any():
            return None
        end = int(np.flatnonzero(above)[-1]) + 1
        start = int(np.cumsum(np.concatenate(((0,), 2 * above[:end] - 1))).argmin())
        if end - start < 3:
            return None
        return band.now_s - (len(rows) - start) * band.hop_s, band.now_s - (
            len(rows) - end
        ) * band.hop_s


def _unshadowed(peaks: list[Peak]) -> Iterator[Peak]:
    """Those that are not just the far sidebands or the harmonics of a much stronger one."""
    rows = [(peak.freq_hz, peak.width_hz, peak.level) for peak in peaks]
    freqs_hz, widths_hz, levels = np.array(rows).reshape(-1, 3).T
    for peak in peaks:
        order = np.clip(np.rint(peak.freq_hz / (freqs_hz + 1)), 2, 5)
        harmonic = np.abs(peak.freq_hz / order - freqs_hz) < widths_hz / 2 + SPOT_HZ / 2
        near = np.abs(peak.freq_hz - freqs_hz) < SHADOW_HZ
        if peak.level > (levels * np.maximum(SHADOW * near, HARMONIC * harmonic)).max():
            yield peak


def _power(guess: Guess, sighting: Sighting) -> float:
    """That of the whole signal, less the noise as it is in the quieter parts nearby."""
    freqs_hz, power = sighting.spectrum
    inside = np.abs(freqs_hz - guess.freq_hz) <= guess.width_hz / 2
    return float(np.maximum(power[inside] - np.quantile(power, 0.25), 0).sum())


def _overridden(guesses: list[Guess], given: Options) -> list[Guess]:
    """With the user's options in place of the measured ones, which may make some of them alike."""
    changed = [replace(guess, options={**guess.options, **given}) for guess in guesses]
    return [guess for n, guess in enumerate(changed) if guess not in changed[:n]]
