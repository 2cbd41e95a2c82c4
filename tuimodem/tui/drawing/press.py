"""Turns rows into Textual's strips. All that reaches the terminal passes through here."""

import unicodedata
from functools import cache, lru_cache

from rich.cells import get_character_cell_size
from rich.segment import Segment
from rich.style import Style
from textual.strip import Strip

from tuimodem.tui.drawing.ink import PAPER, Ink
from tuimodem.tui.drawing.rows import Row
from tuimodem.tui.terminal import Terminal

_STAND_INS = {
    character: stand_in
    for characters, stand_in in {
        "╭╮╰╯├┤┬": "+",
        "─–—−": "-",
        "│▾": "|",
        "━": "=",
        "■": "#",
        "·…": ".",
        "●•": "*",
        "▼↓": "v",
        "▶»": ">",
        "◀«": "<",
        "×": "x",
        "°": "o",
        "‘’": "'",
        "“”": '"',
    }.items()
    for character in characters
}


def to_strip(row: Row, terminal: Terminal) -> Strip:
    colors = terminal.colors
    text_colors = min(colors, 16) if terminal.pace.plain_text else colors
    segments = [
        Segment(
            _showable(text, terminal.ascii_only),
            _style(ink, colors if ink.picture else text_colors),
        )
        for text, ink in row
        if text
    ]
    return Strip(segments).simplify()


@cache
def _style(ink: Ink, colors: int) -> Style:
    if colors == 256:
        return Style(bgcolor=PAPER) + Style.parse(ink.full)
    return Style.parse(ink.basic if colors else ink.mono)


def _showable(text: str, ascii_only: bool) -> str:
    if text.isprintable() and (text.isascii() or not ascii_only):
        return text
    return "".join(_stand_in(character, ascii_only) for character in text)


@lru_cache(1024)
def _stand_in(character: str, ascii_only: bool) -> str:
    """What is drawn for a character; it takes the same number of cells."""
    size = get_character_cell_size(character)
    if not character.isprintable():
        return " " * size
    if character.isascii() or not ascii_only:
        return character
    bare = _STAND_INS.get(character) or unicodedata.normalize("NFKD", character)[0]
    return (bare if bare.isascii() else "?") * size
