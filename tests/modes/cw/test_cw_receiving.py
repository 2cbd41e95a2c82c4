import json

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.modes.cw.fists import CALL, CHAT, keyed, on_air, read
from tests.support.programs import shared
from tests.support.signals import RATE, error_rate, hear, pieces, send, text_of
from tuimodem.dsp.channel import Noise, Path, impair
from tuimodem.modes.cw.receiver import CwReceiver
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode


@pytest.mark.parametrize("wpm", [5, 12, 20, 35, 50])
def test_any_speed_is_read_from_the_first_sample(wpm):
    assert read(np.trim_zeros(send("cw", "CQ DE KD9XQT K", wpm=wpm))) == "CQ DE KD9XQT K"


def test_every_letter_sign_and_prosign():
    text = "ABCDEFGHIJKLM NOPQRSTUVWXYZ 0123456789 .,?/=-:;'\"@)!$_ ÄÅÇÉÈÑÖÜ"
    text += " <AR><AS><KN> <SK><BK><KA> <SN><CL> <HH><SOS>"
    assert read(send("cw", text.lower(), wpm=30)) == text


@pytest.mark.parametrize("level", [1e-6, 1])
def test_overs_between_digital_silence(level):
    over = np.pad(send("cw", "TU 73"), 4 * RATE) * level
    assert text_of(hear("cw", np.tile(over, 2))) == "TU 73 TU 73 "


@pytest.mark.parametrize(("wpm", "overall"), [(18, 10), (20, 6), (25, 15), (20, 13)])
def test_farnsworth_spacing(wpm, overall):
    audio = send("cw", "QRZ FOX DE KD9XQT K", wpm=wpm, farnsworth=overall)
    first, _, rest = read(on_air(audio, 0)).partition(" DE ")
    assert first.replace(" ", "") == "QRZFOX"  # the first gaps may pass for word gaps
    assert rest == "KD9XQT K"


@pytest.mark.parametrize(("wpm", "to_wpm", "snr_db"), [(14, 28, 10), (30, 15, -6)])
def test_hand_keying_with_jitter_and_changing_speed(wpm, to_wpm, snr_db):
    audio = on_air(keyed(CHAT, wpm, to_wpm, jitter=0.15), snr_db)
    assert error_rate(CHAT, read(audio), strays=0) < 0.06


@pytest.mark.parametrize(
    "habit", [{"dash": 2.2}, {"dash": 4.2}, {"weight": 0.35}, {"weight": -0.35}, {"jumps": True}]
)
def test_a_senders_habits_are_learnt(habit):
    assert read(on_air(keyed(CALL, 22, jitter=0.05, **habit), 0)) == CALL


def test_sudden_changes_of_speed():
    audio = np.concatenate([keyed("DE KD9XQT ", wpm) for wpm in (28, 38, 12, 50, 20)])
    assert read(on_air(audio, 0)) == " ".join(["DE KD9XQT"] * 5)


@pytest.mark.parametrize("off_hz", [-15, 15, 30])
def test_a_click_beside_the_signal(off_hz):
    copies = hear("cw", on_air(keyed(CALL, 20), -6, Path(offset_hz=off_hz)))
    assert text_of(copies).strip() == CALL
    assert all(abs(copy.freq_hz - 1000 - off_hz) < 1 for copy in copies[:-1])


def test_drift_is_followed():
    assert read(on_air(keyed(CHAT, 28), 0, Path(offset_hz=-15, drift_hz_per_min=60))) == CHAT


def test_without_afc_it_stays_put():
    copies = hear("cw", on_air(keyed(CALL, 20), 0, Path(offset_hz=15)), squelch=0, afc=False)
    assert copies
    assert all(abs(copy.freq_hz - 1000) <= 3 for copy in copies)


@pytest.mark.parametrize(("wpm", "answer_wpm"), [(20, 20), (18, 32), (30, 13)])
def test_a_weak_station_answers_at_once(wpm, answer_wpm):
    answer = 0.1 * keyed(CALL, answer_wpm, jitter=0.05, freq_hz=1010)
    audio = on_air(np.concatenate((keyed("CQ DE KD9XQT K ", wpm), answer)), 15)
    assert read(audio) == f"CQ DE KD9XQT K {CALL}"


@pytest.mark.parametrize(
    ("mode", "off_hz", "above_db"), [("cw", 25, 0), ("cw", -45, 10), ("bpsk31", 80, 25)]
)
def test_a_neighbour_does_not_capture_it(mode, off_hz, above_db):
    own = on_air(keyed(CHAT, 26), 5)
    level = np.percentile(np.abs(own), 90) * 10 ** (above_db / 20)
    neighbour = np.resize(send(mode, "QRZ THIS IS AB1XZW CALLING", 1000 + off_hz), len(own))
    assert error_rate(CHAT, read(own + level * neighbour), strays=5) < 0.05


