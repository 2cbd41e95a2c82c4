import numpy as np
import pytest

from tuimodem.dsp.channel import Noise
from tuimodem.dsp.channelizer import Channel, Channelizer
from tuimodem.dsp.peaks import find_peaks


def filled(audio, rate_hz, keep_s=10):
    band = Channelizer(rate_hz, 0, rate_hz / 2, keep_s)
    for start in range(0, len(audio) - band.hop + 1, band.hop):
        band.push(audio[start : start + band.hop].astype(np.float32))
    return band


def tone(freq_hz, rate_hz, length_s):
    return np.cos(2 * np.pi * freq_hz * np.arange(length_s * rate_hz) / rate_hz + 1)


@pytest.mark.parametrize(("rate_hz", "center_hz"), [(8000, 1000), (7119, 777.7), (120_000, 41_234)])
def test_a_cut_keeps_time_and_phase_and_shuts_out_a_neighbour(rate_hz, center_hz):
    audio = tone(center_hz + 21.3, rate_hz, 6) + 10 * tone(center_hz - 190, rate_hz, 6)
    band = filled(audio, rate_hz, keep_s=3)  # so that the history has wrapped round
    cut = band.cut(Channel(center_hz, 150, 50, 363.6), 4, 5.5)
    t = (np.ceil(4 * 363.6) + np.arange(len(cut))) / 363.6
    assert len(cut) == 545
    assert np.abs(cut - 0.5 * np.exp(1j * (2 * np.pi * 21.3 * t + 1))).max() < 0.002


def test_cuts_join_without_a_seam():
    band = filled(np.random.default_rng(1).normal(size=24000), 8000)
    channel, times = Channel(1500, 200, 100, 500), [0, 0.128, 0.128, 0.777, 1.28, band.now_s]
    pieces = [band.cut(channel, times[n], times[n + 1]) for n in range(5)]
    assert np.allclose(np.concatenate(pieces), band.cut(channel, 0, band.now_s), atol=1e-4)


def test_a_faint_tone_is_the_only_peak_in_sloping_noise():
    noise = np.convolve(np.random.default_rng(2).normal(size=48000), (1, 0.8), "same")
    band = filled(noise + 0.25 * tone(2000, 8000, 6), 8000)
    freqs_hz, rows = band.spectrogram(100, 3500, 0, band.now_s)
    (peak,) = find_peaks(freqs_hz, rows.mean(axis=0).astype(float), band.now_s, 8)
    assert peak.freq_hz == pytest.approx(2000, abs=4)


def test_crashes_under_a_strong_signal_are_kept_from_a_quiet_channel():
    def noise_db(crashes_per_s):
        band = filled(Noise(1, 8000, 3, crashes_per_s).read(80000) + 30 * tone(700, 8000, 10), 8000)
        return 10 * np.log10(band.cut(Channel(2000, 400, 100, 600), 1, band.now_s).var())

    assert noise_db(3) - noise_db(0) < 1.5  # 8 dB if nothing is done
