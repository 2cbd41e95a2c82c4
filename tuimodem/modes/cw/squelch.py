"""Decides which letters are printed, and puts the spaces between them."""

from dataclasses import replace

from tuimodem.modes.base import Copy
from tuimodem.modes.cw.search import Letter

RECALL_S = 3.0  # how far back an opening squelch prints what it had held
SAME_STATION_HZ = 4.0
HYSTERESIS = 0.4  # of the setting, down to which an open squelch stays open


class Squelch:
    """A weak or rough station takes a few letters to prove itself, so those are held, not lost."""

    def __init__(self) -> None:
        self._held: list[tuple[Copy, bool]] = []  # each with whether a word gap came before it
        self._last: Copy | None = None  # the last letter printed, until a space follows it
        self._open = False

    def admit(self, copy: Copy, letter: Letter, setting: float) -> list[Copy]:
        recent = [(held, spaced) for held, spaced in self._held if _follows(held, copy)]
        lost = len(recent) < len(self._held)
        was_open = self._open and self._last is not None and _follows(self._last, copy)
        self._open = letter.quality >= setting * (HYSTERESIS if was_open else 1)
        self._held = [*recent, (copy, letter.spaced)]
        copies = self.end_word(self._held[0][0].t) if lost else []
        if self._open:
            for held, spaced in self._held:
                copies += [*self.end_word(held.t), held] if spaced else [held]
                self._last = held
            self._held = []
        return copies

    def end_word(self, t: float) -> list[Copy]:
        """A space, unless one was the last thing printed."""
        last, self._last = self._last, None
        return [replace(last, t=t, text=" ")] if last else []


def _follows(earlier: Copy, later: Copy) -> bool:
    return later.t - earlier.t < RECALL_S and abs(later.freq_hz - earlier.freq_hz) < SAME_STATION_HZ
