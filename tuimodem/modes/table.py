"""The table of modes. A new family adds its presets here and touches nothing else."""

from typing import TYPE_CHECKING

from tuimodem.errors import ModemError, suggestion
from tuimodem.modes.cw import presets as cw
from tuimodem.modes.mode import Mode
from tuimodem.modes.packet import presets as packet
from tuimodem.modes.psk import presets as psk
from tuimodem.modes.rds import presets as rds
from tuimodem.modes.rtty import presets as rtty

if TYPE_CHECKING:
    from tuimodem.modes.sighting import Identifier

MODES: tuple[Mode, ...] = (*psk.MODES, *rtty.MODES, *cw.MODES, *packet.MODES, *rds.MODES)
AUTO = "auto"  # not a row: the station works the mode out from the signal

_BY_NAME = {name: mode for mode in MODES for name in (mode.name, *mode.aliases)}


def find_mode(name: str) -> Mode:
    """The mode called `name`, in any letter case."""
    if mode := _BY_NAME.get(name.strip().lower()):
        return mode
    raise ModemError(f"unknown mode {name!r}; {suggestion(name, (mode.name for mode in MODES))}")


def identifiers() -> "dict[str, Identifier]":
    """What recognises each family in a band. The first to know a signal is believed."""
    from tuimodem.modes.cw.identify import identify as is_cw
    from tuimodem.modes.packet.identify import identify as is_packet
    from tuimodem.modes.psk.identify import identify as is_psk
    from tuimodem.modes.rtty.identify import identify as is_rtty

    return {"psk": is_psk, "rtty": is_rtty, "cw": is_cw, "packet": is_packet}
