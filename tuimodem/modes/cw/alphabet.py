"""The Morse tree as the search sees it: what each node prints, and the odds at each fork.

Node 1 is the root; a dot leads from node n to 2n, and a dash to 2n + 1.
"""

from functools import cache

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.cw.morse import CODES, JOIN, PART

ROOT = 1
NODES = 1024  # room for the nine elements of <SOS>
UNKNOWN = "*"
DOT, DASH, END = range(3)  # the columns of `forks`

# Three of these share their code with a sign that is rarer on the air: + & (
PROSIGNS = ("AR", "AS", "KN", "SK", "BK", "KA", "SN", "CL", "HH", "SOS")

# Letters in English text, in per cent, rounded.
_ENGLISH = {
    "E": 12.5, "T": 9, "A": 8, "O": 7.5, "I": 7, "N": 7, "S": 6.5, "R": 6, "H": 5, "L": 4,
    "D": 4, "C": 3, "U": 3, "M": 2.5, "F": 2, "P": 2, "G": 2, "W": 2, "Y": 2, "B": 1.5,
    "V": 1, "K": 0.8, "X": 0.2, "J": 0.2, "Q": 0.1, "Z": 0.1,
}  # fmt: skip
_ENGLISH_SHARE = 0.8  # at most; the rest is spread evenly over letters, digits and signs
_SWITCH_CHANCE = 0.05  # at each letter, between plain language and call signs or groups
_STEPS = 4  # of the share, so that few tables are made
_USUAL_SIGNS = {".", ",", "?", "/", "=", "<AR>", "<KN>", "<SK>", "<BK>"}
# Weights beside a letter's or a digit's 1. A code that means nothing halves with each element.
_USUAL_SIGN, _RARE_SIGN, _NO_SIGN = 0.4, 0.02, 0.02


def _node(letters: str) -> int:
    code = "".join(CODES[letter] for letter in letters)
    return int("1" + code.replace(".", "0").replace("-", "1"), 2)


TEXTS = {_node(character): character for character in CODES}
TEXTS |= {_node(letters): JOIN + letters + PART for letters in PROSIGNS}


@cache
def _ends(english_share: float) -> Array:
    """The chance of each node's letter."""
    ends = np.array([0, 0] + [_NO_SIGN / 2 ** n.bit_length() for n in range(2, NODES)])
    for node, text in TEXTS.items():
        usual = _USUAL_SIGN if text in _USUAL_SIGNS else _RARE_SIGN
        ends[node] = 1 if text.isascii() and text.isalnum() else usual
    ends *= (1 - english_share) / ends.sum()
    for letter, per_cent in _ENGLISH.items():
        ends[_node(letter)] += english_share * per_cent / 100
    return ends


@cache
def _forks(english_share: float) -> Array:
    ends = _ends(english_share)
    below = np.concatenate((ends, np.zeros(NODES)))
    for node in range(NODES - 1, 0, -1):
        below[node] += below[2 * node] + below[2 * node + 1]
    below[0] = 1
    return np.asarray(np.stack((below[0::2], below[1::2], ends), axis=1) / below[:NODES, None])


class Prior:
    """Leans toward English letter frequencies only as far as the last few letters have."""

    def __init__(self, enabled: bool) -> None:
        self._share = _ENGLISH_SHARE if enabled else 0.0
        self._plain = 0.5  # the chance that plain language is being sent

    def forks(self) -> Array:
        """For each node, the chances that a dot follows, that a dash does, and that it ends."""
        return _forks(self._share * round(_STEPS * self._plain) / _STEPS)

    def hear(self, node: int) -> None:
        plain = self._plain * float(_ends(self._share)[node] / _ends(0.0)[node])
        plain /= plain + 1 - self._plain
        self._plain = plain + _SWITCH_CHANCE * (1 - 2 * plain)
