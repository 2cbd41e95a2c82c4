import numpy as np
import pytest

from tests.support.signals import pieces
from tuimodem.dsp.blanker import Blanker
from tuimodem.dsp.channel import MODERATE, Noise, Path, Propagation, impair
from tuimodem.dsp.downconverter import Downconverter
from tuimodem.dsp.splicer import Splicer


def tone(freq_hz, rate_hz, seconds=1.0):
    return np.cos(2 * np.pi * freq_hz * np.arange(rate_hz * seconds) / rate_hz).astype(np.float32)


def through(block, samples, sizes=(1 << 30,)):
    return np.concatenate([*map(block.process, pieces(samples, sizes)), block.flush()])


@pytest.mark.parametrize("rate_hz", [7119, 8000, 11025, 48000])
@pytest.mark.parametrize("out_hz", [500, 727.2, 9600])
def test_downconverter_keeps_amplitude_phase_and_time(rate_hz, out_hz):
    out = through(Downconverter(rate_hz, 1000, out_hz, 200), tone(1040, rate_hz))
    t = np.arange(len(out)) / out_hz
    inner = (t > 0.1) & (t < 0.9)
    wanted = np.exp(2j * np.pi * 40 * t)
    assert abs(len(out) - out_hz) <= 1
    assert abs(np.mean((out / wanted)[inner]) - 0.5) < 0.003


@pytest.mark.parametrize("rate_hz", [7119, 8000, 44100])
def test_downconverter_stops_what_would_alias(rate_hz):
    out = through(Downconverter(rate_hz, 1000, 500, 200), tone(1450, rate_hz))
    assert np.abs(out[50:-50]).max() < 0.5 * 10 ** (-65 / 20)


@pytest.mark.parametrize(
    "make", [lambda: Downconverter(7119, 900, 500, 200), lambda: Blanker(7119)]
)
def test_block_size_changes_no_sample(make):
    audio = Noise(0.01, 7119, seed=1, crashes_per_s=5).read(9000)
    assert np.array_equal(through(make(), audio), through(make(), audio, (1, 0, 17, 333)))


def test_blanker_removes_crashes():
    calm = Noise(1, 8000, seed=2).read(80000)
    stormy = Noise(1, 8000, seed=2, crashes_per_s=3).read(80000)
    assert stormy.var() > 4 * calm.var()
    assert through(Blanker(8000), stormy).var() < 1.05 * calm.var()


def test_blanker_spares_the_fastest_dots():
    dots = tone(700, 8000) * (np.arange(8000) % 1344 < 192)
    assert np.array_equal(through(Blanker(8000), dots), dots)


@pytest.mark.parametrize("sizes", [(1 << 30,), (1, 0, 17, 333)])
def test_splicer_mends_an_underrun_and_leaves_real_silence(sizes):
    clean, splicer = np.pad(0.5 * tone(1234, 8000), (0, 4000)), Splicer(8000)
    broken = np.concatenate((clean[:3000], np.zeros(500, np.float32), clean[3005:]))
    assert np.allclose(through(splicer, broken, sizes), clean, atol=1e-3)
    assert (splicer.input_s(0.25), splicer.input_s(0.5)) == (0.25, 0.5 + 495 / 8000)


def test_impair_gives_the_snr_and_offset_asked_for():
    heard = impair(tone(1000, 8000, 20), 8000, 5, Path(offset_hz=10), margin_s=0)
    power = np.abs(np.fft.rfft(heard)) ** 2
    signal = power[1009 * 20 : 1011 * 20].sum()
    assert 10 * np.log10(signal / power[1200 * 20 : 3700 * 20].sum()) == pytest.approx(5, abs=0.2)


def test_fading_is_rayleigh_with_unit_power():
    power = np.abs(Propagation(MODERATE, 1000, seed=3).process(np.ones(1_000_000))) ** 2
    assert power.mean() == pytest.approx(1, abs=0.15)
    assert np.mean(power < 0.1) == pytest.approx(1 - np.exp(-0.1), abs=0.03)
