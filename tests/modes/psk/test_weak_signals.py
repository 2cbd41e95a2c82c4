"""What the receiver does with faint signals, with company, and with none."""

import random
import string

import numpy as np
import pytest

from tests.support.signals import RATE, error_rate, hear, send, text_of
from tuimodem.dsp.channel import MODERATE, STEADY, Noise, Path, impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.table import find_mode

CALL, ANSWER = "CQ de KD9XQT pse k", "KD9XQT de AB1XZW kn"
OVER = (
    "AB1XZW de KC5XJV good morning and many thanks for your patience. I am running 10 watts to a "
    "dipole in the attic, locator EM12ab, and your report is 339 with deep fading. Das Wetter ist "
    "heute warm und trocken. Groups: 7QX2M PL09A ZZ41K B8RTE. How do you copy? AB1XZW de KC5XJV kn"
)
DRIFT = Path(offset_hz=7, drift_hz_per_min=10, clock_ppm=-500)
BOTH = pytest.mark.parametrize("mode", ["bpsk31", "qpsk31"])


def errors(mode, audio, text=OVER, squelch=0, **options):
    return error_rate(text, text_of(hear(mode, audio, squelch=squelch, **options)))


def in_noise(audio, snr_db, seed=1):
    """`snr_db` is that of an over with a peak of 1, whose mean power is about 0.35."""
    audio = np.pad(audio, 2 * RATE)
    return (audio + Noise(0.35 * 10 ** (-snr_db / 10), RATE, seed).read(len(audio))).astype("f4")


# Each level is about 1 dB above the measured threshold, and 1.5 dB in fading.
@pytest.mark.parametrize(
    ("mode", "path", "crashes_per_s", "snr_db"),
    [
        ("bpsk31", STEADY, 0, -15.8),
        ("bpsk31", DRIFT, 0, -15.6),
        ("bpsk31", STEADY, 3, -15.4),
        ("bpsk31", MODERATE, 0, -8.3),
        ("qpsk31", STEADY, 0, -17.6),
        ("qpsk31", MODERATE, 0, -9.6),
        ("bpsk63", STEADY, 0, -12.8),
    ],
)
def test_thresholds_hold_with_the_default_squelch(mode, path, crashes_per_s, snr_db):
    audio = impair(send(mode, 2 * OVER), RATE, snr_db, path, seed=3, crashes_per_s=crashes_per_s)
    assert errors(mode, audio, 2 * OVER, squelch=30) < 0.1


@pytest.mark.parametrize(("mode", "snr_db"), [("bpsk31", -13.5), ("qpsk31", -14)])
def test_sequence_detection_beats_differential(mode, snr_db):
    audio = impair(send(mode, OVER), RATE, snr_db, seed=1)
    assert 2 * errors(mode, audio, prior=False) < errors(mode, audio, detector="differential") < 0.5


def groups(alphabet):
    rng = random.Random(1)
    return " ".join("".join(rng.choices(alphabet, k=5)) for _ in range(50))


@pytest.mark.parametrize(("mode", "snr_db"), [("bpsk31", -13.8), ("qpsk31", -15.5)])
@pytest.mark.parametrize(
    "text",
    [
        groups(string.ascii_uppercase + string.digits),
        groups(string.ascii_letters + string.digits + string.punctuation),
        3 * "Dzień dobry, dziękuję za wywołanie, przy szczycie wszystkie łączności są trudne. ",
        2 * "Добрый вечер, спасибо за вызов, погода хорошая. ",
    ],
    ids=["capitals", "anything", "polish", "russian"],
)
def test_the_prior_does_no_harm_3_db_above_the_threshold(mode, snr_db, text):
    audio = impair(send(mode, text), RATE, snr_db, seed=1)
    assert errors(mode, audio, text) <= errors(mode, audio, text, prior=False)


def test_confidence_tells_right_from_wrong():
    clean = send("bpsk31", 2 * OVER)
    truth = {round(c.t * 31.25): c.text for c in hear("bpsk31", clean)}
    copies = hear("bpsk31", impair(clean, RATE, -17, seed=1, margin_s=0))
    right = np.array([truth.get(round(c.t * 31.25)) == c.text for c in copies])
    confidence = np.array([c.confidence for c in copies])
    assert confidence.mean() == pytest.approx(right.mean(), abs=0.05)
    assert right[confidence >= 0.8].mean() > 0.95
    assert right[confidence < 0.8].mean() < 0.7


@BOTH
@pytest.mark.parametrize("snr_db", [-11, 30])
@pytest.mark.parametrize("off_hz", [-15, 15.625])
def test_a_click_15_hz_off_loses_nothing(mode, snr_db, off_hz):
    copies = hear(mode, in_noise(send(mode, CALL, 1000 + off_hz), snr_db))
    assert text_of(copies) == CALL
    assert copies[-1].freq_hz == pytest.approx(1000 + off_hz, abs=0.5)


@BOTH
@pytest.mark.parametrize("snr_db", [-11, 20])
@pytest.mark.parametrize("off_hz", [-10, 0, 10])
def test_a_station_20_db_weaker_answers_at_once(mode, snr_db, off_hz):
    answer = np.pad(send(mode, ANSWER, 1000 + off_hz), (100, 0))
    audio = in_noise(np.concatenate((10 * send(mode, CALL), answer)), snr_db)
    assert text_of(hear(mode, audio)) == CALL + ANSWER


@BOTH
@pytest.mark.parametrize(("away_hz", "louder_db"), [(80, 25), (-60, 30)])
def test_a_strong_neighbour_is_neither_heard_nor_followed(mode, away_hz, louder_db):
    audio = np.pad(send(mode, CALL), 5 * RATE)
    audio += 10 ** (louder_db / 20) * send(mode, OVER, 1000 + away_hz)[: len(audio)]
    assert text_of(hear(mode, in_noise(audio, -8)[: -2 * RATE])) == CALL


@BOTH
def test_the_noise_after_an_over_that_breaks_off_is_not_printed(mode):
    audio = np.pad(
        send(mode, CALL + " more")[: -(86 if mode == "qpsk31" else 54) * 256], (0, 10 * RATE)
    )
    assert text_of(hear(mode, in_noise(audio, 0))).rstrip() == CALL


@BOTH
def test_ten_minutes_of_noise_print_nothing_and_move_nothing(mode):
    receiver = find_mode(mode).receiver(find_mode(mode).settle())
    noise = np.random.default_rng(1).standard_normal(2 * round(600 * receiver.rate_hz), "f4")
    assert len(receiver.feed(noise.view(np.complex64)) + receiver.flush()) <= 2
    assert receiver.readings().freq_hz == 0


def hopping_tone():
    """Like FT8: eight tones 6.25 Hz apart, 0.16 s each."""
    freqs = 978 + 6.25 * np.repeat(np.random.default_rng(1).integers(0, 8, 100), 1280)
    return np.cos(2 * np.pi * np.cumsum(freqs) / RATE)


OTHERS = {
    "carrier": lambda: np.cos(2 * np.pi * 1003 / RATE * np.arange(15 * RATE)),
    "ft8": hopping_tone,
    "cw": lambda: send("cw", CALL),
    "rtty": lambda: send("rtty", 4 * CALL, 1085),
    "bpsk63": lambda: send("bpsk63", OVER[:120]),
}


@BOTH
@pytest.mark.parametrize("other", OTHERS)
def test_other_signals_keep_the_squelch_shut(mode, other):
    listener = Listener(find_mode(mode), RATE, 1000)
    assert len(listener.feed(in_noise(OTHERS[other](), 5)[: -2 * RATE])) <= 3
    assert not listener.readings().locked
