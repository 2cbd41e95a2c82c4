"""Turns the chances of words into text, looking a few words ahead to settle the case."""

import codecs

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.codes import Code
from tuimodem.modes.rtty.grammar import grammar

QUEUE = 16  # words; far more than ever wait


@kernel
def _read(
    queue: Array,
    first: int,
    end: int,
    presence: float,
    belief: Array,
    chance: Array,
    after: Array,
    byte: Array,
    restyle: Array,
    opening: Array,
) -> tuple[int, float]:
    """Forward-backward over the waiting words. Returns the first one's best byte and its chance."""
    states, words = chance.shape
    future, ahead = np.ones(states), np.ones(states)
    for n in range(end - 1, first, -1):
        ahead[:] = 0
        for word in range(words):
            heard = queue[n % QUEUE, word]
            if heard > 0:
                for s in range(states):
                    ahead[s] += heard * chance[s, word] * future[after[s, word]]
        for s in range(states):
            future[s] = 0
            for other in range(states):
                future[s] += restyle[s, other] * ahead[other]
    bytes_, total = np.zeros(256), 0.0
    ahead[:] = 0
    for word in range(words):
        heard = queue[first % QUEUE, word]
        if heard > 0:
            for s in range(states):
                weight = belief[s] * chance[s, word] * heard
                ahead[after[s, word]] += weight
                weight *= future[after[s, word]]
                total += weight
                bytes_[byte[s, word]] += weight
    scale = presence / ahead.sum()
    for s in range(states):
        belief[s] = (1 - presence) * opening[s]  # a shift heard in noise must not outlast it
        for other in range(states):
            belief[s] += scale * ahead[other] * restyle[other, s]
    best = 0
    for value in range(256):
        if bytes_[value] > bytes_[best]:
            best = value
    return best, bytes_[best] / total


class Reader:
    def __init__(self, code: Code, prior: bool) -> None:
        self._grammar = grammar(code, prior)
        self._belief = self._grammar.opening.copy()
        self._queue = np.zeros((QUEUE, 1 << code.word_bits))
        self._first = self._end = 0
        self._utf8 = codecs.getincrementaldecoder("utf-8")("replace")
        self._returned = False

    def vacancy(self) -> Array:
        """Where the chances of the next word are to be written, before `push`."""
        return np.asarray(self._queue[self._end % QUEUE])

    def push(self) -> None:
        self._end += 1

    def pop(self, presence: float) -> tuple[str, float]:
        """The text of the oldest word, often none, and the chance that it is right."""
        byte, chance = _read(
            self._queue, self._first, self._end, presence, self._belief, *self._grammar
        )
        self._first += 1
        if not byte:
            return "", chance
        text = self._utf8.decode(bytes((byte,)))
        # CR, LF, CR LF and the teleprinter's CR CR LF each start one line.
        repeated, self._returned = self._returned and text in ("\r", "\n"), text == "\r"
        return "" if repeated else text.replace("\r", "\n"), chance
