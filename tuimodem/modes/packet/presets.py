"""The packet rows of the table of modes."""

from dataclasses import replace
from functools import partial

from tuimodem.modes.base import Modulator, Receiver
from tuimodem.modes.mode import Mode, Option, Options
from tuimodem.modes.packet.ax25 import frame_from_line, monitor_line

HF_SHIFT_HZ = 200.0  # 1600 and 1800 Hz
BELL_202_SHIFT_HZ = 1000.0  # 1200 and 2200 Hz

# The limits are those of KISS, which counts up to 255 steps of 10 ms.
_OPTIONS = (
    Option(
        "txdelay_ms",
        300,
        "flags sent before the first frame, in ms",
        low=0,
        high=2550,
        sending=True,
    ),
    Option(
        "txtail_ms", 20, "flags sent after the last frame, in ms", low=0, high=2550, sending=True
    ),
    Option("repair", True, "flip the weakest bits of a UI frame that fails its check"),
)


def _receiver(baud: int, shift_hz: float | None, options: Options) -> Receiver:
    from tuimodem.modes.packet.afsk import Afsk
    from tuimodem.modes.packet.g3ruh import G3ruh
    from tuimodem.modes.packet.receiver import PacketReceiver

    return PacketReceiver(Afsk(baud, shift_hz) if shift_hz else G3ruh(), options["repair"])


def _modulator(baud: int, shift_hz: float | None, options: Options, rate_hz: float) -> Modulator:
    from tuimodem.modes.packet.modulator import PacketModulator, Pulses, Tones

    waveform = Tones(baud, shift_hz) if shift_hz else Pulses(baud)
    return PacketModulator(
        waveform, rate_hz, options["txdelay_ms"] / 1000, options["txtail_ms"] / 1000
    )


def _preset(baud: int, shift_hz: float | None, bandwidth_hz: float, summary: str) -> Mode:
    return Mode(
        name=f"packet{baud}",
        label=f"PKT{baud}",
        family="packet",
        summary=summary,
        options=_OPTIONS,
        bandwidth_hz=lambda options: bandwidth_hz,
        receiver=partial(_receiver, baud, shift_hz),
        modulator=partial(_modulator, baud, shift_hz),
        can_send=lambda character, options: character.isprintable() or character == "\n",
        adif=("PKT", ""),
        center_hz=1700.0,
        tunable=False,
        blanked=False,
        framed=True,
        demod="usb" if shift_hz == HF_SHIFT_HZ else "nfm",
        frame_from_line=frame_from_line,
        line_from_frame=monitor_line,
    )


MODES: tuple[Mode, ...] = (
    replace(_preset(300, HF_SHIFT_HZ, 500, "AX.25 packet on HF"), tunable=True, blanked=True),
    _preset(1200, BELL_202_SHIFT_HZ, 2200, "AX.25 packet and APRS on VHF FM"),
    # The signal is the audio itself, so its width counts the mirror image below zero too.
    replace(
        _preset(9600, None, 14400, "AX.25 packet for fast links and satellites (G3RUH)"),
        center_hz=0.0,
        audio_rate_hz=48000,
    ),
)
