"""Guards on the thresholds, about a decibel above where they lie."""

import numpy as np
import pytest
from rapidfuzz.distance import Levenshtein

from tests.modes.cw.fists import CHAT, on_air, read
from tests.support.signals import error_rate, hear, send, text_of
from tuimodem.dsp.channel import MODERATE, STEADY

GERMAN = (
    "GUTEN ABEND UND VIELEN DANK FUER DEN ANRUF. ICH WOHNE NAHE BEI KOELN UND FUNKE MIT ZWOELF WATT"
)


def random_groups():
    letters = np.random.default_rng(1).choice(list("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"), (20, 5))
    return " ".join(map("".join, letters))


@pytest.mark.parametrize(("path", "snr_db"), [(STEADY, -12), (MODERATE, -1)])
def test_thresholds_with_the_default_squelch(path, snr_db):
    clean = send("cw", CHAT)
    rates = [error_rate(CHAT, read(on_air(clean, snr_db, path, seed))) for seed in range(3)]
    assert np.mean(rates) < 0.1


@pytest.mark.parametrize("text", [random_groups(), GERMAN], ids=["groups", "German"])
def test_the_prior_does_no_harm(text):
    audio = on_air(send("cw", text), -10)
    with_it, without = (Levenshtein.distance(text, read(audio, prior=p)) for p in (True, False))
    assert with_it <= without


def test_wrong_letters_are_the_doubtful_ones():
    copies = hear("cw", on_air(send("cw", f"{CHAT} {CHAT}"), -13.5), squelch=0)
    edits = Levenshtein.editops(text_of(copies), f"{CHAT} {CHAT}")
    dimmed = np.array([copy.confidence < 0.8 for copy in copies for _ in copy.text])
    wrong = np.isin(range(len(dimmed)), [edit.src_pos for edit in edits if edit.tag != "insert"])
    assert dimmed[wrong].mean() > 0.6
    assert dimmed[~wrong].mean() < 0.35
