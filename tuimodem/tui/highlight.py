"""Colours that mean the same in every panel: for call signs, and for modes."""

from tuimodem.callsigns import find_calls
from tuimodem.modes.table import MODES
from tuimodem.station import events
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.ink import Ink
from tuimodem.tui.mirror import Mirror

_FAMILIES = list(dict.fromkeys(mode.family for mode in MODES))
_MODE_INKS = {m.name: ink.FAMILIES[_FAMILIES.index(m.family) % len(ink.FAMILIES)] for m in MODES}
_DOUBTS = (ink.DOUBTFUL, ink.REWOUND_DOUBTFUL)

ALERTS = {"cq": ink.GREEN_BADGE, "me": ink.PINK_BADGE, "watch": ink.YELLOW_BADGE}


def mode_ink(name: str) -> Ink:
    return _MODE_INKS.get(name, ink.TEXT)


def is_ours(call: str, station: Mirror) -> bool:
    own = find_calls(station[events.Status].call)
    return any(a["home"].upper() == b["home"].upper() for a in own for b in find_calls(call))


def mark_calls(text: str, inks: list[Ink], station: Mirror) -> None:
    """Recolour the call signs in `text`. A doubtful letter stays dim: there it matters most."""
    for match in find_calls(text):
        if match[0].upper() == station[events.Contact].call.upper():
            style = ink.PICKED_CALL
        else:
            style = ink.OWN_CALL if is_ours(match[0], station) else ink.CALL
        for index in range(*match.span()):
            if inks[index] not in _DOUBTS:
                inks[index] = style
