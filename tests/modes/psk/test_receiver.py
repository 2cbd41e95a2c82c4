"""What the receiver does with fair signals."""

import json

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Levenshtein

from tests.support.programs import shared
from tests.support.signals import RATE, hear, pieces, send, text_of
from tuimodem.dsp.channel import STEADY, Path, impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.psk.presets import MODES
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter, whole_over

CALL = "CQ de KD9XQT pse k"
CHAT = CALL + " the band is quiet this evening, so a few watts will do"
BOTH = pytest.mark.parametrize("mode", ["bpsk31", "qpsk31"])
SYMBOL = 256  # samples


def heard(mode, text, snr_db, path=STEADY, **options):
    return impair(send(mode, text, **options), RATE, snr_db, path, seed=1)


def listening(mode, audio):
    listener = Listener(find_mode(mode), RATE, 1000)
    listener.feed(audio)
    return listener


def idling(seconds):
    return Transmitter(find_mode("bpsk31"), RATE, lambda: None, 1000).read(seconds * RATE).real


@pytest.mark.parametrize("detector", ["sequence", "differential"])
@pytest.mark.parametrize("mode", [mode.name for mode in MODES])
def test_a_clean_signal_is_copied_exactly(mode, detector):
    text = "cq de KD9XQT: grüße, привет €\nx\by k"
    assert text_of(hear(mode, send(mode, text), detector=detector)) == text


@pytest.mark.parametrize("name", ["bpsk31-utf8", "bpsk125", "bpsk250", "qpsk63", "qpsk125"])
def test_fldigis_transmissions_are_copied(name):
    folder = shared("yardstick/masters")
    freq_hz = json.loads((folder / "index.json").read_text())["carrier_hz"][name]
    audio = soundfile.read(folder / f"{name}.flac", dtype="float32")[0]
    lost = int(name == "bpsk250")  # a dropout in that recording took part of a character
    copied = text_of(hear(name.split("-")[0], audio, freq_hz))
    sent = (folder / f"{name}.txt").read_text()
    assert Levenshtein.distance(sent.strip(), copied.strip()) <= lost


@BOTH
def test_every_printable_character_comes_through_a_fair_signal(mode):
    text = "".join(map(chr, [*range(32, 127), *range(160, 192), 0xFF, 0x20AC, 0x1F4FB]))
    assert text_of(hear(mode, heard(mode, text, -6))) == text


def test_a_last_byte_that_is_not_utf8_is_shown_without_waiting_for_the_end(monkeypatch):
    monkeypatch.setattr("tuimodem.modes.psk.varicode.encode", lambda _: "101010101101" + "00")
    listener = Listener(find_mode("bpsk31"), RATE, 1000)
    assert text_of(listener.feed(heard("bpsk31", "?", 0))) == "é"


def test_qpsk_has_two_senses():
    audio = heard("qpsk31", CALL, 0, reverse=True)
    assert text_of(hear("qpsk31", audio, reverse=True)) == CALL
    assert len(hear("qpsk31", audio)) <= 2


WEAK = {mode: heard(mode, CALL, -15, Path(offset_hz=6)) for mode in ("bpsk31", "qpsk31")}


@BOTH
@settings(max_examples=6)
@given(sizes=st.lists(st.integers(0, 5000), max_size=6))
def test_block_size_never_changes_a_copy(mode, sizes):
    whole = hear(mode, WEAK[mode], sizes=[len(WEAK[mode])])
    assert len(whole) > 10
    assert hear(mode, WEAK[mode], sizes=[*sizes, 701]) == whole


@BOTH
@pytest.mark.parametrize("level", [1e-6, 3e4])
def test_any_level_between_digital_silences(mode, level):
    over = np.pad(send(mode, CALL), 3 * RATE + 77) * level
    assert text_of(hear(mode, np.tile(over, 2))) == 2 * CALL


@BOTH
def test_a_signal_cut_close_at_both_ends_is_whole(mode):
    tail = 65 if mode == "qpsk31" else 33
    audio = impair(
        send(mode, CALL, 1004)[29 * SYMBOL + 90 : (3 - tail) * SYMBOL], RATE, 0, margin_s=0
    )
    assert text_of(hear(mode, audio)) == CALL


@BOTH
@pytest.mark.parametrize("start", [30_011, 52_900])
def test_it_starts_anywhere_in_an_over(mode, start):
    whole = hear(mode, audio := heard(mode, CHAT, -8, Path(offset_hz=-9)))
    due = text_of(c for c in whole if c.t > start / RATE + 0.6)
    copied = text_of(hear(mode, audio[start:]))
    assert copied.endswith(due)
    assert len(copied) <= len(due) + 4


