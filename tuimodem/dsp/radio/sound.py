"""Makes a demodulator's audio fit to listen to. The modems take theirs before any of this."""

import numpy as np

from tuimodem.arrays import Array, Audio
from tuimodem.dsp.radio.demodulator import Demodulator
from tuimodem.dsp.radio.levels import TARGET, Agc, Squelch
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.dsp.radio.shaping import OnePole
from tuimodem.dsp.radio.stereo import StereoDecoder

SOUND_RATE_HZ = 48_000
HIGHEST_HZ = 20_000.0
MISTUNING_S = 0.02  # FM off the dial gives DC; this blocks it with a high-pass at 8 Hz


class Sound:
    """Stereo, de-emphasis, AGC and squelch. Left and right travel as one complex number."""

    def __init__(self, demodulator: Demodulator) -> None:
        demod, rate_hz = demodulator.demod, demodulator.rate_hz
        self._meter = demodulator.meter
        self._full_scale = 2 * demod.deviation_hz / rate_hz
        self._decoder = None
        if demod.stereo:
            self._decoder = StereoDecoder(rate_hz, SOUND_RATE_HZ, self._full_scale)
        self._resampler = Resampler(rate_hz, SOUND_RATE_HZ, min(demodulator.top_hz, HIGHEST_HZ))
        self._deemphasis = None
        if demod.deemphasis_s:
            self._deemphasis = OnePole(SOUND_RATE_HZ, demod.deemphasis_s)
        self._mistuning = OnePole(SOUND_RATE_HZ, MISTUNING_S)
        self._agc, self._squelch = Agc(SOUND_RATE_HZ), Squelch(SOUND_RATE_HZ)

    @property
    def stereo(self) -> bool:
        return self._decoder is not None and self._decoder.stereo

    def process(self, audio: Audio, agc: bool, squelch_dbfs: float) -> Array:
        """Frames of left and right at SOUND_RATE_HZ."""
        if self._decoder:
            sound = self._decoder.process(audio)
        else:
            sound = self._resampler.process(audio * np.complex64(1 + 1j))
        if self._deemphasis:  # FM, whose loudness does not depend on its strength
            sound = self._deemphasis.process(sound - self._mistuning.process(sound))
            sound *= TARGET / self._full_scale
        elif agc:
            sound = self._agc.process(sound)
        sound = self._squelch.process(sound, self._meter.dbfs, squelch_dbfs)
        return np.clip(sound.view(np.float32).reshape(-1, 2), -1, 1)
