"""Guards the thresholds of docs/measurements.md, each with about a decibel to spare."""

import string

import numpy as np
import pytest

from tests.modes.rtty.senders import SHORT, TEXT, hiss, teleprinter
from tests.support.signals import RATE, error_rate, hear, send, text_of
from tuimodem.dsp.channel import FLUTTER, POOR, Path, impair

WHITE = Path(offset_hz=1.5)
DRIFT = Path(offset_hz=7, drift_hz_per_min=10, clock_ppm=500)
LIKE_FLDIGI = {"phase": "free", "baud": 45, "ltrs_before_space": True}


def errors(text, audio, **options):
    return error_rate(text, text_of(hear("rtty", audio, **options)))


@pytest.mark.parametrize(
    ("sender", "path", "crashes_per_s", "snr_db"),
    [
        pytest.param(LIKE_FLDIGI, WHITE, 0, -10.7, id="white"),
        pytest.param(LIKE_FLDIGI, DRIFT, 0, -10.5, id="drift"),
        pytest.param(LIKE_FLDIGI, WHITE, 3, -10, id="static"),
        pytest.param(LIKE_FLDIGI, POOR, 0, -4, id="poor"),
        pytest.param(LIKE_FLDIGI, FLUTTER, 0, -1, id="flutter"),
        pytest.param({}, WHITE, 0, -12, id="one oscillator"),
        pytest.param({"stop_bits": 1}, POOR, 0, -6, id="one oscillator, poor"),
        pytest.param({"phase": "jumping"}, WHITE, 0, -8.3, id="phase jumps"),
        pytest.param({"pause_bits": 8}, WHITE, 0, -7.5, id="typed by hand"),
        pytest.param({"freq_hz": 1015}, WHITE, 0, -10, id="click 15 Hz high"),
        pytest.param({"freq_hz": 985, "phase": "free"}, WHITE, 0, -9.5, id="click 15 Hz low"),
        pytest.param({"shift_hz": 200}, WHITE, 0, -9, id="200 Hz shift"),
    ],
)
def test_threshold_with_the_default_squelch(sender, path, crashes_per_s, snr_db):
    clean = teleprinter(TEXT, **sender)
    audio = impair(clean, RATE, snr_db, path, seed=3, crashes_per_s=crashes_per_s)
    assert errors(TEXT, audio) < 0.1


def test_a_strong_signal_keeps_its_rhythm_through_fades():
    assert errors(TEXT, impair(teleprinter(TEXT, **LIKE_FLDIGI), RATE, 15, POOR, seed=3)) < 0.015


@pytest.mark.parametrize("pause_bits", [2, 30, 150])
def test_hand_typing_is_exact_however_slow(pause_bits):
    audio = impair(teleprinter(SHORT, pause_bits=pause_bits), RATE, 0)
    assert text_of(hear("rtty", audio)) == SHORT


@pytest.mark.parametrize("offset_hz", [-15, 15])
def test_a_careless_click_costs_no_character(offset_hz):
    audio = impair(teleprinter(SHORT, freq_hz=1000 + offset_hz), RATE, -3)
    copies = hear("rtty", audio)
    assert SHORT in text_of(copies)
    assert copies[-2].freq_hz == pytest.approx(1000 + offset_hz, abs=2)


@pytest.mark.parametrize("phase", ["continuous", "free", "jumping"])
@pytest.mark.parametrize("offset_hz", [-10, 10])
def test_a_station_20_db_weaker_and_10_hz_away_answers_at_once(phase, offset_hz):
    call = teleprinter("CQ DE KD9XQT KD9XQT 599", phase)
    answer = 0.1 * teleprinter(SHORT, phase, freq_hz=1000 + offset_hz)
    both = np.concatenate((call, answer))
    assert text_of(hear("rtty", both + hiss(len(both), 16))) == "CQ DE KD9XQT KD9XQT 599" + SHORT


@pytest.mark.parametrize(("mode", "freq_hz"), [("bpsk31", 1175), ("rtty", 710)])
def test_a_neighbour_30_db_stronger(mode, freq_hz):
    wanted = teleprinter(TEXT[:80])
    neighbour = 31.6 * np.resize(send(mode, TEXT[::-1], freq_hz), len(wanted))
    assert errors(TEXT[:80], wanted + neighbour + hiss(len(wanted), -5)) < 0.03


def random_groups(count):
    symbols = np.random.default_rng(7).choice(list(string.ascii_uppercase + string.digits), count)
    return " ".join("".join(group) for group in symbols.reshape(-1, 5))


FOREIGN = (
    "DZIEKUJE ZA LACZNOSC, POGODA W SZCZECINIE JEST DZISIAJ WYJATKOWO BRZYDKA. KIITOS YHTEYDESTA, "
    "TAALLA ON KYLMA JA LUNTA SATAA KOKO PAIVAN. ZWISCHEN ZWEI ZWETSCHGENZWEIGEN ZWITSCHERN ZWEI "
    "SCHWALBEN. HOY HACE MUCHO VIENTO AQUI Y LA ANTENA YAGI SE MUEVE. "
)


@pytest.mark.parametrize("text", [random_groups(600), FOREIGN * 3], ids=["groups", "foreign"])
def test_the_prior_does_no_harm_3_db_above_threshold(text):
    audio = impair(teleprinter(text, "free"), RATE, -8.5, WHITE)
    assert errors(text, audio) <= errors(text, audio, prior=False) < 0.05


def test_the_prior_helps_plain_language():
    audio = impair(teleprinter(TEXT, "free"), RATE, -11, WHITE)
    assert errors(TEXT, audio) < 0.75 * errors(TEXT, audio, prior=False)


def test_confidence_foretells_the_error_rate():
    copies = hear("rtty", impair(teleprinter(TEXT, "free"), RATE, -11.5, WHITE))
    doubt = 1 - np.mean([copy.confidence for copy in copies])
    assert doubt == pytest.approx(error_rate(TEXT, text_of(copies)), rel=0.5)
