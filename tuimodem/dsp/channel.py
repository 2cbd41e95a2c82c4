"""A seeded, streaming HF path: mistuning, clock error, Watterson fading, noise and static."""

from dataclasses import dataclass

import numpy as np

from tuimodem.arrays import Array, Audio

SNR_BANDWIDTH_HZ = 2500.0
CRASH_DB = 30.0  # a static crash starts this far above the noise
CRASH_DECAY_S = 0.003
SCATTERERS = 48  # sinusoids summed for one Rayleigh ray


@dataclass(frozen=True)
class Path:
    """What lies between a transmitter and our sound card, noise apart."""

    offset_hz: float = 0.0
    drift_hz_per_min: float = 0.0
    clock_ppm: float = 0.0  # positive: the sender's clock is fast
    delay_s: float = 0.0  # between the two rays
    spread_hz: float = 0.0  # two sigma of each ray's Gaussian Doppler spectrum; 0 is no fading


# The mid-latitude conditions and the flutter of CCIR Recommendation 520.
GOOD = Path(delay_s=0.0005, spread_hz=0.1)
MODERATE = Path(delay_s=0.001, spread_hz=0.5)
POOR = Path(delay_s=0.002, spread_hz=1.0)
FLUTTER = Path(delay_s=0.0005, spread_hz=10.0)
STEADY = Path()


class Propagation:
    """Carries an analytic signal over a path, keeping its mean power."""

    def __init__(self, path: Path, rate_hz: float, seed: int) -> None:
        rng = np.random.default_rng(seed)
        self._path, self._rate_hz = path, rate_hz
        self._doppler_hz = rng.normal(0, path.spread_hz / 2, (2, SCATTERERS, 1))
        self._phases = rng.uniform(0, 1, (2, SCATTERERS, 1))
        self._echo: Array = np.zeros(round(path.delay_s * rate_hz), np.complex128)
        self._done = 0
        self._clock = None
        if path.clock_ppm:
            import soxr

            self._clock = soxr.ResampleStream(1e6 + path.clock_ppm, 1e6, 2, "float32")

    def process(self, signal: Array) -> Array:
        if self._clock:
            pairs = signal.astype(np.complex64).view(np.float32).reshape(-1, 2)
            signal = self._clock.resample_chunk(pairs).view(np.complex64)[:, 0]
        t = (self._done + np.arange(len(signal))) / self._rate_hz
        self._done += len(signal)
        if self._path.spread_hz and len(signal):
            delayed = np.concatenate((self._echo, signal))
            self._echo = delayed[len(signal) :]
            direct, echo = self._gains(t)
            signal = signal * direct + delayed[: len(signal)] * echo
        turns = t * (self._path.offset_hz + self._path.drift_hz_per_min / 120 * t)
        return np.asarray(signal * np.exp(2j * np.pi * turns))

    def _gains(self, t: Array) -> list[Array]:
        step_s = 1 / (40 * self._path.spread_hz)
        grid = np.arange(t[0] // step_s, t[-1] // step_s + 2) * step_s
        rays = np.exp(2j * np.pi * (self._doppler_hz * grid + self._phases)).sum(axis=1)
        return [np.interp(t, grid, ray / np.sqrt(2 * SCATTERERS)) for ray in rays]


class Noise:
    """White noise with `power` in 2500 Hz, and static crashes at random times."""

    def __init__(self, power: float, rate_hz: float, seed: int, crashes_per_s: float = 0) -> None:
        self._hiss, self._storm = np.random.default_rng(seed).spawn(2)
        self._sigma = np.sqrt(power * rate_hz / 2 / SNR_BANDWIDTH_HZ)
        self._chance = crashes_per_s / rate_hz
        decay = CRASH_DECAY_S * rate_hz
        self._crash = 10 ** (CRASH_DB / 10) * np.exp(-2 * np.arange(round(8 * decay)) / decay)
        self._ringing: Array = np.zeros(len(self._crash))

    def read(self, count: int) -> Audio:
        extra = np.concatenate((self._ringing, np.zeros(count)))  # power above the hiss
        if self._chance:
            for start in np.flatnonzero(self._storm.random(count) < self._chance):
                extra[start : start + len(self._crash)] += self._crash
        self._ringing = extra[count:]
        noise = self._hiss.normal(0, self._sigma, count) * np.sqrt(1 + extra[:count])
        return np.asarray(noise, np.float32)


def impair(
    clean: Array,
    rate_hz: float,
    snr_db: float,
    path: Path = STEADY,
    *,
    seed: int = 0,
    crashes_per_s: float = 0,
    key_down: bool = False,
    margin_s: float = 1.5,
) -> Audio:
    """A whole real transmission as it would be heard, with `margin_s` of noise at either end.

    Signal power is the mean over the transmission, or the power while keyed if `key_down`.
    """
    size = 1 << len(clean).bit_length()
    signal = np.fft.ifft(2 * np.fft.rfft(clean, size), size)[: len(clean)]
    power = np.abs(signal) ** 2
    signal /= np.sqrt(np.median(power[power > power.max() / 4]) if key_down else power.mean())
    heard = Propagation(path, rate_hz, seed).process(np.pad(signal, round(margin_s * rate_hz)))
    noise = Noise(10 ** (-snr_db / 10), rate_hz, seed, crashes_per_s).read(len(heard))
    audio = np.sqrt(2) * heard.real + noise
    return np.asarray(0.9 * audio / np.abs(audio).max(), np.float32)
