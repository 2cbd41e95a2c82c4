"""Tells a signal from the harmonics, aliases and sidebands of a stronger one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tuimodem.dsp.channelizer import Channel, Channelizer
from tuimodem.modes.base import Copy

ANYWHERE = 10 ** (-28 / 10)  # a product this much weaker than its source may lie anywhere
HARMONIC = 10 ** (-12 / 10)  # a stronger one lies at a multiple of its source's frequency
HIGHEST_ORDER = 7
ECHO_S = 0.15  # two receivers time one character at most this far apart
ENVELOPE_S = 4.0
SAME_ENVELOPE = 0.55  # two PSK stations whose clocks happen to agree reach 0.3


@dataclass(frozen=True, slots=True)
class Voice:
    freq_hz: float
    width_hz: float
    power: float
    copies: Sequence[Copy]


def is_ghost(band: Channelizer, voice: Voice, others: Sequence[Voice]) -> bool:
    """Is `voice` only sending what one of the `others` does?"""
    return any(
        _same_text(voice, source) or _same_envelope(band, voice, source)
        for source in others
        if voice.power < source.power * (HARMONIC if _harmonic(voice, source) else ANYWHERE)
    )


def _harmonic(voice: Voice, source: Voice) -> bool:
    return any(
        abs(voice.freq_hz - order * source.freq_hz) < (order * source.width_hz + voice.width_hz) / 2
        for order in range(2, HIGHEST_ORDER + 1)
    )


def _same_text(voice: Voice, source: Voice) -> bool:
    ours = [copy for copy in voice.copies if not copy.text.isspace()][-20:]
    echoes = sum(
        any(other.text == copy.text and abs(other.t - copy.t) < ECHO_S for other in source.copies)
        for copy in ours
    )
    return echoes > len(ours) / 2


def _same_envelope(band: Channelizer, voice: Voice, source: Voice) -> bool:
    """Distortion can change the text, as squaring turns QPSK into BPSK, but not the rhythm."""
    end_s = min(voice.copies[-1].t, band.now_s)
    start_s = max(voice.copies[0].t, end_s - ENVELOPE_S, band.oldest_s)
    if end_s - start_s < 0.2:
        return False
    width_hz = min(voice.width_hz, source.width_hz)
    ours, theirs = (
        np.abs(band.cut(Channel(hz, width_hz, width_hz / 4, 2 * width_hz), start_s, end_s))
        for hz in (voice.freq_hz, source.freq_hz)
    )
    ours, theirs = ours - ours.mean(dtype=float), theirs - theirs.mean(dtype=float)
    return bool(ours @ theirs > SAME_ENVELOPE * np.linalg.norm(ours) * np.linalg.norm(theirs))
