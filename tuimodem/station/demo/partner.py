"""The simulated station that answers. It has only the operator's audio, and real receivers."""

import re
import threading

import numpy as np

from tuimodem.arrays import Audio
from tuimodem.callsigns import find_calls
from tuimodem.devices.output import NullOutput
from tuimodem.dsp.channel import STEADY, impair
from tuimodem.modes.base import DEFAULT_SQUELCH
from tuimodem.station.demo.band import RATE_HZ, SimulatedBand
from tuimodem.station.demo.cast import Part

CALL = "KD9XQT"
SNR_DB = 10.0
LONGEST_S = 120  # of an over that it listens to
_SCRIPT = (
    "{you} de {me} {me} {me} kn",
    "{you} de {me} thanks! Your report is 599 599. Name is Alex, QTH Madison, locator EN53hb. "
    "How copy? {you} de {me} kn",
    "{you} de {me} all copied. Thanks for the contact, 73. {you} de {me} sk",
)


class Partner:
    def __init__(self, band: SimulatedBand) -> None:
        self._band = band
        self._you = ""
        self._step = len(_SCRIPT)
        self._thinking = threading.Lock()

    def output(self) -> NullOutput:
        """What the operator's transmitter plays into."""
        return _Air(self)

    def hear(self, audio: Audio) -> None:
        from tuimodem.station.monitor.auto import AutoListener

        with self._thinking:
            listener = AutoListener(RATE_HZ, None, None, {}, DEFAULT_SQUELCH)
            findings = listener.feed(impair(audio, RATE_HZ, SNR_DB)) + listener.flush()
            if not findings or not (answer := self.answer("".join(f.copy.text for f in findings))):
                return
            mode, choice = findings[-1].mode, listener.choice
            options = dict(choice.options) if choice else {}
            settled = mode.settle(options)
            answer = f"{CALL}>CQ:{answer}\n" if mode.framed else f"\n{answer}\n"
            text = "".join(c for c in answer if mode.can_send(c, settled))
            freq_hz = float(np.median([finding.copy.freq_hz for finding in findings]))
            self._band.join(Part(mode.name, freq_hz, SNR_DB, STEADY, 1.0, 0, (text,), options))

    def answer(self, heard: str) -> str:
        """What to say to that; nothing, unless it is a CQ or part of a contact."""
        heard = heard.upper()
        calls = [found[0] for found in find_calls(heard) if found[0] != CALL]
        if calls and re.search(r"\b(CQ|QRZ)\b", heard):
            self._you, self._step = calls[-1], 0
        elif calls and CALL in heard and self._step == len(_SCRIPT) and calls[-1] != self._you:
            self._you, self._step = calls[-1], 1
        elif re.search(r"\b(73|SK)\b", heard):
            self._step = max(self._step, len(_SCRIPT) - 1)
        if self._step == len(_SCRIPT):
            return ""
        self._step += 1
        return _SCRIPT[self._step - 1].format(you=self._you, me=CALL)


class _Air(NullOutput):
    def __init__(self, partner: Partner) -> None:
        super().__init__(RATE_HZ)
        self._partner = partner
        self._blocks: list[Audio] = [np.zeros(0, np.float32)]

    def write(self, audio: Audio) -> None:
        super().write(audio)
        self._blocks.append(audio)

    def close(self) -> None:
        audio = np.concatenate(self._blocks)[-round(LONGEST_S * RATE_HZ) :]
        if audio.any():
            threading.Thread(target=self._partner.hear, args=(audio,), daemon=True).start()
