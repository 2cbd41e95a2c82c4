"""The CW row of the table of modes."""

from tuimodem.modes.base import Modulator, Receiver
from tuimodem.modes.cw import morse
from tuimodem.modes.mode import Mode, Option, Options


def _receiver(options: Options) -> Receiver:
    from tuimodem.modes.cw.receiver import CwReceiver

    return CwReceiver(afc=options["afc"], prior=options["prior"])


def _modulator(options: Options, rate_hz: float) -> Modulator:
    from tuimodem.modes.cw.modulator import CwModulator

    return CwModulator(rate_hz, options["wpm"], options["farnsworth"])


MODES: tuple[Mode, ...] = (
    Mode(
        name="cw",
        label="CW",
        family="cw",
        summary="Morse code, 5 to 50 wpm, by hand or machine",
        options=(
            Option(
                "wpm", 20, "sending speed; the receiver finds its own", low=5, high=50, sending=True
            ),
            Option(
                "farnsworth",
                0,
                "send with longer gaps, for this overall speed in wpm; 0 is off",
                low=0,
                high=50,
                sending=True,
            ),
            Option("afc", True, "find and follow the signal's frequency"),
            Option("prior", True, "let letter frequencies tip doubtful elements"),
        ),
        bandwidth_hz=lambda options: 100.0,  # about 4 Hz for each wpm, at a usual speed
        receiver=_receiver,
        modulator=_modulator,
        can_send=lambda character, options: morse.can_send(character),
        adif=("CW", ""),
        aliases=("morse",),
        center_hz=700.0,
    ),
)
