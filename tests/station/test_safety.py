"""The radio is never left keyed. Every test here crosses real processes."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.support.programs import TUIMODEM, assert_refused, free_port, running, tuimodem, wait_for
from tests.support.pulse import pulse_audio
from tests.support.radios import assert_released, dummy_rig, far_port
from tests.support.station import serving
from tuimodem.station import commands as c
from tuimodem.station import events

LONG = "the quick brown fox jumps over the lazy dog " * 20
OPERATOR = ["--call", "N0CALL", "--output", "null"]
SEND = ["send", "--mode", "bpsk250", *OPERATOR]
BROKEN_MODULATOR = """
import sys
from tuimodem.cli.main import main
from tuimodem.modes.transmitter import Transmitter
read = Transmitter.read
Transmitter.read = lambda self, count: read(self, count) if self.position < 48000 else 1 / 0
sys.exit(main())
"""


@pytest.fixture(params=[dummy_rig, far_port])
def radio(request):
    with request.param() as radio:
        yield radio


@contextlib.contextmanager
def sending(radio, *flags, text=LONG, program=TUIMODEM, **options):
    """`tuimodem send`, once it has keyed `radio`. Its input stays open."""
    command = [*program, *SEND, "--ptt", radio.setting, *flags]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with running(command, **pipes, **options) as process:
        process.stdin.write(text)
        process.stdin.flush()
        wait_for(radio.keyed, "the PTT")
        yield process


@contextlib.contextmanager
def on_air(radio, hiss, *flags):
    flags = ["--source", hiss, *OPERATOR, "--ptt", radio.setting, *flags]
    with serving(*flags, start_new_session=True) as station:
        screen = station.attach()
        assert not radio.keyed()
        screen.do(c.Type(LONG), c.StartSending())
        wait_for(radio.keyed, "the PTT")
        yield station, screen


def guard_of(process):
    tasks = Path(f"/proc/{process.pid}/task").iterdir()
    (child,) = (pid for task in tasks for pid in (task / "children").read_text().split())
    return int(child)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signal_to_the_station_s_whole_group(radio, hiss, name):
    with on_air(radio, hiss) as (station, _):
        os.killpg(station.process.pid, getattr(signal, name))
        assert_released(radio)
        station.process.wait(10)


def test_a_stopped_station_is_unkeyed_and_stays_so(radio, hiss):
    with on_air(radio, hiss) as (station, screen):
        os.killpg(station.process.pid, signal.SIGSTOP)
        try:
            assert_released(radio)
        finally:
            os.killpg(station.process.pid, signal.SIGCONT)
        screen.wait_state("receiving")
        assert "guard released" in screen.notices()
        assert not radio.keyed()


def test_a_dead_screen_ends_its_over(radio, hiss):
    with on_air(radio, hiss) as (station, screen):
        screen.client.close()
        assert_released(radio)
        state = station.attach()[events.Transmit]
        assert state.sent.rstrip("\n") + state.unsent == LONG


def test_an_exception(radio):
    with sending(radio, program=[sys.executable, "-c", BROKEN_MODULATOR]) as process:
        assert_released(radio, 1 + 2)
        assert process.wait(10) == 1


def test_a_lost_sound_card(radio):
    with pulse_audio() as pulse, sending(radio, "--output", "east", env=pulse.env) as process:
        pulse.process.kill()
        assert_released(radio)
        assert process.wait(20) == 1
        assert "has stopped" in process.stderr.read()


def test_the_over_has_a_time_out(radio):
    with sending(radio, "--timeout", 1) as process:
        assert_released(radio, 1 + 2)
        assert process.wait(10) == 1
        assert "time-out" in process.stderr.read()


def test_idling_has_a_shorter_one(radio):
    with sending(radio, "--idle-timeout", 1, text="cq") as process:
        assert_released(radio, 1.5 + 2)
        assert process.wait(10) == 1
        assert "nothing was typed" in process.stderr.read()


def test_a_killed_guard_is_replaced_to_release(radio):
    with sending(radio) as process:
        time.sleep(0.3)
        os.kill(guard_of(process), signal.SIGKILL)
        assert_released(radio, 5)
        assert process.wait(10) == 1


def test_nothing_keys_at_start_at_exit_or_on_listing(hiss):
    with far_port() as port:
        with serving("--source", hiss, *OPERATOR, "--ptt", port.setting) as station:
            station.attach().do(c.Type("cq"))
        tuimodem("devices")
        assert "PTT" in tuimodem("doctor", *OPERATOR, "--ptt", port.setting).stdout
        assert port.changes == []
        assert "ok   keying" in tuimodem("doctor", *OPERATOR, "--ptt", port.setting, "--key").stdout
        assert any(rts for _, rts, _ in port.changes)
        assert not port.rts


def test_nothing_is_sent_without_a_call_sign(hiss):
    with far_port() as port:
        flags = ["--output", "null", "--ptt", port.setting]
        assert_refused(tuimodem("send", "--mode", "cw", *flags, stdin="cq"), "call sign")
        with serving("--source", hiss, "--mode", "packet1200", *flags) as station:
            screen = station.attach()
            orders = c.StartSending(), c.SendCarrier(), c.SendCwId(), c.RunMacro(0)
            for order in (*orders, c.SendFrame(bytes(20))):
                assert "call sign" in screen.do(order)[0]
        assert port.changes == []


def test_the_demo_never_touches_a_real_ptt():
    with far_port() as port, serving("--source", "demo", "--ptt", port.setting) as station:
        screen = station.attach()
        screen.do(c.SendCarrier(0.3))
        wait_for(lambda: any(s.state == "tuning" for s in screen.all(events.Transmit)), "the tone")
        screen.wait_state("receiving")
        assert port.changes == []


def test_the_ptt_covers_lead_audio_and_tail(tmp_path):
    config = tmp_path / "config.toml"
    config.write_text("[ptt]\nlead_s = 0.3\ntail_s = 0.2\n")
    with far_port() as port:
        done = tuimodem(*SEND, "--ptt", port.setting, "--config", config, stdin="e" * 100)
    assert done.returncode == 0, done.stderr
    (on, _, _), (off, rts, _) = port.changes[-2:]
    assert off - on >= 0.3 + 400 / 250 + 0.2  # an e takes four bits
    assert not rts
    assert not any(dtr for _, _, dtr in port.changes)


def test_a_failed_ptt_command_keeps_the_text(hiss):
    nobody = f"rigctld://127.0.0.1:{free_port()}"
    with serving("--source", hiss, *OPERATOR, "--ptt", nobody) as station:
        screen = station.attach()
        screen.do(c.Type("cq cq"), c.StartSending())
        wait_for(lambda: "transmission stopped: cannot reach rigctld" in screen.notices(), "why")
        screen.wait_state("receiving")
        assert (screen[events.Transmit].sent, screen[events.Transmit].unsent) == ("", "cq cq")
