from tuimodem.modes.mode import Mode

MODES: tuple[Mode, ...] = ()
