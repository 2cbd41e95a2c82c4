"""What words are likely to come next, and what each prints: a small hidden Markov model.

It knows how senders use the two shifts, and which letter tends to follow which. It has no
dictionary. Every state exists twice, for plain language and for random groups, and the text itself
shows which holds; so call signs, cipher and other tongues are not bent toward English.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from tuimodem.arrays import Array
from tuimodem.modes.rtty.codes import FIGS, FIGURES, LETTERS, LTRS, SPACE, Code

# After each of these, how common is each of them in turn: a digit more is twice as common.
# Counted in 100,000 words of English software manuals and licences.
PAIRS = {
    " ": "075666544612555661676545030",
    "A": "505650240503757050767442240",
    "B": "561328000660820630653710060",
    "C": "570507006605600800527600020",
    "D": "941048000700400500150510030",
    "E": "851674532300557143775042530",
    "F": "760007600800500800625600040",
    "G": "950007045600536400653600000",
    "H": "780009000700121700415200020",
    "I": "154655550002558740467050203",
    "J": "550009000000000500000800000",
    "K": "863009021701005040260402000",
    "L": "770058300700700710155521070",
    "M": "685008000600052670050500020",
    "N": "860666371502323620067440030",
    "O": "635552530303568460756655000",
    "P": "570028003500700760746500040",
    "Q": "400000000000000000300900000",
    "R": "772448241704455630565422050",
    "S": "940507105602310550067601030",
    "T": "860308107700400610665503040",
    "U": "566546240500667360777000000",
    "V": "280009000700000500000000000",
    "W": "770007008800305700650000000",
    "X": "760707003700000080007000020",
    "Y": "912204000500245660355004000",
    "Z": "580009000600000400000000030",
}
EVEN_SHARE = 0.3  # of the letters of plain language, spread evenly: for Q codes and other tongues
ANY_WORD = 0.02  # spread over all words, so that none is ever out of reach
CHANGE_OF_STYLE = 0.02  # the chance, for each word, of going between language and groups

# What came last: one of these, or from LETTER on, each letter in turn.
GAP, FILLER, TO_LETTERS, NUMBER_GAP, TO_FIGURES, FIGURE, LETTER = range(7)
CONTEXTS = LETTER + 26
# The chances of (space, LTRS, FIGS, each of CR and LF): in language, and in groups.
CONTROLS = {
    GAP: ((0.02, 0.02, 0.12, 0.005), (0.02, 0.03, 0.25, 0.005)),
    FILLER: ((0.05, 0.55, 0.03, 0.010), (0.05, 0.55, 0.08, 0.010)),  # a LTRS that was not needed
    TO_LETTERS: ((0.05, 0.05, 0.02, 0.010), (0.02, 0.03, 0.01, 0.005)),
    NUMBER_GAP: ((0.02, 0.20, 0.30, 0.010), (0.02, 0.20, 0.30, 0.010)),
    TO_FIGURES: ((0.01, 0.01, 0.02, 0.005), (0.01, 0.01, 0.01, 0.005)),
    FIGURE: ((0.40, 0.10, 0.01, 0.020), (0.20, 0.45, 0.01, 0.010)),
    LETTER: ((0.18, 0.01, 0.03, 0.005), (0.16, 0.01, 0.20, 0.005)),
}
# Some programs, Fldigi among them, send LTRS before every space. Then this often a space follows.
SPACE_AFTER_LTRS = {FILLER: (0.8, 0.8), TO_LETTERS: (0.75, 0.3)}
_ALPHABET = "".join(PAIRS)
_CONTROL_WORDS = [SPACE, LTRS, FIGS, LETTERS.index("\r"), LETTERS.index("\n")]


class Grammar(NamedTuple):
    """Indexed [word, state]. States half the table apart differ only in style."""

    chance: Array  # twice over: [0] for most senders, [1] for those with LTRS before each space
    after: Array  # the next state
    byte: Array  # what is printed; 0 for nothing


@cache
def grammar(code: Code, prior: bool) -> Grammar:
    """Without `prior`, every valid word is as likely as any other. An over begins in state 0."""
    return _baudot(code, prior) if code.baudot else _ascii(code, prior)


def _baudot(code: Code, prior: bool) -> Grammar:
    chance = np.full((2, 32, 2, CONTEXTS), 1 / 32)
    after, byte = np.zeros(chance.shape, np.uint8)
    for context in range(CONTEXTS):
        figures = context in (TO_FIGURES, FIGURE) or (context == NUMBER_GAP and not code.unshift)
        table = FIGURES[code.name] if figures else LETTERS
        for groups in (0, 1):
            after[:, groups, context] = [groups * CONTEXTS + _after(w, figures) for w in range(32)]
            byte[:, groups, context] = list(table.encode())
            if prior:
                usual = _chances(table, context, groups)
                habits = np.array([usual, _ltrs_first(usual, context, groups)])
                chance[:, :, groups, context] = (1 - ANY_WORD) * habits + ANY_WORD / 32
    return Grammar(chance.reshape(2, 32, -1), after.reshape(32, -1), byte.reshape(32, -1))


def _after(word: int, figures: bool) -> int:
    if word == LTRS:
        return TO_LETTERS if figures else FILLER
    if word == FIGS:
        return TO_FIGURES
    if word == SPACE:
        return NUMBER_GAP if figures else GAP
    if figures:
        return FIGURE
    return LETTER + ord(LETTERS[word]) - ord("A") if LETTERS[word].isalpha() else GAP


def _chances(table: str, context: int, groups: int) -> Array:
    space, letters, figures, line = CONTROLS[min(context, LETTER)][groups]
    if table == LETTERS and not groups:
        digits = PAIRS[_ALPHABET[max(0, context - LETTER + 1)]]
        pairs = 2.0 ** np.array(list(map(int, digits)))
        pairs = (1 - EVEN_SHARE) * pairs / pairs.sum() + EVEN_SHARE / len(pairs)
        chances = np.array([pairs[_ALPHABET.index(c)] if c.isalpha() else 0 for c in table])
        if context >= LETTER:  # a word ends in a space or, now and then, in punctuation
            space, figures = 0.85 * pairs[0], 0.01 + 0.15 * pairs[0]
    else:
        chances = np.array([_weight(symbol, groups) for symbol in table])
    chances *= (1 - space - letters - figures - 2 * line) / chances.sum()
    chances[_CONTROL_WORDS] = space, letters, figures, line, line
    return chances


def _ltrs_first(usual: Array, context: int, groups: int) -> Array:
    """The same chances, for a sender that puts LTRS before every space."""
    if context in SPACE_AFTER_LTRS:
        space = SPACE_AFTER_LTRS[context][groups]
        chances = (1 - space) * usual
        chances[SPACE] += space
    else:
        chances = usual.copy()
        chances[[LTRS, SPACE]] = usual[LTRS] + usual[SPACE], 0
    return np.asarray(chances)


def _weight(symbol: str, groups: int) -> float:
    """How common a symbol is beside the others of its case, where no pair of letters tells."""
    if symbol.isalnum():
        return 1.0
    if symbol in ".,-/?:":
        return 0.2 if groups else 0.8
    return 0.1 if symbol.isprintable() and symbol != " " else 0.0


def _ascii(code: Code, prior: bool) -> Grammar:
    """One state. A word with the wrong parity is all but impossible, and prints nothing."""
    chance = np.full((2, 1 << code.word_bits, 1), 1e-6)
    after, byte = np.zeros(chance.shape, np.uint8)
    for value in range(1 << code.data_bits):
        usual = 32 <= value < 127 or value in b"\0\r\n"
        chance[:, code.word(value)] = 1.0 if usual or not prior else 0.2
        byte[code.word(value)] = value
    return Grammar(chance / chance[0].sum(), after, byte)
