"""Varicode as a state machine that knows how likely each next bit is.

The prior sees only the kind of the last character, never a word. It is made of round numbers and
the usual English letter frequencies, and every byte stays reachable.
"""

import string
from functools import cache
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.psk.varicode import CODES, GAP

# fmt: off
_LETTER_PERCENT = {
    "a": 8.2, "b": 1.5, "c": 2.8, "d": 4.3, "e": 12.7, "f": 2.2, "g": 2.0, "h": 6.1, "i": 7.0,
    "j": 0.2, "k": 0.8, "l": 4.0, "m": 2.4, "n": 6.7, "o": 7.5, "p": 1.9, "q": 0.1, "r": 6.0,
    "s": 6.3, "t": 9.1, "u": 2.8, "v": 1.0, "w": 2.4, "x": 0.2, "y": 2.0, "z": 0.1,
}
# Each row says, in percent, what kind of byte follows one of its own kind.
_FOLLOWERS = (
    # vowel consonant capital digit space stop  sign  line  high
    (11,    63,       3.5,    1.5,  16,   2.5,  1.5,  0.5,  1),    # vowel
    (37,    28,       3.5,    1.5,  23,   4,    1.5,  0.7,  1),    # consonant
    (7,     9,        52,     11,   16,   2,    2,    1,    0.3),  # capital
    (2,     7,        27,     35,   20,   4,    4,    1,    0.2),  # digit
    (15,    45,       26,     8,    2,    0.5,  2,    0.7,  1),    # space
    (2,     5,        6,      6,    59,   8,    4,    10,   0.2),  # stop
    (5,     14,       17,     20,   22,   4,    14,   4,    0.3),  # sign
    (5,     18,       22,     4,    4,    0.5,  2,    44,   1),    # line
    (4,     10,       1,      0.5,  8,    2,    0.5,  1,    73),   # high
)
# fmt: on
_KINDS = ("aeiou", "bcdfghjklmnpqrstvwxyz", string.ascii_uppercase, string.digits, " ", ".,?!")
_SPACE, _SIGN, _LINE, _HIGH = 4, 6, 7, 8

EVEN_SHARE = 0.01  # of the prior, spread over all 256 bytes
PAUSE = 0.04  # the chance that idling follows a character
KEEP_IDLING = 0.9
CLOSING = 0.003  # the chance that plain carrier follows a character
KEEP_CARRIER = 0.97
NO_CODE = 1e-5  # the chance of leaving the code tree

# States outside the tree. ADRIFT is somewhere in an unknown code, and ADRIFT_0 after a 0 in it.
ADRIFT, ADRIFT_0, CARRIER = 0, 1, 2
_FIRST_NODE = 3
_GAP_DONE, _IDLING = "", "0"  # the two roots of the tree


class Grammar(NamedTuple):
    """Tables by state and bit."""

    successor: Array
    chance: Array
    byte: Array  # the one that this bit completes, or -1


def _kind(byte: int) -> int:
    character = chr(byte)
    rest = _HIGH if byte > 127 else _LINE if character in "\r\n" else _SIGN
    return next((kind for kind, members in enumerate(_KINDS) if character in members), rest)


def _share(byte: int) -> float:
    """A byte's weight within its kind. Capitals are flatter, for call signs and locators."""
    character = chr(byte)
    if character in string.ascii_letters:
        return _LETTER_PERCENT[character.lower()] + (1.5 if character.islower() else 4.0)
    if byte < 128 and character not in string.printable[:95] + "\r\n\b":
        return 0.0
    return {".": 4.0, ",": 3.0, "-": 5.0, "/": 4.0, ":": 4.0, "'": 3.0}.get(character, 1.0)


def _letter_prior(kinds: Array) -> Array:
    """The chance of each byte after each kind."""
    shares = np.array([_share(byte) for byte in range(256)])
    prior = np.array(_FOLLOWERS)[:, kinds] * shares / np.bincount(kinds, shares)[kinds]
    return np.asarray((1 - EVEN_SHARE) * prior / prior.sum(axis=1)[:, None] + EVEN_SHARE / 256)


@cache
def grammar(prior: bool) -> Grammar:
    """With the letter prior, or else with 0 and 1 equally likely everywhere."""
    if prior:
        kinds = np.array([_kind(byte) for byte in range(256)])
        return _code_trees(kinds, _letter_prior(kinds), _SPACE)
    tree = _code_trees(np.zeros(256, int), np.ones((1, 256)), 0)
    return tree._replace(chance=np.full_like(tree.chance, 0.5))


def _code_trees(kinds: Array, weights: Array, first_kind: int) -> Grammar:
    """One copy of the code tree for each kind, with the `weights` of the bytes that follow it."""
    nodes = {_GAP_DONE: 0, _IDLING: 1}
    edges = [
        (nodes.setdefault(word[:n], len(nodes)), int(word[n]), byte)
        for byte, word in enumerate(code + GAP for code in CODES)
        for n in range(len(word))
    ]
    node, bit, owner = np.array(edges).T
    last = np.append(owner[1:] != owner[:-1], True)
    ones = np.array([index for prefix, index in nodes.items() if "0" not in prefix])
    roots = _FIRST_NODE + len(nodes) * np.arange(len(weights))
    size = roots[-1] + len(nodes)
    successor = np.tile(np.array([ADRIFT_0, CARRIER], np.int32), (size, 1))
    chance, byte = np.zeros((size, 2)), np.full((size, 2), -1, np.int16)
    for root, weight in zip(roots, weights, strict=True):
        np.add.at(chance, (root + node, bit), weight[owner])
        successor[root + node, bit] = np.where(last, roots[kinds[owner]], root + np.roll(node, -1))
        byte[root + node[last], 0] = owner[last]
        chance[root + ones, 1] += CLOSING
    chance[roots], chance[roots + 1] = (PAUSE, 1 - PAUSE), (KEEP_IDLING, 1 - KEEP_IDLING)
    successor[roots, 0] = roots + 1
    successor[roots + 1] = successor[roots]
    chance[ADRIFT] = chance[ADRIFT_0] = 0.5
    chance[CARRIER] = (1 - KEEP_CARRIER, KEEP_CARRIER)
    successor[ADRIFT, 1] = ADRIFT
    successor[ADRIFT_0] = (roots[first_kind] + 1, ADRIFT)
    chance = np.maximum(chance / chance.sum(axis=1)[:, None], NO_CODE)
    return Grammar(successor, chance, byte)
