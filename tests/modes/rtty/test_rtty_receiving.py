"""Formats, start and end, squelch and readings. Thresholds are in test_rtty_weak.py."""

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.modes.rtty.senders import SHORT, TEXT, hiss, teleprinter
from tests.support.programs import shared
from tests.support.signals import RATE, hear, pieces, send, text_of
from tuimodem.dsp.channel import Noise, impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode


def listening(audio, freq_hz=1000, **options):
    listener = Listener(find_mode("rtty"), RATE, freq_hz, options)
    listener.feed(audio)
    return listener


@pytest.mark.parametrize("mode", ["rtty", "rtty75", "weather450", "weather85"])
@pytest.mark.parametrize("squelch", [0, 30])
def test_a_clean_over_between_digital_silences_is_exact(mode, squelch):
    audio = np.pad(send(mode, SHORT + "\n12Z"), 9000)
    assert text_of(hear(mode, audio, squelch=squelch)) == SHORT + "\n12Z"


@pytest.mark.parametrize("baud", [45, 56.9, 100, 300])
@pytest.mark.parametrize("shift", [23, 85, 170, 850])
def test_any_baud_and_shift(baud, shift):
    audio = impair(send("rtty", SHORT, baud=baud, shift=shift), RATE, 30, margin_s=0.5)
    assert text_of(hear("rtty", audio, baud=baud, shift=shift)) == SHORT


@pytest.mark.parametrize("parity", ["none", "even", "odd"])
@pytest.mark.parametrize(("code", "text"), [("ascii7", "a~[B]\n{c}"), ("ascii8", "Grüße, 73 €")])
def test_ascii(code, text, parity):
    options = {"code": code, "parity": parity, "baud": 110, "stop_bits": 1}
    audio = impair(send("rtty", text, **options), RATE, 5, margin_s=0.5)
    assert text_of(hear("rtty", audio, **options)) == text


@pytest.mark.parametrize("baud", [45, 45.45])
@pytest.mark.parametrize("stop_bits", [1, 1.42, 1.5, 2])
def test_the_default_takes_every_usual_sender_from_its_first_sample_to_its_last(baud, stop_bits):
    audio = teleprinter(SHORT, baud=baud, stop_bits=stop_bits)[round(4 / baud * RATE) :]
    assert text_of(hear("rtty", audio)) == SHORT


@pytest.mark.parametrize("level", [1e-7, 30000])
def test_any_level(level):
    assert text_of(hear("rtty", level * send("rtty", SHORT))) == SHORT


@pytest.mark.parametrize("start", range(9000, 10300, 260))
def test_it_falls_into_step_in_the_middle_of_an_over(start):
    assert text_of(hear("rtty", send("rtty", TEXT[:50])[start:])).endswith(TEXT[9:50])


@settings(max_examples=15)
@given(st.lists(st.integers(0, 5000), max_size=6), st.integers(200, 5000))
def test_block_size_never_changes_the_copy(sizes, last):
    audio = impair(send("rtty", SHORT[:15], 1006), RATE, -11, margin_s=0.5)
    whole = hear("rtty", audio, squelch=0, sizes=[len(audio)])
    assert len(whole) >= 12
    assert hear("rtty", audio, squelch=0, sizes=[*sizes, last]) == whole


