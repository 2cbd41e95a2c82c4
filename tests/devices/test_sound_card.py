"""The real path through PortAudio, with PulseAudio's null sinks for cards."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile as sf

from tests.support.programs import TUIMODEM, assert_refused, running, tuimodem, wait_for
from tests.support.pulse import get_across, pulse_audio, sound_cards
from tests.support.signals import send
from tests.support.station import serving
from tuimodem.devices import output, portaudio
from tuimodem.station import events

TEXT = "cq cq de KD9XQT pse k"
TUNING = ["--mode", "bpsk125", "--freq", 1200]


def recording(folder):
    sf.write(path := folder / "cq.wav", np.pad(0.5 * send("bpsk125", TEXT, 1200), 4000), 8000)
    return path


def test_a_recording_and_our_own_sending_are_copied_through_the_card(tmp_path):
    command, copy = [*TUIMODEM, "decode", "audio:EAST_IN", *TUNING], tmp_path / "copy"
    with pulse_audio() as pulse, copy.open("w") as out, running(command, env=pulse.env, stdout=out):
        wait_for(pulse.recorders, "the card to be opened")
        get_across(TEXT, lambda: pulse.play(recording(tmp_path), "east"), copy.read_text)
        sender = [*TUIMODEM, "send", *map(str, TUNING), "--call", "N0CALL", "--output", "east"]
        run = {"input": b"to the last letter", "env": pulse.env, "check": True, "timeout": 60}
        get_across("to the last letter", lambda: subprocess.run(sender, **run), copy.read_text)


def test_a_card_that_is_unplugged_and_returned(tmp_path):
    with sound_cards() as pulse:
        plug = pulse.serving()
        plug.__enter__()
        with serving("--source", "audio:east_in", *TUNING, env=pulse.env) as station:
            screen = station.attach()
            second = [*TUIMODEM, "serve", "--source", "audio:east_in", "--socket", tmp_path / "s"]
            refusal = subprocess.run(second, env=pulse.env, capture_output=True, text=True)
            assert_refused(refusal, "already has audio:east_in")
            plug.__exit__(None, None, None)
            wait_for(lambda: screen[events.Status].fault, "the fault")
            with pulse.serving():
                wait_for(lambda: not screen[events.Status].fault, "the card to be found again")
                get_across(TEXT, lambda: pulse.play(recording(tmp_path), "east"), screen.text)


@pytest.mark.parametrize(
    ("steps", "torn"), [("!-ww--!", False), ("w--w-", True), ("ww-!", True), ("w-w-w--", False)]
)
def test_a_gap_counts_only_in_the_middle_of_the_audio(monkeypatch, steps, torn):
    """`w` writes a block, `-` lets the card take one, and `!` does so after an underflow."""
    stream = SimpleNamespace(samplerate=8000, latency=0.1, start=lambda: None)
    monkeypatch.setattr(
        portaudio, "open_stream", lambda _, **options: vars(stream).update(options) or stream
    )
    card, clock = output.CardOutput("any"), SimpleNamespace(outputBufferDacTime=0, currentTime=0)
    for step in steps:
        if step == "w":
            card.write(np.ones(80, np.float32))
        else:
            status = SimpleNamespace(output_underflow=step == "!")
            stream.callback(np.empty((80, 2)), 80, clock, status)
    assert card.torn == torn


def test_no_such_card():
    assert_refused(tuimodem("decode", "audio:no such card"), "tuimodem: ")


def test_no_portaudio():
    script = (
        "import ctypes.util, sys; ctypes.util.find_library = lambda name: None\n"
        "from tuimodem.cli.main import main; sys.exit(main())"
    )
    command = [sys.executable, "-c", script, "decode", "audio:default"]
    assert_refused(subprocess.run(command, capture_output=True, text=True), "libportaudio2")
