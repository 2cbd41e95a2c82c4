"""The PSK rows of the table of modes."""

import unicodedata

from tuimodem.modes.base import Modulator, Receiver
from tuimodem.modes.mode import Mode, Option, Options
from tuimodem.modes.psk.keying import BASE_BAUD, Keying

OPTIONS = (
    Option("afc", True, "find a signal that is off tune, and follow it as it drifts"),
    Option("reverse", False, "the signal is on the other sideband; BPSK is the same on both"),
    Option(
        "detector",
        "sequence",
        "search over whole sequences, or compare each symbol with the last",
        choices=("sequence", "differential"),
    ),
    Option("prior", True, "let letter frequencies tip doubtful bits"),
)


def _can_send(character: str, options: Options) -> bool:
    """Any text, but no control character other than newline, tab and backspace."""
    return character in "\n\t\b" or unicodedata.category(character) not in ("Cc", "Cs")


def _preset(kind: str, baud: float, summary: str, aliases: tuple[str, ...] = ()) -> Mode:
    def keying(options: Options) -> Keying:
        return Keying(quadrature=kind == "QPSK", reverse=options["reverse"])

    def receiver(options: Options) -> Receiver:
        from tuimodem.modes.psk.receiver import PskReceiver

        return PskReceiver(
            keying(options),
            baud,
            afc=options["afc"],
            prior=options["prior"],
            differential=options["detector"] == "differential",
        )

    def modulator(options: Options, rate_hz: float) -> Modulator:
        from tuimodem.modes.psk.modulator import PskModulator

        return PskModulator(keying(options), baud, rate_hz)

    label = f"{kind}{int(baud + 0.5)}"
    return Mode(
        name=label.lower(),
        label=label,
        family="psk",
        summary=summary,
        options=OPTIONS,
        bandwidth_hz=lambda options: 2 * baud,  # between the first nulls of the spectrum
        receiver=receiver,
        modulator=modulator,
        can_send=_can_send,
        adif=("PSK", label.removeprefix("B")),
        aliases=aliases,
        continuous=True,
    )


MODES: tuple[Mode, ...] = (
    _preset("BPSK", BASE_BAUD, "PSK31, for keyboard contacts at about 50 wpm", ("psk31",)),
    _preset("BPSK", 2 * BASE_BAUD, "PSK at twice the speed, common in contests", ("psk63",)),
    _preset("BPSK", 4 * BASE_BAUD, "PSK at four times the speed", ("psk125",)),
    _preset("BPSK", 8 * BASE_BAUD, "PSK at eight times the speed", ("psk250",)),
    _preset("QPSK", BASE_BAUD, "PSK31 with error correction; the sideband matters"),
    _preset("QPSK", 2 * BASE_BAUD, "QPSK at twice the speed"),
    _preset("QPSK", 4 * BASE_BAUD, "QPSK at four times the speed"),
)