@pytest.mark.parametrize(("mode", "limit_s"), [("bpsk31", 1.5), ("qpsk31", 2.5)])
@pytest.mark.parametrize("snr_db", [-14, 20])
def test_each_character_shows_soon_after_its_last_bit(mode, limit_s, snr_db):
    listener, waits = Listener(find_mode(mode), RATE, 1000), []
    for n, block in enumerate(pieces(heard(mode, CHAT, snr_db), [800]), 1):
        waits += [n * 0.1 - copy.t for copy in listener.feed(block)]
    assert len(waits) > 0.95 * len(CHAT)
    assert 0 < min(waits) <= max(waits) < limit_s
    assert not listener.flush()


def test_a_character_is_stamped_with_the_time_of_its_last_symbol():
    (copy,) = hear("bpsk31", send("bpsk31", "e"))
    assert copy.t == pytest.approx((1 + 32 + 4) / 31.25, abs=0.005)


@BOTH
def test_afc_follows_a_drift_far_past_the_search(mode):
    copies = hear(mode, heard(mode, 3 * CHAT, -8, Path(drift_hz_per_min=-60)))
    assert text_of(copies) == 3 * CHAT
    assert copies[-1].freq_hz == pytest.approx(1000 - copies[-1].t, abs=1)


def test_without_afc_it_stays_where_it_is_tuned():
    assert text_of(hear("bpsk31", heard("bpsk31", CALL, 0, freq_hz=1002), afc=False)) == CALL
    assert not hear("bpsk31", heard("bpsk31", CALL, 0, freq_hz=1010), afc=False)


@BOTH
def test_a_step_in_phase_costs_nothing(mode):
    turn = np.exp(1j * np.pi / 4 * (np.arange(20 * RATE) > 3.3 * RATE))
    signal = whole_over(find_mode(mode), CALL, RATE, 1000).read(20 * RATE)
    assert text_of(hear(mode, (signal * turn[: len(signal)]).real)) == CALL


@BOTH
@pytest.mark.parametrize("ppm", [-7000, 0, 500])
def test_clock_error_is_followed_and_measured(mode, ppm):
    audio = heard(mode, 2 * CHAT, -6, Path(clock_ppm=ppm))
    assert text_of(hear(mode, audio)) == 2 * CHAT
    details = listening(mode, audio[: 30 * RATE]).readings().details
    assert details["clock_ppm"] == pytest.approx(ppm, abs=100)


@pytest.mark.parametrize("mode", ["bpsk31", "qpsk31", "bpsk125"])
@pytest.mark.parametrize("snr_db", [-9, 0, 25])
def test_snr_and_frequency_are_measured(mode, snr_db):
    copies = hear(mode, heard(mode, CHAT, snr_db, Path(offset_hz=3.3)))
    assert np.median([c.snr_db for c in copies]) == pytest.approx(snr_db, abs=1.5)
    assert np.median([c.snr_db for c in copies[:15]]) == pytest.approx(snr_db, abs=2)
    assert np.median([c.freq_hz for c in copies]) == pytest.approx(1003.3, abs=0.5)


def test_imd_is_measured_while_idling():
    clean = idling(4)
    assert listening("bpsk31", clean).readings().details["imd_db"] < -45
    # y = x - a x^3 turns two tones of 1/2 into tones of 1/2 - 9a/32 and products of 3a/32.
    overdriven = listening("bpsk31", clean - 0.3 * clean**3).readings().details["imd_db"]
    assert overdriven == pytest.approx(20 * np.log10(0.9 / (16 - 2.7)), abs=0.5)
    assert (
        "imd_db" not in listening("bpsk31", impair(clean, RATE, -8, margin_s=0)).readings().details
    )


def test_the_scopes_show_the_signal():
    readings = listening(
        "bpsk31", heard("bpsk31", CHAT, 20, Path(offset_hz=5))[: 9 * RATE]
    ).readings()
    assert readings.locked and readings.quality > 90
    assert abs(readings.vector.real).max() < 0.15 < 0.6 < abs(readings.vector.imag).min()
    middle = readings.eye.shape[1] // 2
    assert abs(readings.eye[:, middle]).min() > 0.6
    assert abs(readings.eye[:, middle // 2]).min() < 0.2
    assert readings.sync.max() == pytest.approx(1) and readings.sync.min() < 0.9
    assert np.ptp(readings.trace) > 1


def test_readings_can_be_taken_at_any_moment():
    listener = Listener(find_mode("qpsk125"), RATE, 1000)
    for block in pieces(np.pad(heard("qpsk125", CALL, 0), 2000), [0, 333]):
        listener.feed(block)
        readings = listener.readings()
        for scope in (readings.vector, readings.eye, readings.sync, readings.trace):
            assert scope is None or abs(scope).max() < 1.5
    assert not readings.locked and readings.snr_db is None
