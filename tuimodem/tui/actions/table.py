"""The table of actions, from which the keys, the palette and the help screen are built."""

from tuimodem.tui.actions import general, log, macros, radio, reading, replay, sending, tuning
from tuimodem.tui.keymap import Group

GROUPS: tuple[Group, ...] = (
    general.GROUP,
    sending.GROUP,
    tuning.GROUP,
    reading.GROUP,
    log.GROUP,
    macros.GROUP,
    replay.GROUP,
    radio.GROUP,
)
