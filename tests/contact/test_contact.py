"""Whole contacts in real time: the screen in tmux, with null sinks for the air."""

import contextlib
import os
from pathlib import Path

import adif_io
import pytest

from tests.support.fldigi import run_fldigi
from tests.support.programs import TUIMODEM, wait_for
from tests.support.pulse import get_across, pulse_audio
from tests.support.radios import assert_released, dummy_rig
from tests.support.tmux import in_tmux

ADIF = {
    "BPSK31": ("PSK", "PSK31"),
    "QPSK31": ("PSK", "QPSK31"),
    "RTTY": ("RTTY", None),
    "CW": ("CW", None),
}
SLOW = [pytest.param(mode, marks=pytest.mark.slow) for mode in ADIF]
MACROS = """
[bank1]
f1.text = "<TX> CQ CQ CQ DE <MYCALL> K <RX>"
f2.text = "<TX> <CALL> DE <MYCALL> K <RX>"
f6.text = "<TX> <CALL> UR <RST> "
"""


@contextlib.contextmanager
def operator(pulse, call, mode, hears, sends, ptt="none"):
    folder = Path(os.environ["XDG_CONFIG_HOME"], call)
    folder.mkdir(parents=True)
    (folder / "macros.toml").write_text(MACROS)
    (folder / "config.toml").write_text(
        f"station.call = {call}\naudio.input = {hears}_in\naudio.output = {sends}\n"
        f"ptt.device = {ptt}\nlog.folder = .\n"
    )
    flags = ["--config", folder / "config.toml", "--mode", mode, "--freq", 1000]
    with in_tmux([*TUIMODEM, *flags], env=pulse.env) as screen:
        screen.wait_for(call)
        screen.logbook = folder / "logbook.adi"
        yield screen


def report(screen):
    screen.press("F6")
    screen.type("NAME ROBIN 73 ")
    screen.press("C-r")


def log(screen, call, mode):
    screen.press("C-l")
    wait_for(screen.logbook.exists, "the log")
    (contact,), _ = adif_io.read_from_file(screen.logbook)
    assert (contact["CALL"], contact["RST_SENT"]) == (call, "599")
    assert (contact["MODE"], contact.get("SUBMODE")) == ADIF[mode]


@pytest.mark.parametrize("mode", ["BPSK31", *SLOW[1:]])
def test_with_fldigi(mode):
    with (
        pulse_audio() as pulse,
        dummy_rig() as rig,
        run_fldigi(pulse, CWSPEED=20) as fldigi,
        operator(pulse, "KD9XQT", mode, "west", "east", rig.setting) as screen,
    ):
        received = bytearray()

        def their_copy():
            received.extend(fldigi.rpc.rx.get_data())
            return received.decode(errors="replace")

        def fldigi_copies(text, start):
            def over():
                start()
                wait_for(rig.keyed, "the PTT")
                wait_for(lambda: text in their_copy() or not rig.keyed(), text, every_s=0.3)
                assert_released(rig, 10)

            get_across(text, over, their_copy)

        def answer():
            fldigi.rpc.text.add_tx(" KD9XQT DE AB1XZW K ^r")
            fldigi.rpc.main.tx()
            wait_for(lambda: fldigi.rpc.main.get_trx_status() != "rx", "Fldigi to send")
            wait_for(lambda: fldigi.rpc.main.get_trx_status() == "rx", "Fldigi to listen", 60, 0.2)

        fldigi.tune(mode, 1000)
        fldigi_copies("CQ DE KD9XQT K", lambda: screen.press("F1"))
        get_across("KD9XQT DE AB1XZW K", answer, screen.screen)
        screen.press("C-y")
        fldigi_copies("AB1XZW UR 599 NAME ROBIN 73", lambda: report(screen))
        log(screen, "AB1XZW", mode)


@pytest.mark.parametrize("mode", SLOW)
def test_between_two_tuimodems(mode):
    with (
        pulse_audio() as pulse,
        operator(pulse, "KD9XQT", mode, "west", "east") as caller,
        operator(pulse, "AB1XZW", mode, "east", "west") as other,
    ):
        caller.press("F1")
        other.wait_for("CQ CQ DE KD9XQT K")
        caller.wait_for("Z   RX")
        other.press("C-y", "F2")
        caller.wait_for("KD9XQT DE AB1XZW K")
        other.wait_for("Z   RX")
        caller.press("C-y")
        report(caller)
        log(caller, "AB1XZW", mode)
        other.wait_for("AB1XZW UR 599 NAME ROBIN 73")
