"""From a capture to text, through the command line."""

import subprocess

import numpy as np
import pytest
import soundfile
import soxr

from tests.modes.rds import encoder
from tests.sdr.air import CENTER, analytic, cu8, fm, level_db, noise, raised, tone
from tests.sdr.routes import ROUTES, decode_capture
from tests.sdr.stand_ins import RtlTcpServer
from tests.support.programs import (
    TUIMODEM,
    json_lines,
    need,
    running,
    shared,
    tuimodem,
    wait_for,
)
from tests.support.pulse import pulse_audio
from tests.support.signals import send

RATE = 2_400_000
OFFSET = -310_000
TUNING = ("--format", "cu8", "--rate", "2.4M", "--center", "14M", "--dial", CENTER + OFFSET)


def capture(path, baseband, rate_hz, capture_hz=RATE, offset_hz=OFFSET):
    """With noise and a DC spike."""
    with path.open("wb") as file:
        for n, block in enumerate(raised(baseband, rate_hz, capture_hz, offset_hz)):
            file.write(cu8(block + noise(len(block), 0.03, seed=n) + 0.03))
    return path


def joined(events):
    return "".join(event["text"] for event in events)


def test_fldigi_weaker_than_one_step_of_the_converter_by_every_route(tmp_path):
    audio = np.pad(soundfile.read(shared("yardstick/masters/qpsk125.flac"))[0], 4000)
    path = capture(tmp_path / "x", 0.006 * analytic(audio / np.abs(audio).max()), 8000)
    for route in ROUTES:
        events = decode_capture(route, path, "--mode", "qpsk125", "--freq", 1500, *TUNING)
        assert shared("yardstick/masters/qpsk125.txt").read_text().strip() in joined(events)
        assert events[20]["rf_hz"] == pytest.approx(CENTER + OFFSET + 1500, abs=3)


@pytest.mark.parametrize(("baud", "amplitude"), [(1200, 0.0062), (9600, 0.02)])
def test_dire_wolfs_packets_on_weak_fm(tmp_path, baud, amplitude):
    """At 1200 Bd the carrier is 6 dB over the noise in its channel, well under FM's threshold."""
    need("gen_packets")
    command = ["gen_packets", "-B", str(baud), "-r", "48000", "-o", tmp_path / "x.wav"]
    subprocess.run(command, check=True, capture_output=True)
    audio = soundfile.read(tmp_path / "x.wav")[0]
    path = capture(tmp_path / "x", amplitude * fm(audio / audio.max(), 48_000, 3000), 48_000)
    events = decode_capture("file", path, "--mode", f"packet{baud}", *TUNING)
    assert [event["text"].strip()[-6:] for event in events] == [f"{n} of 4" for n in "1234"]


def test_rds_under_loud_music(tmp_path):
    data = encoder.subcarrier(encoder.name_groups(b"RADIO 73") * 2)
    data = soxr.resample(data, encoder.RATE, 480_000)
    seconds = len(data) / 480_000
    parts = [(1000, 0.5), (19_000, 0.09), (45_000, 0.3)]
    multiplex = 0.02 * data + sum(tone(hz, 480_000, seconds, size).real for hz, size in parts)
    path = capture(tmp_path / "x", 0.1 * fm(multiplex, 480_000, 75_000), 480_000)
    events = decode_capture("file", path, "--mode", "rds", *TUNING)
    assert joined(events) == "PI D3C2\nPTY 10 Pop music\nPS RADIO 73\n"


@pytest.mark.parametrize(
    ("mode", "format", "text"),
    [("bpsk125", "cs8", "cq de N0CALL"), ("packet9600", "cf32", "N0CALL>APRS:>on the air")],
)
def test_encoded_iq_is_read_back(tmp_path, mode, format, text):
    flags = ("--mode", mode, "--format", format, "--rate", "250k", "--freq", 1200)
    assert tuimodem("encode", *flags, "-o", tmp_path / "x", stdin=text).returncode == 0
    assert tuimodem("decode", tmp_path / "x", *flags).stdout.strip() == text


def test_the_wide_monitor_gives_each_signal_its_radio_frequency(tmp_path):
    sent = {1200: "cq cq de KD9XQT KD9XQT pse k", 23_400: "cq dx de AB1XZW AB1XZW pse k"}
    overs = [send("bpsk63", text, hz, 64_000) for hz, text in sent.items()]
    audio = sum(np.pad(over, (64_000, 8 * 64_000 - len(over))) for over in overs)
    path = capture(tmp_path / "x.cu8", 0.03 * analytic(audio) * tone(-12_000, 64_000, 9, 1),
                   64_000, 250_000, 42_000)  # fmt: skip
    flags = ("--rate", "250k", "--center", "7M", "--dial", "7.03M", "--span", "24k", "--json")
    events = json_lines(tuimodem("monitor", path, *flags).stdout)
    for hz, text in sent.items():
        assert text in joined(e for e in events if abs(e["rf_hz"] - 7_030_000 - hz) < 5)


def test_decode_says_once_that_the_server_has_gone_and_goes_on_when_it_is_back(tmp_path):
    def serving(text, port=0):
        audio = np.pad(send("bpsk125", text), (4000, 0))
        data = capture(tmp_path / "x", 0.1 * analytic(audio), 8000, 250_000, 50_000).read_bytes()
        return RtlTcpServer(lambda server: [data], port)

    first, out = serving("before the break"), tmp_path / "out"
    flags = ["--rate", "250k", "--center", "7M", "--dial", "7.05M", "--mode", "bpsk125"]
    command = [*TUIMODEM, "decode", first.url, *flags, "--freq", 1000]
    with out.open("w") as file, running(command, stdout=file, stderr=subprocess.PIPE) as process:
        with first:
            assert b"closed the connection" in process.stderr.readline()
        assert "before the break" in out.read_text()
        with serving("after it", first.port):
            assert b"is back" in process.stderr.readline()
            wait_for(lambda: "after it" in out.read_text(), "the second over")


def test_listening_plays_a_whole_recording_on_the_sound_card(tmp_path):
    tone(11_000, 48_000, 2).astype("c8").tofile(tmp_path / "x.cf32")
    flags = ["--rate", "48k", "--dial", "10k", "--mode", "rtty", "--freq", "2000"]
    with pulse_audio() as pulse, (tmp_path / "heard").open("wb") as file:
        recorder = ["parec", "-d", "east.monitor", "--format=float32le", "--channels=1"]
        with running([*recorder, "--rate=8000", "--latency-msec=50"], stdout=file, env=pulse.env):
            wait_for(pulse.recorders, "parec")
            command = [*TUIMODEM, "decode", tmp_path / "x.cf32", *flags, "--listen", "east"]
            subprocess.run(command, env=pulse.env, check=True, timeout=120)
    heard = np.fromfile(tmp_path / "heard", "f4")
    loud = np.flatnonzero(np.abs(heard) > 0.25)
    assert len(loud) > 0.6 * 1.7 * 8000  # a sine is above half its peak two thirds of the time
    assert level_db(heard[loud[0] :][:400], 1000, 8000) == pytest.approx(-6, abs=1)
