"""The receiver's chain, from a capture to what the modems and the listener get."""

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.sdr.air import CENTER, fm, level_db, listen, noise, radio_on, tone
from tests.support.signals import pieces
from tuimodem.dsp.radio.demods import find_demod
from tuimodem.dsp.radio.demodulator import Demodulator
from tuimodem.dsp.radio.resampler import Resampler
from tuimodem.station.commands import SetRadio

RATE = 96_000
TONE_DB = 20 * np.log10(0.3)


@pytest.mark.parametrize(
    ("rate_hz", "out_rate_hz", "edge_hz"),
    [(2_400_000, 8000, 2000), (2_048_000, 48_000, 8250), (2_400_000, 288_000, 110_000),
     (1_234_567, 104_000, 24_050), (250_000.03, 8000, 2000), (10_000_000, 8000, 2000)],
)  # fmt: skip
def test_decimation_is_flat_and_every_alias_is_80_db_down(rate_hz, out_rate_hz, edge_hz):
    # Each stage's worst aliases lie just inside the edge around a multiple of its output rate.
    stage_rates, stage_hz = [], rate_hz
    for stage in Resampler(rate_hz, out_rate_hz, edge_hz)._stages:
        stage_rates.append(stage_hz := stage_hz * stage._up / stage._down)
    inside = np.array([1, 0.97, 0.9, 0.5, 0, -1]) * edge_hz
    for freq_hz in [k * hz - f for hz in stage_rates for k in (0, 1, 2) for f in inside]:
        if abs(freq_hz) < rate_hz / 2:
            samples = tone(freq_hz, rate_hz, 60 / out_rate_hz, 1)
            out = Resampler(rate_hz, out_rate_hz, edge_hz).process(samples)[30:]
            gain_db = 20 * np.log10(np.abs(out).max())
            assert abs(gain_db) < 0.01 if abs(freq_hz) <= edge_hz else gain_db < -80, freq_hz


@settings(max_examples=15)
@given(st.sampled_from(["usb", "cw", "nfm"]), st.lists(st.integers(0, 9000), max_size=6))
def test_block_size_does_not_change_the_audio(name, sizes):
    demod, samples = find_demod(name), tone(30_600, 250_000, 0.2).astype("c8")
    whole = Demodulator(demod, demod.passband_hz, 250_000, 30_000).process(samples)
    demodulator = Demodulator(demod, demod.passband_hz, 250_000, 30_000)
    cut = [demodulator.process(block) for block in pieces(samples, [*sizes, 4001])]
    assert np.concatenate(cut)[500:] == pytest.approx(whole[500:], abs=1e-4)


@pytest.mark.parametrize(
    ("demod", "heard_hz", "audio_hz", "image_hz"),
    [("usb", 1000, 1000, -1100), ("lsb", -1000, 1000, 1100), ("cw", 0, 700, -1500)],
)
def test_one_sideband_is_heard_and_the_other_is_not(tmp_path, demod, heard_hz, audio_hz, image_hz):
    capture = tone(20_000 + heard_hz, RATE) + tone(20_000 + image_hz, RATE)
    radio = radio_on(tmp_path, capture, RATE, offset_hz=20_000, demod=demod)
    audio = listen(radio)
    assert len(audio) == 8000
    assert level_db(audio, audio_hz, 8000) == pytest.approx(TONE_DB, abs=0.05)
    assert level_db(audio, audio_hz + 100, 8000) < TONE_DB - 80
    assert radio.rf_hz(audio_hz) == CENTER + 20_000 + heard_hz


def test_the_passband_can_be_narrowed_and_the_meter_reads_only_that(tmp_path):
    capture = tone(21_000, RATE, 2, 0.01) + tone(21_500, RATE, 2)
    radio = radio_on(tmp_path, capture, RATE, 48_000, offset_hz=20_000)
    radio.apply(SetRadio(passband_hz=(800, 1250)))
    audio = listen(radio, 1)
    assert level_db(audio, 1000, 48_000) == pytest.approx(-40, abs=0.05)
    assert level_db(audio, 1500, 48_000) < TONE_DB - 80
    assert radio.state().signal_dbfs == pytest.approx(-40, abs=0.2)


def test_a_span_is_flat_to_its_top_and_nothing_folds_into_it(tmp_path):
    inside, outside = (150, 24_000, 48_000), (-700, 48_500, 60_000)
    capture = sum(tone(hz - 30_000, 250_000, 1, 0.1) for hz in inside + outside)
    radio = radio_on(tmp_path, capture, 250_000, span_hz=48_000, offset_hz=-30_000)
    audio, rate_hz = listen(radio), radio.rate_hz
    assert [level_db(audio, hz, rate_hz) for hz in inside] == pytest.approx([-20] * 3, abs=0.05)
    assert all(level_db(audio, hz, rate_hz) < -100 for hz in outside)


def test_the_dc_spike_is_removed_and_its_neighbour_is_not(tmp_path):
    audio = listen(radio_on(tmp_path, 0.3 + tone(40, RATE, 2, 0.01), RATE, offset_hz=-1000))
    assert level_db(audio, 1000, 8000) < -80
    assert level_db(audio, 1040, 8000) == pytest.approx(-40, abs=0.1)