@pytest.mark.parametrize("pause_bits", [0, 40])
def test_a_character_shows_within_one_and_a_half_seconds(pause_bits):
    audio = impair(teleprinter(SHORT, pause_bits=pause_bits), RATE, 0, margin_s=2)
    listener = Listener(find_mode("rtty"), RATE, 1000)
    blocks = enumerate(pieces(audio, [RATE // 10]), 1)
    shown = [(n / 10, copy) for n, block in blocks for copy in listener.feed(block)]
    assert text_of(copy for _, copy in shown) == SHORT
    assert max(now - copy.t for now, copy in shown) < 1.5


def test_a_copy_is_stamped_with_the_end_of_its_first_stop_bit():
    (copy,) = hear("rtty", teleprinter("R"))
    assert copy.t == pytest.approx((4 + 7.5 + 7) / 45.45, abs=0.004)


@pytest.mark.parametrize("crashes_per_s", [0, 3])
def test_ten_minutes_of_noise_print_next_to_nothing(crashes_per_s):
    assert len(hear("rtty", Noise(0.01, RATE, 1, crashes_per_s).read(600 * RATE))) <= 3


@pytest.mark.parametrize(
    ("mode", "freq_hz"), [("cw", 1085), ("cw", 915), ("bpsk31", 1085), ("bpsk125", 1000)]
)
def test_other_modes_do_not_open_the_squelch(mode, freq_hz):
    assert not hear("rtty", impair(send(mode, TEXT[:60], freq_hz), RATE, 15))


@pytest.mark.parametrize("freq_hz", [915, 1085])
def test_a_carrier_does_not_open_the_squelch(freq_hz):
    tone = np.cos(2 * np.pi * freq_hz / RATE * np.arange(20 * RATE))
    assert not hear("rtty", impair(tone, RATE, 10))


def test_the_wrong_polarity_is_doubtful():
    copies = hear("rtty", impair(send("rtty", TEXT), RATE, 0), reverse=True)
    assert np.mean([copy.confidence for copy in copies]) < 0.7


@pytest.mark.parametrize("snr_db", [-8, 5, 25])
def test_readings(snr_db):
    audio = teleprinter(TEXT[:150], freq_hz=1012, baud=45, shift_hz=170)
    readings = listening(audio + hiss(len(audio), snr_db)).readings()
    assert readings.locked
    assert readings.quality > 40
    assert readings.snr_db == pytest.approx(snr_db, abs=2)
    assert readings.freq_hz == pytest.approx(1012, abs=1.5)
    assert readings.details["baud"] == pytest.approx(45, abs=0.1)
    assert readings.details["shift_hz"] == pytest.approx(170, abs=3)


def test_the_scopes_show_crossed_ellipses_and_an_open_eye():
    readings = listening(send("rtty", "RY" * 20)[: 5 * RATE]).readings()
    across, up = np.abs(readings.vector.real), np.abs(readings.vector.imag)
    assert min(across.max(), up.max()) > 0.8
    assert np.median(np.minimum(across, up)) < 0.2
    assert np.abs(readings.eye[:, readings.eye.shape[1] // 2]).min() > 0.6
    assert readings.sync[8] > 2 * readings.sync[4]
    assert np.ptp(readings.trace) > 1.5


@pytest.mark.parametrize("after", [np.zeros(3 * RATE, np.float32), hiss(3 * RATE, 10)])
def test_lock_ends_with_the_signal(after):
    over = send("rtty", SHORT)
    readings = listening(np.concatenate((over + hiss(len(over), 10), after))).readings()
    assert not readings.locked
    assert readings.quality < 10
    assert np.isfinite(readings.vector).all()


def test_afc_stays_home_in_noise_and_can_be_switched_off():
    assert listening(hiss(120 * RATE, 0)).readings().freq_hz == pytest.approx(1000, abs=2)
    assert listening(send("rtty", SHORT, 1010), afc=False).readings().freq_hz == 1000


@pytest.mark.parametrize(
    ("name", "mode", "freq_hz", "expected"),
    [
        ("offair/rtty-dwd-50bd-450.wav", "weather450", 1976, "DDK9\nFREQUENCIES   4583 KHZ"),
        ("offair/rtty-contest-faint-5k3w.wav", "rtty", 521, "5K3W 5K3W"),
    ],
)
def test_recordings_off_the_air(name, mode, freq_hz, expected):
    audio, rate_hz = soundfile.read(shared(name), dtype="float32", always_2d=True)
    assert expected in text_of(hear(mode, audio[:, 0], freq_hz, rate_hz))


def test_fldigis_transmission_is_exact():
    audio, _ = soundfile.read(shared("yardstick/masters/rtty.flac"), dtype="float32")
    sent = shared("yardstick/masters/rtty.txt").read_text()
    assert text_of(hear("rtty", audio)).strip() == sent.strip()
