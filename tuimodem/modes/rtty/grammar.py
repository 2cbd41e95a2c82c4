"""What words are likely to come next, and what each prints: a small hidden Markov model.

It knows how senders use the two shifts, and how common letters are. It knows no words. Every state
exists twice, for plain language and for random groups, and the text itself shows which holds; so
call signs and cipher are not bent toward English.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.rtty.codes import FIGS, FIGURES, LETTERS, LTRS, SPACE, Code

# Per cent of the letters in English prose, rounded.
ENGLISH = {
    "E": 12.5, "T": 9, "A": 8, "O": 7.5, "I": 7, "N": 7, "S": 6.5, "R": 6, "H": 5.5, "L": 4, "D": 4,
    "C": 3, "U": 3, "M": 2.5, "F": 2, "W": 2, "G": 2, "P": 2, "Y": 2, "B": 1.5, "V": 1, "K": 1,
    "X": 0.2, "J": 0.2, "Q": 0.1, "Z": 0.1,
}  # fmt: skip
VOWELS = "AEIOUY"
EVEN_SHARE = 0.15  # of the letters of plain language, spread evenly: for Q codes and other tongues
ANY_WORD = 0.02  # spread over all words, so that none is ever out of reach
CHANGE_OF_STYLE = 0.02  # the chance, for each word, of going between language and groups

# What came last. The figures case holds in the last two, and in NUMBER_GAP unless spaces unshift.
GAP, VOWEL, CONSONANT, TO_LETTERS, NUMBER_GAP, TO_FIGURES, FIGURE = range(7)
CONTEXTS = 7
# For each context, the chances of (space, LTRS, FIGS, each of CR and LF): in language, in groups.
CONTROLS = (
    ((0.02, 0.02, 0.10, 0.005), (0.02, 0.03, 0.25, 0.005)),
    ((0.16, 0.01, 0.02, 0.005), (0.16, 0.01, 0.20, 0.005)),
    ((0.20, 0.01, 0.04, 0.005), (0.16, 0.01, 0.20, 0.005)),
    ((0.05, 0.40, 0.02, 0.010), (0.02, 0.05, 0.01, 0.005)),
    ((0.02, 0.20, 0.30, 0.010), (0.02, 0.20, 0.30, 0.010)),
    ((0.01, 0.01, 0.02, 0.005), (0.01, 0.01, 0.01, 0.005)),
    ((0.40, 0.10, 0.01, 0.020), (0.20, 0.45, 0.01, 0.010)),
)
VOWEL_ODDS = {VOWEL: 0.35, CONSONANT: 1.7}  # against their plain frequency; most tongues alternate


class Grammar(NamedTuple):
    """All but the last two are indexed [state, word]."""

    chance: Array
    after: Array  # the next state
    byte: Array  # what is printed; 0 for nothing
    restyle: Array  # [state, state]: the step between styles that follows each word
    opening: Array  # [state]: the belief when an over begins


@cache
def grammar(code: Code, prior: bool) -> Grammar:
    """Without `prior`, every valid word is as likely as any other."""
    return _baudot(code, prior) if code.baudot else _ascii(code, prior)


def _baudot(code: Code, prior: bool) -> Grammar:
    chance, after, byte = [], [], []
    for groups in (False, True):
        for context in range(CONTEXTS):
            figures = context >= TO_FIGURES or (context == NUMBER_GAP and not code.unshift)
            table = FIGURES[code.name] if figures else LETTERS
            chance.append(_chances(table, context, groups) if prior else np.full(32, 1 / 32))
            after.append([groups * CONTEXTS + _after(word, figures) for word in range(32)])
            byte.append(list(table.encode()))
    styles = (1 - 2 * CHANGE_OF_STYLE) * np.eye(2) + CHANGE_OF_STYLE
    opening = np.zeros(2 * CONTEXTS)
    opening[[GAP, CONTEXTS + GAP]] = 0.5
    restyle = np.kron(styles, np.eye(CONTEXTS))
    return Grammar(np.array(chance), np.array(after), np.array(byte), restyle, opening)


def _after(word: int, figures: bool) -> int:
    if word in (LTRS, FIGS):
        return TO_LETTERS if word == LTRS else TO_FIGURES
    if word == SPACE:
        return NUMBER_GAP if figures else GAP
    if figures:
        return FIGURE
    if not LETTERS[word].isalpha():
        return GAP
    return VOWEL if LETTERS[word] in VOWELS else CONSONANT


def _chances(table: str, context: int, groups: bool) -> Array:
    space, letters, figures, line = CONTROLS[context][groups]
    chances = np.array([_weight(symbol, context, groups) for symbol in table])
    chances *= (1 - space - letters - figures - 2 * line) / chances.sum()
    controls = [SPACE, LTRS, FIGS, LETTERS.index("\r"), LETTERS.index("\n")]
    chances[controls] = space, letters, figures, line, line
    return np.asarray((1 - ANY_WORD) * chances + ANY_WORD / 32)


def _weight(symbol: str, context: int, groups: bool) -> float:
    """How common a letter or figure is beside the others of its case."""
    if symbol in ENGLISH:
        if groups:
            return 1.0
        odds = VOWEL_ODDS.get(context, 1.0) if symbol in VOWELS else 1.0
        return (1 - EVEN_SHARE) * odds * ENGLISH[symbol] + EVEN_SHARE * 100 / len(ENGLISH)
    if symbol.isdigit():
        return 1.0
    if symbol in ".,-/?:":
        return 0.2 if groups else 0.8
    return 0.1 if symbol.isprintable() and symbol != " " else 0.0


def _ascii(code: Code, prior: bool) -> Grammar:
    """One state. A word with the wrong parity is all but impossible, and prints nothing."""
    chance = np.full((1, 1 << code.word_bits), 1e-6)
    byte = np.zeros(chance.shape, np.int64)
    for value in range(1 << code.data_bits):
        usual = 32 <= value < 127 or value in b"\0\r\n"
        chance[0, code.word(value)] = 1.0 if usual or not prior else 0.2
        byte[0, code.word(value)] = value
    return Grammar(chance / chance.sum(), np.zeros_like(byte), byte, np.ones((1, 1)), np.ones(1))
