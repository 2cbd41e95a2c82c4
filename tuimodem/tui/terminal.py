"""What the terminal can show, and how much may be written to it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

# Their fonts have no braille.
_ASCII_TERMINALS = ("linux", "dumb", "ansi", "vt100", "vt102", "vt220")
_ARROWS = {"←→": "Left/Right", "↑↓": "Up/Down", "←": "Left", "→": "Right", "↑": "Up", "↓": "Down"}


@dataclass(frozen=True)
class Pace:
    """How often each kind of panel is redrawn. Whatever answers a key is drawn at once."""

    text_s: float
    meters_s: float
    band_s: float
    spectrum_s: float
    scopes_s: float
    rows_per_step: int  # the station's rows in half a line of the waterfall
    # Textual cannot scroll without repainting, so on a slow link the waterfall's lines stay
    # where they are and the place of writing moves.
    sweep: bool
    plain_text: bool = False  # the codes for 16 colours are a third as long as those for 256


LOCAL = Pace(0.0, 0.2, 0.5, 0.2, 0.2, rows_per_step=2, sweep=False)
SSH = Pace(0.0, 0.4, 0.5, 0.4, 0.6, rows_per_step=2, sweep=True)
LOW_BANDWIDTH = Pace(0.3, 1.5, 2.0, 3.0, 3.0, rows_per_step=5, sweep=True, plain_text=True)


@dataclass(frozen=True)
class Terminal:
    colors: Literal[0, 16, 256] = 256
    ascii_only: bool = False
    pace: Pace = LOCAL

    def spell(self, keys: str) -> str:
        """Arrow keys by name where they cannot be drawn: "^v" would read as Ctrl+V."""
        for arrows, name in _ARROWS.items() if self.ascii_only else ():
            keys = keys.replace(arrows, name)
        return keys


def detect(
    environ: Mapping[str, str], encoding: str, *, ascii_only: bool, low_bandwidth: bool
) -> Terminal:
    term = environ.get("TERM", "")
    colors: Literal[0, 16, 256] = 16
    if environ.get("NO_COLOR"):
        colors = 0
    elif not term or environ.get("COLORTERM") or _has_256_colors(term):  # Windows sets no TERM
        colors = 256
    remote = any(environ.get(name) for name in ("SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"))
    return Terminal(
        colors,
        ascii_only or term in _ASCII_TERMINALS or not encoding.lower().startswith("utf"),
        LOW_BANDWIDTH if low_bandwidth else SSH if remote else LOCAL,
    )


def _has_256_colors(term: str) -> bool:
    return any(word in term for word in ("256", "direct", "kitty", "alacritty", "foot", "ghostty"))
