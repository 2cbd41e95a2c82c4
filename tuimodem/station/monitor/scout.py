"""Looks over the spectrum once a second, and asks the families what each new peak might be."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tuimodem.dsp.channelizer import Channelizer
from tuimodem.dsp.peaks import Peak
from tuimodem.modes.mode import Mode, Options
from tuimodem.modes.sighting import NEIGHBOURHOOD_HZ, Guess, Sighting
from tuimodem.modes.table import MODES, identifiers
from tuimodem.station.monitor.lookout import standing_peaks, time_on_air

LOOK_S = 8.0  # a strong signal shows what it is in this time, and a faint one in twice as long
FAINT = 10.0  # a peak's level over its base
DEEP = 10 ** (-50 / 10)  # this far under the strongest, a peak is mostly distortion, and must last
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


Owners = dict[Peak, Claim | None]  # strongest first


@dataclass(slots=True, eq=False)
class _Spot:
    found_s: float
    due_s: float
    seen_s: float


class Scout:
    """Looks for `modes` between two frequencies. `given` holds the options that the user set."""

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
        self._identifiers = identifiers()
        self._rows = {
            family: [row for row in rows if row.family == family and row.tunable]
            for family in self._identifiers
        }
        self._spots: dict[int, _Spot] = {}

    def survey(self, claims: Sequence[Claim], last: bool = False) -> Iterator[Lead]:
        """What the peaks that are due might be; if this is the `last` survey, all of them."""
        now_s = self._band.now_s
        current = [claim for claim in claims if claim.current]
        owners = {
            peak: next((claim for claim in current if claim.covers(peak.freq_hz)), None)
            for peak in standing_peaks(self._band, self._low_hz, self._high_hz)
        }
        looks = LOOKS_PER_KHZ * max(3.0, (self._high_hz - self._low_hz) / 1000)
        explained: list[Guess] = []
        for peak, spot in self._due(owners, last):
            if any(abs(peak.freq_hz - guess.freq_hz) <= guess.width_hz / 2 for guess in explained):
                continue
            if (looks := looks - 1) < 0 and not last:
                break
            age_s = math.inf if last else now_s - spot.found_s
            spot.due_s = now_s + (AUDIT_S if owners[peak] else min(SLOWEST_S, age_s / 4))
            if sighting := self._sighting(peak, owners, claims):
                recent = sighting.last(LOOK_S if peak.level > FAINT * peak.base else 2 * LOOK_S)
                guesses = self._examine(recent, 0.0 if owners[peak] else age_s)
                explained += guesses
                if wanted := self._wanted(guesses, patient=age_s < 2 * PATIENCE_S):
                    yield Lead(wanted, sighting.start_s, _power(wanted[0], recent))

    def _due(self, owners: Owners, last: bool) -> list[tuple[Peak, _Spot]]:
        """Strongest first, but ahead of them all any that has been kept waiting."""
        now_s, top = self._band.now_s, max((peak.level for peak in owners), default=0.0)
        self._spots = {key: s for key, s in self._spots.items() if s.seen_s > now_s - SLOWEST_S}
        due: dict[_Spot, Peak] = {}
        for peak, owner in owners.items():
            spot = self._spot((owner or peak).freq_hz)
            deep = peak.level < DEEP * top and now_s - spot.found_s < 2 * PATIENCE_S
            if not deep and (not owner if last else spot.due_s <= now_s):
                due.setdefault(spot, peak)
        spots = sorted(due, key=lambda spot: now_s - spot.due_s < SLOWEST_S)
        return [(due[spot], spot) for spot in spots]

    def _sighting(self, peak: Peak, owners: Owners, claims: Sequence[Claim]) -> Sighting | None:
        """The peak since the last signal in its place ended; None if it has not been there."""
        owner = owners[peak]
        ends_s = [c.until_s for c in claims if c is not owner and c.covers(peak.freq_hz)]
        others = [
            other
            for other, its_owner in owners.items()
            if its_owner is owner and abs(other.freq_hz - peak.freq_hz) < NEIGHBOURHOOD_HZ
        ]
        span = time_on_air(self._band, peak, max(ends_s, default=0.0))
        return Sighting(self._band, peak, *span, others) if span else None

    def _examine(self, sighting: Sighting, age_s: float) -> list[Guess]:
        """The guesses of the first family to know the signal, or else of the one that was named."""
        answers = (self._ask(rows, sighting) for rows in self._rows.values())
        guesses = next(filter(None, answers), [])
        if len(self._modes) != 1 or self._modes[0].family not in self._rows or age_s < PATIENCE_S:
            return guesses
        # A recording may end before a family can tell one of its rows from another.
        cut_short = age_s == math.inf and not self._wanted(guesses, patient=True)
        if not guesses or (cut_short and guesses[0].mode.family == self._modes[0].family):
            return self._ask(self._modes, replace(sighting, lenient=True))
        return guesses

    def _ask(self, rows: Sequence[Mode], sighting: Sighting) -> list[Guess]:
        """The user's options replace measured ones, which may make some guesses alike."""
        identify = self._identifiers[rows[0].family]
        if not (given := rows[0].pick(self._given)):
            return identify(sighting, rows)
        guesses = [
            replace(guess, options={**guess.options, **given})
            for guess in identify(replace(sighting, given=given), rows)
        ]
        return [guess for n, guess in enumerate(guesses) if guess not in guesses[:n]]

    def _wanted(self, guesses: list[Guess], patient: bool) -> list[Guess]:
        return [g for g in guesses if g.mode in self._modes and not (g.early and patient)]

    def _spot(self, freq_hz: float) -> _Spot:
        now_s, place = self._band.now_s, freq_hz / SPOT_HZ
        key = next((k for k in (int(place), int(place) + 1) if k in self._spots), round(place))
        spot = self._spots.setdefault(key, _Spot(now_s, now_s, now_s))
        spot.seen_s = now_s
        return spot


def _power(guess: Guess, sighting: Sighting) -> float:
    """That of the whole signal, less the noise as it is in the quieter parts nearby."""
    freqs_hz, power = sighting.spectrum
    inside = np.abs(freqs_hz - guess.freq_hz) <= guess.width_hz / 2
    return float(np.maximum(power[inside] - np.quantile(power, 0.25), 0).sum())
