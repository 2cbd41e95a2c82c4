"""Draws a terminal's cells as a picture, with blocks, lines and dots that meet as they should."""

from functools import cache
from pathlib import Path

import matplotlib
from PIL import Image, ImageDraw, ImageFont

CELL = (10, 20)  # pixels
MARGIN = 14
FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"

# The arms of each line-drawing character: left, right, up, down.
ARMS = {"─": "lr", "━": "lr", "│": "ud", "╭": "rd", "╮": "ld", "╰": "ru", "╯": "lu",
        "├": "rud", "┤": "lud", "┬": "lrd", "┴": "lru"}  # fmt: skip
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))  # by bit
NAMED = {"black": "000000", "red": "cd3131", "green": "0dbc79", "brown": "e5e510",
         "blue": "2472c8", "magenta": "bc3fbc", "cyan": "11a8cd", "white": "e5e5e5"}  # fmt: skip


def picture(screen):
    """An image of a pyte screen."""
    width, height = CELL
    size = (screen.columns * width + 2 * MARGIN, screen.lines * height + 2 * MARGIN)
    image = Image.new("RGB", size, "#121212")
    for y in range(screen.lines):
        for x in range(screen.columns):
            image.paste(_cell(screen.buffer[y][x]), (MARGIN + x * width, MARGIN + y * height))
    return image


def _color(name, default):
    return "#" + (default if name == "default" else NAMED.get(name.removeprefix("bright"), name))


@cache
def _font(bold, italic):
    face = "-" * (bold or italic) + "Bold" * bold + "Oblique" * italic
    return ImageFont.truetype(FONTS / f"DejaVuSansMono{face}.ttf", 16.5)


@cache
def _cell(cell):
    ink, paper = _color(cell.fg, "d0d0d0"), _color(cell.bg, "121212")
    if cell.reverse:
        ink, paper = paper, ink
    width, height = CELL
    image = Image.new("RGB", CELL, paper)
    draw, character = ImageDraw.Draw(image), cell.data[:1]
    if character == "▀":
        draw.rectangle((0, 0, width, height // 2 - 1), ink)
    elif "▁" <= character <= "█":
        draw.rectangle((0, height - height * (ord(character) - 0x2580) // 8, width, height), ink)
    elif "\u2800" <= character <= "\u28ff":
        for bit, (x, y) in enumerate(BRAILLE_DOTS):
            if ord(character) >> bit & 1:
                draw.rectangle((1 + 5 * x, 1 + 5 * y, 3 + 5 * x, 3 + 5 * y), ink)
    elif character in ARMS:
        x, y = width // 2, height // 2
        ends = {"l": (0, y), "r": (width, y), "u": (x, 0), "d": (x, height)}
        for arm in ARMS[character]:
            draw.line(((x, y), ends[arm]), ink, 3 if character == "━" else 1)
    else:
        draw.text((0, 0), cell.data, ink, _font(cell.bold, cell.italics))
    if cell.underscore:
        draw.line((0, height - 2, width, height - 2), ink)
    return image
