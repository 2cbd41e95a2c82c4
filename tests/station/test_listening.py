"""Tuning, rewind and playback, through the station's messages."""

import os
from pathlib import Path

import numpy as np
import pytest
import soundfile as sf

from tests.support.programs import wait_for
from tests.support.signals import send
from tests.support.station import serving
from tuimodem.dsp import channel
from tuimodem.station import commands as c
from tuimodem.station.events import Band, Playback, Scopes, Status, Text, WaterfallRow
from tuimodem.station.receive.tape import Tape

PSK = " ".join(f"word{n}" for n in range(30)) + " de AB1XZW AB1XZW k"
RTTY = "CQ CQ DE KC5XJV KC5XJV " + " ".join(f"NR {n}" for n in range(20))


@pytest.fixture(scope="module")
def band(tmp_path_factory):
    audio = np.random.default_rng(3).normal(0, 0.03, 45 * 8000)
    for level, over in (0.2, send("bpsk63", PSK, 800)), (0.1, send("rtty", RTTY, 1900)):
        audio[8000 : 8000 + len(over)] += level * over
    sf.write(path := tmp_path_factory.mktemp("band") / "band.wav", audio, 8000)
    return path


def until(screen, position_s):
    wait_for(lambda: screen[Playback].position_s > position_s, f"{position_s} s")


def test_tuning_first_shows_what_was_sent_with_no_seam(band):
    with serving("--source", band, "--mode", "bpsk63", "--freq", 3000, "--speed", 8) as station:
        screen = station.attach()
        until(screen, 10)
        screen.do(c.SetPlayback(paused=True), c.Tune(830, snap_hz=60))
        assert screen[Status].freq_hz == pytest.approx(800, abs=5)
        wait_for(lambda: screen.text("rewound").startswith("word0 word1"), "the rewound text")
        screen.do(c.SetPlayback(paused=False))
        wait_for(lambda: len(screen.text("received")) > 10, "live text")
        screen.do(c.Tune(802))  # a nudge repeats nothing
        wait_for(lambda: screen.text().endswith("AB1XZW k"), "the end")
        assert screen.text() == PSK

        signals = wait_for(lambda: screen[Band].signals[1:], "the band list")
        assert (signals[0].mode, signals[0].call) == ("rtty", "KC5XJV")
        screen.do(c.Seek(1))
        wait_for(lambda: RTTY in screen.text(), "the other station")
        assert [t.text[:4] for t in screen.all(Text) if t.kind == "divider"] == ["BPSK", "RTTY"]
        assert "no signal above" in screen.do(c.Seek(1))[0]
        assert "does not fit" in screen.do(c.Tune(9000))[0]

        late = station.attach("watcher")
        assert late.text().startswith(PSK)
        assert late.all(WaterfallRow)


def test_auto_finds_the_strongest_and_a_recording_can_be_wound(band):
    with serving("--source", band, "--mode", "auto", "--speed", 20) as station:
        screen = station.attach()
        wait_for(lambda: PSK in screen.text(), "the copy", 120)
        assert (screen[Status].mode, screen[Status].auto) == ("bpsk63", True)
        wait_for(lambda: screen[Playback].ended, "the end")
        screen.do(c.SaveRewind(), c.Record(True), c.SetPlayback(position_s=15, speed=4))
        wait_for(lambda: screen.text().count("word20") == 2, "the text again")
        assert screen.text().count("word5") == 1
        scopes = wait_for(lambda: screen[Scopes].locked and screen[Scopes], "the scopes")
        assert all((scopes.vector, scopes.eye, scopes.sync, scopes.trace, scopes.input))
        screen.do(c.Record(False))
        wait_for(lambda: screen.notices().count("saved") == 2, "both files")
    live, rewind = sorted(Path(os.environ["XDG_DATA_HOME"], "tuimodem/recordings").iterdir())
    whole, part = sf.read(band)[0], sf.read(live)[0]
    assert np.allclose(sf.read(rewind)[0], whole, atol=1e-4)
    assert np.allclose(part, whole[15 * 8000 :][: len(part)], atol=1e-4)


def test_the_tuning_follows_a_signal_that_drifts_far(tmp_path):
    path = channel.Path(drift_hz_per_min=120)
    sf.write(band := tmp_path / "a.wav", channel.impair(send("bpsk31", PSK), 8000, 5, path), 8000)
    with serving("--source", band, "--freq", 1000, "--speed", 10) as station:
        screen = station.attach()
        wait_for(lambda: screen.text().endswith("AB1XZW k"), "the end")
        assert screen.text() == PSK
        assert screen[Status].freq_hz > 1070


def test_the_tape_keeps_five_minutes_across_its_join():
    tape = Tape(10)
    for start in range(0, 7000, 70):
        tape.write(np.arange(start, start + 70, dtype=np.float32))
    assert np.array_equal(tape.read(tape.start, 9999), np.arange(4000, 7000))
    assert tape.read(0, 10) is None
