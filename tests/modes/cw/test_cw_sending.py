import numpy as np
import pytest

from tests.modes.cw.fists import CALL
from tests.support.signals import RATE, send
from tuimodem.errors import ModemError
from tuimodem.modes.cw.modulator import CwModulator
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter

DOT = 480  # samples at 20 wpm


def envelope(text, modulator=None):
    modulator = modulator or CwModulator(RATE, 20)
    return np.concatenate([modulator.opening(), *map(modulator.send, text), modulator.closing()])


def dots_between_edges(signal):
    edges = np.flatnonzero(np.diff(np.abs(signal) > 0.499))
    return np.round(np.diff(edges) / DOT, 2).tolist()


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        ("an e", [1, 1, 3, 3, 3, 1, 1, 7, 1]),
        ("E\nT", [1, 7, 3]),
        ("E<AR>E", [1, 3, 1, 1, 3, 1, 1, 1, 3, 1, 1, 3, 1]),
        ("<EE EE", [1, 1, 1, 7, 1, 3, 1]),  # a space ends a prosign that was left open
    ],
)
def test_timing_is_by_the_book(text, lengths):
    assert dots_between_edges(envelope(text)) == lengths


@pytest.mark.parametrize(("wpm", "farnsworth", "overall"), [(5, 0, 5), (50, 0, 50), (20, 8, 8)])
def test_paris_sets_the_speed(wpm, farnsworth, overall):
    one, two = (send("cw", "PARIS " * n, wpm=wpm, farnsworth=farnsworth) for n in (1, 2))
    assert (len(two) - len(one)) / RATE == pytest.approx(60 / overall, rel=0.002)


def test_time_spent_idle_counts_toward_the_gap():
    modulator = CwModulator(RATE, 20)
    pieces = [modulator.send("E"), modulator.idle(), modulator.idle(), modulator.send("E")]
    assert dots_between_edges(np.concatenate(pieces)) == [1, 3, 1]


@pytest.mark.parametrize("wpm", [20, 50])
def test_there_are_no_key_clicks(wpm):
    audio = send("cw", CALL, wpm=wpm)
    power = np.abs(np.fft.rfft(audio)) ** 2
    off_hz = np.abs(np.fft.rfftfreq(len(audio), 1 / RATE) - 1000)
    assert power[off_hz > 200].sum() < 1e-5 * power.sum()
    assert audio[0] == audio[-1] == 0


def test_an_abort_in_a_dash_makes_no_click():
    transmitter = Transmitter(find_mode("cw"), RATE, lambda: "T")
    before = transmitter.read(2 * DOT)
    transmitter.abort()
    level = np.abs(np.concatenate((before, transmitter.read(RATE), [0])))
    assert level[len(before)] == pytest.approx(1)
    assert np.abs(np.diff(level)).max() < 0.03


def test_what_morse_lacks_is_refused():
    with pytest.raises(ModemError, match="cannot send '%' 'ß'"):
        send("cw", "100 % ß")


def test_fldigi_reads_it(fldigi):
    audio = np.pad(send("cw", f"VVV VVV {CALL}", wpm=18) / 2, 3 * RATE)
    hiss = np.random.default_rng(1).normal(0, 0.01, len(audio))
    assert CALL in fldigi.receive("CW", 1000, audio + hiss)