@pytest.mark.parametrize("demod", ["am", "sam"])
@pytest.mark.parametrize("offset_hz", [0, 20_000])
def test_am_is_clean_also_in_the_middle_of_the_capture(tmp_path, demod, offset_hz):
    capture = (1 + tone(1000, RATE, 1, 0.8).real) * tone(offset_hz, RATE)
    audio = listen(radio_on(tmp_path, capture, RATE, offset_hz=offset_hz, demod=demod))
    assert level_db(audio, 1000, 8000) == pytest.approx(20 * np.log10(0.24), abs=0.1)
    assert level_db(audio, 2000, 8000) < -70


def test_synchronous_am_stays_clean_when_the_carrier_fades_and_is_mistuned(tmp_path):
    capture = (0.4 + tone(1000, RATE, 2, 0.8).real) * tone(20_200, RATE, 2)
    harmonic_db = {}
    for demod in ("am", "sam"):
        audio = listen(radio_on(tmp_path, capture, RATE, offset_hz=20_000, demod=demod))
        harmonic_db[demod] = level_db(audio, 2000, 8000) - level_db(audio, 1000, 8000)
    assert harmonic_db["sam"] < -35 and harmonic_db["am"] > -10


@pytest.mark.parametrize("spike", [0, 0.2 - 0.1j])
def test_fm_on_top_of_the_spike_loses_the_spike_and_keeps_its_carrier(tmp_path, spike):
    capture = 0.1 * fm(tone(2200, RATE, 1, 1).real, RATE, 3000) + spike
    audio = listen(radio_on(tmp_path, capture, RATE, 48_000, demod="nfm"))
    assert level_db(audio, 2200, 48_000) == pytest.approx(20 * np.log10(3 / 24), abs=0.3)
    assert max(level_db(audio, hz, 48_000) for hz in (4400, 6600)) < -45


def written(tmp_path, capture, rate_hz, **spec):
    """The listener's sound, and the radio's state half way through."""
    radio = radio_on(tmp_path, capture, rate_hz, audio_out=str(tmp_path / "out.wav"), **spec)
    listen(radio, radio.duration_s / 2)
    state = radio.state()
    listen(radio)
    radio.close()
    return soundfile.read(tmp_path / "out.wav")[0], state


@pytest.mark.parametrize("pilot", [0.09, 0])
def test_broadcast_fm_is_stereo_when_there_is_a_pilot(tmp_path, pilot):
    rate_hz = 960_000
    left, right = tone(1000, rate_hz, 1, 0.8).real, tone(2500, rate_hz, 1, 0.8).real
    phase = 2 * np.pi * 19_001.5 * np.arange(rate_hz) / rate_hz + 2
    multiplex = (left + right) / 2 + (left - right) / 2 * np.sin(2 * phase) + pilot * np.sin(phase)
    capture = fm(multiplex, rate_hz, 75_000) * tone(200_000, rate_hz)
    sound, state = written(tmp_path, capture, rate_hz, offset_hz=200_000, demod="wfm")
    assert state.stereo == bool(pilot)
    for hz, own in ((1000, 0), (2500, 1)):
        separation_db = level_db(sound[:, own], hz, 48_000) - level_db(
            sound[:, 1 - own], hz, 48_000
        )
        assert separation_db > 35 if pilot else abs(separation_db) < 0.01
    assert level_db(sound[:, 0], 19_001.5, 48_000) < -90
    deemphasis_db = level_db(sound[:, 0], 1000, 48_000) - level_db(sound[:, 1], 2500, 48_000)
    assert deemphasis_db == pytest.approx(2.2, abs=0.3)


def test_agc_evens_out_60_db_without_overshoot_and_leaves_the_modems_alone(tmp_path):
    capture = tone(11_000, 48_000, 5) * np.repeat([1e-3, 1, 1e-3, 1e-3, 1e-3], 48_000)
    sound, _ = written(tmp_path, capture, 48_000, offset_hz=10_000)
    peaks = np.abs(sound[:240_000]).reshape(10, -1).max(axis=1)
    assert peaks[[1, 3, 9]] == pytest.approx(0.5, abs=0.06) and peaks.max() < 0.6
    audio = listen(radio_on(tmp_path, capture, 48_000, offset_hz=10_000))
    assert audio[-8000:-1000].std() / audio[9000:15000].std() == pytest.approx(1e-3, rel=0.01)
    sound, _ = written(tmp_path, capture, 48_000, offset_hz=10_000, agc=False)
    assert np.abs(sound[-30_000:-10_000]).max() < 1e-3


def test_the_squelch_silences_the_listener_but_not_the_modems(tmp_path):
    capture = tone(11_000, 48_000, 3) * np.repeat([0, 1, 0], 48_000) + noise(144_000, 0.003)
    spec = {"offset_hz": 10_000, "squelch_dbfs": -30}
    sound, _ = written(tmp_path, capture, 48_000, **spec)
    assert not sound[:43_000].any() and not sound[120_000:].any()
    assert sound[52_000:92_000].std() > 0.3
    assert listen(radio_on(tmp_path, capture, 48_000, **spec))[:7000].std() > 1e-4