def test_ten_minutes_of_noise_and_static_print_next_to_nothing():
    listener, noise = Listener(find_mode("cw"), RATE, 1000), Noise(0.01, RATE, 1, crashes_per_s=1)
    assert sum(len(listener.feed(noise.read(10 * RATE))) for _ in range(60)) <= 10
    assert not listener.readings().locked


@pytest.mark.parametrize(
    ("mode", "freq_hz"), [("carrier", 1000), ("bpsk31", 1000), ("qpsk31", 1000), ("rtty", 915)]
)
def test_other_signals_leave_the_squelch_shut(mode, freq_hz):
    carrier = np.cos(2 * np.pi * freq_hz / RATE * np.arange(15 * RATE))
    clean = carrier if mode == "carrier" else send(mode, CALL * 3, freq_hz)
    assert len(read(impair(clean, RATE, 10))) <= 3


@pytest.mark.parametrize(("wpm", "snr_db"), [(6, 10), (20, -10), (45, 10)])
def test_letters_show_within_two_and_a_half_seconds(wpm, snr_db):
    listener, letters = Listener(find_mode("cw"), RATE, 1000), ""
    audio = on_air(np.pad(keyed("CQ DE KD9XQT", wpm), (0, RATE)), snr_db)
    for n, block in enumerate(pieces(audio, [RATE // 10]), start=1):
        for copy in listener.feed(block):
            letters += copy.text
            assert 0 < n / 10 - copy.t < 2.5
    assert letters.strip() == "CQ DE KD9XQT"  # with no flush


def test_a_letter_is_stamped_with_its_end():
    audio = send("cw", "PARIS")
    assert hear("cw", audio)[4].t == pytest.approx(np.flatnonzero(audio)[-1] / RATE, abs=0.02)


@pytest.mark.parametrize("snr_db", [-8, 5, 25])
def test_readings(snr_db):
    listener = Listener(find_mode("cw"), RATE, 1000)
    listener.feed(on_air(keyed(CALL, 24), snr_db, Path(offset_hz=4))[: 10 * RATE])
    readings = listener.readings()
    assert readings.locked
    assert readings.snr_db == pytest.approx(snr_db, abs=2)
    assert readings.freq_hz == pytest.approx(1004, abs=0.5)
    assert readings.details["wpm"] == pytest.approx(24, abs=0.5)
    assert np.ptp(readings.trace) > 1.5 and np.ptp(readings.eye) > 1.5
    assert 0.8 < np.abs(readings.vector).max() < 1.01
    listener.feed(np.zeros(5 * RATE, np.float32))
    assert not listener.readings().locked


def test_the_histogram_of_a_string_of_dots_has_one_bar():
    listener = Listener(find_mode("cw"), RATE, 1000)
    listener.feed(send("cw", "VVV 5555555")[: -RATE // 2])
    bars = listener.readings().sync
    assert bars.argmax() == pytest.approx(len(bars) / 4, abs=1)


SHORT = on_air(keyed("DE KD9XQT", 30), -8)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 5000), min_size=1, max_size=5).filter(lambda s: sum(s) > 200))
def test_block_size_never_changes_the_copy(sizes):
    assert hear("cw", SHORT, sizes=sizes) == hear("cw", SHORT) != []


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(width=32), st.integers(0, 300)), max_size=8))
def test_it_recovers_from_any_input(runs):
    receiver = CwReceiver()
    for level, length in [*runs, (0, 1000)]:
        receiver.feed(np.full(length, level, np.complex64))
    dots = np.repeat([1, 0, 1, 0, 1, 0, 1, 1, 1, 0, 0, 0] * 5, 12)
    scale = max((abs(level) for level, _ in runs if np.isfinite(level)), default=0)
    copies = receiver.feed((dots * max(scale, 1)).astype(np.complex64)) + receiver.flush()
    assert "VVVV" in text_of(copies)


def test_off_air_recordings():
    cases = json.loads(shared("offair/index.json").read_text())
    for case in (case for case in cases if "--mode cw" in case["args"]):
        audio, rate_hz = soundfile.read(shared(f"offair/{case['file']}"), dtype="float32")
        text = read(audio, freq_hz=float(case["args"].split()[-1]) + 6, rate_hz=rate_hz)
        assert all(part.replace(" ", "") in text.replace(" ", "") for part in case["expect"]), text


def test_fldigis_transmission():
    audio, _ = soundfile.read(shared("yardstick/masters/cw.flac"), dtype="float32")
    assert (
        read(audio, freq_hz=700).split() == shared("yardstick/masters/cw.txt").read_text().split()
    )
