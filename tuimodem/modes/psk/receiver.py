"""The PSK receiver: a search proposes signals, and the follower that explains most is read."""

from collections import deque

import numpy as np

from tuimodem.arrays import Baseband
from tuimodem.modes.base import DEFAULT_SQUELCH, Copy, Readings
from tuimodem.modes.psk.detector import Detector, DifferentialDetector
from tuimodem.modes.psk.follower import Follower
from tuimodem.modes.psk.keying import Keying
from tuimodem.modes.psk.meters import snr_db
from tuimodem.modes.psk.printer import Printer
from tuimodem.modes.psk.pulse import AFTER, BLOCK, SYMBOL, USABLE, Tape
from tuimodem.modes.psk.scopes import scopes
from tuimodem.modes.psk.search import MEMORY_BLOCKS, SPACING, Candidate, Search
from tuimodem.modes.psk.tracker import Tracker

# Symbols of look-ahead. With the block and the filter, 1.2 s and 2.2 s of latency at 31.25 Bd.
BPSK_LAG, QPSK_LAG = 24, 56
AFC_REACH, FIXED_REACH = USABLE - 1, 5 * SPACING  # +-69 Hz and +-2.4 Hz at 31.25 Bd
RECENTER = 8 * SPACING  # the search moves when the signal is this far from its middle
HOMING_BLOCKS = 40  # so long after a signal has gone, the search takes in the tuned frequency again
HOME = 24 * SPACING
TO_OUST, TO_START = 8.0, 4.0  # nats by which a challenger must beat a locked follower, or noise
CREDIT = 60  # blocks of reading again that can be saved up; each block of input earns one
LONGEST_BYTE = 14  # symbols


class PskReceiver:
    """Inside, frequencies are in cycles per symbol, so every baud is the same receiver."""

    def __init__(
        self, keying: Keying, baud: float, *, afc: bool, prior: bool, differential: bool
    ) -> None:
        self.rate_hz = SYMBOL * baud
        self.width_hz = 2 * USABLE * baud
        self.squelch: float = DEFAULT_SQUELCH
        self._keying, self._baud, self._prior = keying, baud, prior
        self._detector_type = DifferentialDetector if differential else Detector
        self._lag = QPSK_LAG if keying.quadrature else BPSK_LAG
        self._reach = AFC_REACH if afc else FIXED_REACH
        self._tape = Tape(MEMORY_BLOCKS)
        self._search = Search(keying, 0.0, self._reach)
        self._follower = self._follow(0, 0.0, 0.0)
        self._evidence: deque[float] = deque(maxlen=MEMORY_BLOCKS)  # the follower's, by block
        self._printer = Printer(baud)
        self._block = 0  # the next one
        self._credit = CREDIT
        self._heard_block, self._heard_freq = 0, 0.0  # when and where a signal last was

    def feed(self, samples: Baseband) -> list[Copy]:
        self._tape.append(np.where(np.isfinite(samples), samples, 0))
        copies: list[Copy] = []
        while self._tape.end >= (self._block + 1) * BLOCK + AFTER:
            copies += self._step()
        self._tape.forget(self._block)
        return copies

    def flush(self) -> list[Copy]:
        end = self._tape.end
        copies = self.feed(np.zeros(-end % BLOCK + AFTER, np.complex64))
        rest = [c for c in self._follower.finish(self.squelch) if c.end < end]
        return copies + self._printer.print(rest) + self._printer.flush()

    def readings(self) -> Readings:
        follower, locked = self._follower, self._follower.squelch.locked
        details = {"imd_db": follower.meters.imd_db, "clock_ppm": follower.tracker.clock_ppm}
        return Readings(
            self._heard_freq * self._baud,
            snr_db(follower.meters.es_n0_db, self._baud) if locked else None,
            follower.squelch.quality,
            locked,
            {name: value for name, value in details.items() if locked and value is not None},
            *scopes(self._tape, follower.tracker, self._keying.quadrature),
        )

    def _step(self) -> list[Copy]:
        self._evidence.append(self._follower.step(self._tape))
        self._search.step(self._tape.around(self._block), self._evidence[-1])
        self._block += 1
        self._credit = min(CREDIT, self._credit + 1)
        copies = []
        if self._credit > 0 and (found := self._search.best()) and not self._is_followed(found):
            copies += self._challenge(found)
        self._move_search()
        copies += self._printer.print(self._follower.release(self.squelch))
        if not self._follower.waiting:
            copies += self._printer.flush(self._block * BLOCK - (LONGEST_BYTE + self._lag) * SYMBOL)
        return copies

    def _follow(self, block: int, freq: float, timing: float) -> Follower:
        tracker = Tracker(freq, block * BLOCK + timing)
        detector = self._detector_type(self._keying, self._prior)
        return Follower(tracker, detector, block, self._reach, self._lag)

    def _is_followed(self, candidate: Candidate) -> bool:
        late = (candidate.timing - self._follower.tracker.instants[-1]) / SYMBOL
        near = abs(candidate.freq - self._follower.freq) < 2 * SPACING
        return self._follower.squelch.locked and near and abs(late - round(late)) < 0.15

    def _challenge(self, candidate: Candidate) -> list[Copy]:
        """Read the past again as `candidate` would have it, and change over if that fits better."""
        blocks, start = candidate.blocks, self._block - candidate.blocks
        self._credit -= blocks + 2  # setting up costs about two
        challenger = self._follow(start, candidate.freq, candidate.timing)
        evidence = [challenger.step(self._tape) for _ in range(blocks)]
        held = list(self._evidence)
        lead = sum(evidence) - max(0.0, sum(held[-blocks:]))
        locked = self._follower.squelch.locked
        if lead < (TO_OUST if locked else TO_START):
            return []
        # The challenger cannot read a character that was under way when it started.
        rest, join = self._follower.finish(self.squelch), (start + 1) * BLOCK
        copies = self._printer.print([c for c in rest if (c.start if locked else c.end) < join])
        self._follower = challenger
        self._evidence = deque(held[:-blocks] + evidence, MEMORY_BLOCKS)
        return copies

    def _move_search(self) -> None:
        if self._follower.squelch.locked:
            self._heard_block, self._heard_freq = self._block, self._follower.freq
        center = self._heard_freq
        if self._block - self._heard_block > HOMING_BLOCKS:
            center = min(HOME, max(-HOME, center))
        if abs(center - self._search.center) > RECENTER:
            self._search = Search(self._keying, center, self._reach)
