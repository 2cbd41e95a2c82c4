"""Every colour of the screen, by what it means."""

from functools import cache
from typing import NamedTuple

PAPER = "color(233)"  # behind everything, where there are 256 colours


class Ink(NamedTuple):
    """A Rich style for each kind of terminal."""

    full: str  # 256 colours
    basic: str  # 16 colours, on the terminal's own background
    mono: str = ""  # NO_COLOR
    picture: bool = False  # keeps its full colours on a slow link, where text gives them up


TEXT = Ink("color(252)", "")
STRONG = Ink("bold color(231)", "bold", "bold")
QUIET = Ink("color(245)", "dim", "dim")
FAINT = Ink("color(239)", "dim", "dim")
BORDER = Ink("color(60)", "blue")
FOCUS = Ink("color(81)", "bold cyan", "bold")
TITLE = Ink("bold color(146)", "bold", "bold")
KEY = Ink("bold color(81)", "bold cyan", "bold")
GOOD = Ink("color(84)", "green")
WARNING = Ink("color(221)", "yellow", "bold")
ERROR = Ink("bold color(203)", "bold red", "bold")
SELECTED = Ink("bold color(231) on color(24)", "reverse", "reverse")
CURSOR = Ink("color(16) on color(81)", "reverse", "reverse")
FIELD = Ink("color(231) on color(236)", "underline", "underline")

DOUBTFUL = Ink("color(242)", "dim", "dim")
REWOUND = Ink("italic color(110)", "italic cyan", "italic")
REWOUND_DOUBTFUL = Ink("italic color(60)", "italic dim cyan", "italic dim")
SENT = Ink("color(210)", "red", "underline")
UNSENDABLE = Ink("bold color(231) on color(160)", "bold white on red", "reverse")
NOTE = Ink("color(151)", "green", "italic")
CALL = Ink("bold color(222)", "bold yellow", "bold")
OWN_CALL = Ink("bold color(213)", "bold magenta", "bold underline")
PICKED_CALL = Ink("bold color(16) on color(222)", "black on yellow", "bold reverse")
FOUND = Ink("color(16) on color(84)", "black on green", "reverse")

TRACE = Ink("color(85)", "green")
OLD_TRACE = Ink("color(36)", "green")
INPUT = Ink("color(117)", "cyan")
MARKER = Ink("bold color(203)", "bold red", "bold")

BAR = Ink("color(252) on color(236)", "")
BAR_STRONG = Ink("bold color(231) on color(236)", "bold", "bold")
BAR_QUIET = Ink("color(246) on color(236)", "dim", "dim")
BAR_KEY = Ink("bold color(81) on color(236)", "bold cyan", "bold")
BAR_GOOD = Ink("color(84) on color(236)", "green")
BAR_WARNING = Ink("color(221) on color(236)", "yellow")

GREEN_BADGE = Ink("bold color(16) on color(78)", "black on green", "bold")
RED_BADGE = Ink("bold color(231) on color(160)", "bold white on red", "bold reverse")
YELLOW_BADGE = Ink("bold color(16) on color(221)", "black on yellow", "reverse")
BLUE_BADGE = Ink("bold color(231) on color(25)", "bold white on blue", "reverse")
PINK_BADGE = Ink("bold color(16) on color(213)", "black on magenta", "bold reverse")

FAMILIES = (
    Ink("color(117)", "cyan"),
    Ink("color(215)", "yellow"),
    Ink("color(120)", "green"),
    Ink("color(183)", "magenta"),
)

# From the noise floor up: night, blue, cyan, green, yellow, red. Only the first eight of sixteen
# colours are sure to work as backgrounds.
_HEAT_256 = (16, 17, 18, 19, 20, 26, 32, 38, 44, 49, 119, 191, 226, 214, 203, 224)
_HEAT_16 = (0, 0, 4, 4, 4, 4, 6, 6, 6, 2, 2, 3, 3, 3, 1, 7)
HEAT_LEVELS = len(_HEAT_256)


def heat(level: int) -> Ink:
    """For a character drawn in a level's colour. The darkest would not be seen, and are lifted."""
    level = max(level, 5)
    return Ink(f"color({_HEAT_256[level]})", f"color({_HEAT_16[level]})")


def bar(y: int, height: int) -> Ink:
    """For row `y` of a bar chart, from green at the top to blue at the foot."""
    return heat(5 + 5 * (height - 1 - y) // height)


@cache
def heat_cell(upper: int, lower: int) -> tuple[str, Ink]:
    """One cell that shows two levels."""
    full, basic = (f"on color({ramp[lower]})" for ramp in (_HEAT_256, _HEAT_16))
    if upper == lower:
        return " ", Ink(full, basic, picture=True)
    return "▀", Ink(
        f"color({_HEAT_256[upper]}) {full}", f"color({_HEAT_16[upper]}) {basic}", picture=True
    )
