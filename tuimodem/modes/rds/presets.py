"""The RDS row of the table of modes."""

from tuimodem.modes.base import Receiver
from tuimodem.modes.mode import Mode, Option, Options


def _receiver(options: Options) -> Receiver:
    from tuimodem.modes.rds.receiver import RdsReceiver

    return RdsReceiver(options["rbds"])


MODES: tuple[Mode, ...] = (
    Mode(
        name="rds",
        label="RDS",
        family="rds",
        summary="station name, RadioText and clock of an FM broadcast",
        options=(Option("rbds", False, "name programme types as North America does"),),
        bandwidth_hz=lambda options: 4800.0,
        receiver=_receiver,
        modulator=None,
        center_hz=57_000.0,
        tunable=False,
        blanked=False,
        audio_rate_hz=128_000,
        demod="wfm",
    ),
)
