import re
import subprocess

import numpy as np
import pytest
import soundfile

from tests.support.programs import need
from tests.support.signals import send
from tuimodem.modes.packet.ax25 import frame_from_line
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter

LINES = [
    "N0CALL-7>APRS,WIDE1-1,WIDE2-1:!4903.50N/07201.75W-Test",
    "N0CALL>KD9XQT:[SABM cmd P]",
    "N0CALL>KD9XQT:[I cmd ns=1 nr=2]~~~<0xff><0xff><0x00>",
]
SPEEDS = [(300, 8000), (1200, 8000), (1200, 44100), (9600, 44100), (9600, 48000)]


def over(baud, rate_hz, **options):
    return send(f"packet{baud}", "\n".join(LINES), 1700, rate_hz, **options)


@pytest.mark.parametrize(("baud", "rate_hz"), SPEEDS)
def test_dire_wolf_reads_every_byte(baud, rate_hz, tmp_path):
    need("atest")
    soundfile.write(tmp_path / "over.wav", 0.5 * over(baud, rate_hz), rate_hz)
    command = ["atest", "-B", str(baud), "-h", tmp_path / "over.wav"]
    printed = subprocess.run(command, capture_output=True, check=True).stdout.decode("latin-1")
    dumped = "".join(re.findall(r"[0-9a-f]{3}:  ((?:[0-9a-f]{2} ){1,16})", printed))
    assert bytes.fromhex(dumped) == b"".join(map(frame_from_line, LINES))


@pytest.mark.parametrize(("baud", "rate_hz"), SPEEDS)
def test_the_delay_and_the_tail_last_as_long_as_asked(baud, rate_hz):
    short = over(baud, rate_hz, txdelay_ms=200, txtail_ms=100)
    for options in ({"txdelay_ms": 600, "txtail_ms": 100}, {"txdelay_ms": 200, "txtail_ms": 500}):
        assert (len(over(baud, rate_hz, **options)) - len(short)) / rate_hz == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("baud", "band_hz", "down_db"),
    [(300, (1000, 2400), 35), (1200, (0, 4000), 30), (9600, (0, 7400), 50)],
)
def test_the_signal_is_narrow_and_starts_and_ends_at_zero(baud, band_hz, down_db):
    audio = over(baud, 48000)
    assert 0.9 < np.abs(audio).max() <= 1
    assert np.abs(np.r_[audio[:5], audio[-5:]]).max() < 0.002
    power = np.abs(np.fft.rfft(audio)) ** 2
    hz = np.fft.rfftfreq(len(audio), 1 / 48000)
    outside = power[(hz < band_hz[0]) | (hz > band_hz[1])].sum()
    assert 10 * np.log10(outside / power.sum()) < -down_db


def test_frames_and_idling_join_without_a_step():
    supply = iter([None, LINES[0], None, None, frame_from_line(LINES[1])])
    transmitter = Transmitter(find_mode("packet1200"), 44100, lambda: next(supply, None))
    signal = transmitter.read(44100)
    assert len(transmitter.marks) == 2
    assert np.abs(np.diff(signal)).max() < 1.01 * 2 * np.pi * 2200 / 44100
