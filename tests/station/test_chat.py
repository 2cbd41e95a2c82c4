"""Typing, macros and logging, through the station's messages."""

import os
from pathlib import Path

import adif_io
import pytest

from tests.support.programs import wait_for
from tests.support.radios import dummy_rig
from tests.support.station import serving
from tuimodem.station import commands as c
from tuimodem.station import events
from tuimodem.station.events import Contact, Status, Transmit

OPERATOR = ["--call", "N0CALL", "--output", "null", "--mode", "bpsk250", "--freq", 1000]


@pytest.fixture
def station(hiss):
    with serving("--source", hiss, *OPERATOR) as station:
        yield station


def data(name):
    return Path(os.environ["XDG_DATA_HOME"], "tuimodem", name)


def run(screen, macro):
    return screen.do(c.SaveMacro(47, "test", macro), c.RunMacro(47))


def test_typing_ahead_typing_live_and_backspace(station):
    screen = station.attach()
    screen.do(c.Type("helo\blo"))
    assert screen[Transmit].unsent == "hello"
    screen.do(c.StartSending())
    wait_for(lambda: screen[Transmit].sent == "hello", "the text to leave")
    assert screen[Transmit].state == "sending"
    screen.do(c.Type("\b\bp \x1bme"), c.FinishSending())
    screen.wait_state("receiving")
    assert screen.text("sent") == "hello\b\bp me\n"
    assert (screen[Transmit].sent, screen[Transmit].unsent) == ("help me\n", "")
    assert "20000 characters" in screen.do(c.Type("x" * 20001))[0]
    station.process.terminate()
    station.process.wait()
    assert "Z TX bpsk250 1000 Hz: help me\n" in next(data("logs").iterdir()).read_text()


def test_abort_keeps_unsent_text_and_unsendable_text_is_pointed_out(station):
    screen = station.attach()
    screen.do(c.SetMode("rtty"), c.Type("~" + "RY" * 200), c.StartSending())
    wait_for(lambda: screen[Transmit].sent, "the first character")
    screen.do(c.Abort())
    screen.wait_state("receiving")
    assert screen[Transmit].sent.strip() + screen[Transmit].unsent == "RY" * 200
    assert "cannot send '~'" in screen.notices()


def test_a_bad_macro_does_nothing_at_all(station):
    screen = station.attach()
    for macro in ("<TX>cq<INCR><LOG>", "<TX><INCR><MODEM:olivia>", "<TX><FILE:absent.txt>"):
        assert run(screen, macro)
    assert {(s.state, s.unsent) for s in screen.all(Transmit)} == {("receiving", "")}
    assert screen[Contact].serial == 1


def test_text_from_the_air_is_never_a_tag(station):
    screen = station.attach()
    screen.do(c.SetContact("name", "<TX><MYCALL>\x1b[2J"))
    assert run(screen, "hi <NAME> de <mycall>") == []
    assert screen[Transmit].unsent == "hi <TX><MYCALL>[2J de N0CALL"
    assert screen[Transmit].state == "receiving"


def test_a_contest_exchange_is_logged_with_the_rig_s_dial(hiss):
    with dummy_rig() as rig, serving("--source", hiss, *OPERATOR, "--ptt", rig.setting) as station:
        rig.ask("M USB 0"), rig.ask("F 14070000")
        screen = station.attach()
        wait_for(lambda: screen[Status].dial_hz == 14_070_000, "the dial")
        screen.do(c.SetContact("call", "ab1xzw"), c.SetContact("name", "Zoë"))
        run(screen, "<TX><CALL> <RST> <CNTR> <BAND><RX><LOG><INCR>")
        screen.wait_state("receiving")
        assert screen.text("sent") == "AB1XZW 599 001 20m\n"
        assert screen[Contact] == Contact(serial=2)
        screen.do(c.SetContact("call", "AB1XZW"), c.SetDial(7_040_000))
        assert screen[Contact].worked_before.startswith("once")
        wait_for(lambda: rig.ask("f") == "7040000", "the rig to be tuned")
    (contact,), _ = adif_io.read_from_file(data("logbook.adi"), encoding="utf-8")
    wanted = {"CALL": "AB1XZW", "NAME": "Zoë", "MODE": "PSK", "SUBMODE": "PSK250", "STX": "1"}
    assert dict(contact).items() >= (wanted | {"FREQ": "14.071000", "BAND": "20m"}).items()


def test_a_repeating_call_stops_at_a_key(station):
    screen = station.attach()
    run(screen, "<TX>cq<RX><TIMER:1>")
    wait_for(lambda: screen.text("sent").count("cq\n") == 2, "the second call")
    screen.do(c.Type("x"))
    screen.wait_state("receiving")


def test_typed_lines_leave_as_ui_frames(station):
    screen = station.attach()
    screen.do(c.SaveSettings({"packet.path": "WIDE1-1"}), c.SetMode("packet1200"))
    screen.do(c.Type("hello\nagain"), c.StartSending())
    wait_for(lambda: screen.text("sent") == "N0CALL>CQ,WIDE1-1:hello", "the first frame")
    screen.wait_state("waiting")
    screen.do(c.FinishSending())
    screen.wait_state("receiving")
    assert screen.all(events.Text)[-1].text == "N0CALL>CQ,WIDE1-1:again"


def test_one_screen_holds_the_transmitter(station):
    first, second = station.attach(name="first"), station.attach(name="second")
    watcher = station.attach("watcher")
    assert second[Transmit].holder_name == "first"
    assert "first holds the transmitter" in second.do(c.Type("x"))[0]
    assert "only watches" in watcher.do(c.StartSending())[0]
    first.do(c.StartSending())
    assert "first is sending" in second.do(c.TakeTransmitter())[0]
    second.do(c.Abort())
    second.wait_state("receiving")
    assert second.do(c.TakeTransmitter(), c.Type("x")) == []
    second.client.close()
    wait_for(lambda: watcher[Transmit].unsent and watcher[Transmit].holder_name == "first", "first")


def test_the_demo_s_station_answers_and_stops_the_repeat():
    with serving("--source", "demo", "--mode", "bpsk125", "--freq", 3200) as station:
        screen = station.attach()
        run(screen, "<TX>cq cq de <MYCALL> <MYCALL> pse k<RX><TIMER:90>")
        wait_for(lambda: "N0CALL de KD9XQT KD9XQT KD9XQT kn" in screen.text(), "the answer", 120)
        assert "someone is there" in screen.notices()
        run(screen, "<TX>KD9XQT de <MYCALL> your report is 599, kn<RX>")
        wait_for(lambda: "Name is Alex" in screen.text(), "the report")
