"""Turns the chances of words into text, looking a few words ahead to settle the case."""

import codecs

import numpy as np

from tuimodem.arrays import Array
from tuimodem.dsp.jit import kernel
from tuimodem.modes.rtty.codes import Code
from tuimodem.modes.rtty.grammar import CHANGE_OF_STYLE, grammar

QUEUE = 16  # words; far more than ever wait
CHANGE_OF_SENDER = 0.002  # for each word, while the signal lasts
NEGLIGIBLE = 1e-4  # no prior lifts a word from this chance


@kernel
def _restyle(weights: Array, out: Array) -> None:
    """The step between plain language and groups that follows each word."""
    half = len(weights) // 2
    for s in range(len(weights)):
        out[s] = weights[s] + CHANGE_OF_STYLE * (weights[s - half] - weights[s])
    weights[:] = 0


@kernel
def _read(
    queue: Array,
    first: int,
    end: int,
    presence: float,
    habit: float,
    belief: Array,
    chance: Array,
    after: Array,
    byte: Array,
) -> tuple[int, float, float]:
    """Forward-backward over the waiting words.

    Returns the first one's best byte, its chance, and the new chance of the sender's `habit`.
    """
    words, states = after.shape
    future, sums, votes = np.ones(states), np.zeros(states), np.zeros(256)
    for n in range(end - 1, first, -1):
        for word in range(words):
            heard = queue[n % QUEUE, word]
            if heard > NEGLIGIBLE:
                for s in range(states):
                    expected = (1 - habit) * chance[0, word, s] + habit * chance[1, word, s]
                    sums[s] += heard * expected * future[after[word, s]]
        _restyle(sums, future)
    forward = habitual = total = 0.0
    for word in range(words):
        heard = queue[first % QUEUE, word]
        if heard > NEGLIGIBLE:
            for s in range(states):
                if belief[s] < 1e-12:  # as most are
                    continue
                weight = heard * belief[s] * habit * chance[1, word, s]
                habitual += weight
                weight += heard * belief[s] * (1 - habit) * chance[0, word, s]
                sums[after[word, s]] += weight
                votes[byte[word, s]] += weight * future[after[word, s]]
                total += weight * future[after[word, s]]
                forward += weight
    _restyle(sums, belief)
    for s in range(states):
        belief[s] *= presence / forward
    belief[0] += 1 - presence  # a shift heard in noise must not outlast it
    best, most = 0, 0.0
    for value in range(256):
        if votes[value] > most:
            best, most = value, votes[value]
    habit = habitual / forward
    return (
        best,
        most / total,
        habit + (CHANGE_OF_SENDER + 0.2 * (1 - presence)) * (0.5 - habit),
    )


class Reader:
    def __init__(self, code: Code, prior: bool) -> None:
        self._grammar = grammar(code, prior)
        self._belief = np.eye(1, self._grammar.after.shape[1])[0]
        self._habit = 0.5  # the chance that the sender puts LTRS before every space
        self._queue = np.zeros((QUEUE, 1 << code.word_bits))
        self._rows: list[Array] = list(self._queue)
        self._first = self._end = 0
        self._utf8 = codecs.getincrementaldecoder("utf-8")("replace")
        self._seven_bits = code.data_bits < 8
        self._returned = False

    def vacancy(self) -> Array:
        """Where the chances of the next word are to be written, before `push`."""
        return self._rows[self._end % QUEUE]

    def push(self) -> None:
        self._end += 1

    def pop(self, presence: float) -> tuple[str, float]:
        """The text of the oldest word, often none, and the chance that it is right."""
        byte, chance, self._habit = _read(
            self._queue, self._first, self._end, presence, self._habit, self._belief, *self._grammar
        )
        self._first += 1
        if not byte:
            return "", chance
        text = chr(byte) if self._seven_bits else self._utf8.decode(bytes((byte,)))
        if presence < 0.5:
            self._utf8.reset()  # half a character heard in noise must not spoil the next
        # CR, LF, CR LF and the teleprinter's CR CR LF each start one line.
        repeated, self._returned = self._returned and text in ("\r", "\n"), text == "\r"
        return "" if repeated else text.replace("\r", "\n"), chance
