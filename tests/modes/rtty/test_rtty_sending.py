import subprocess

import numpy as np
import pytest
import soundfile

from tests.modes.rtty.senders import SHORT, TEXT
from tests.support.programs import need
from tests.support.signals import RATE, hear, send, text_of
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter, whole_over

RTTY = find_mode("rtty")
# Our options, and minimodem's for the same signal.
FORMATS = [
    ({}, "-M 1585 -S 1415 rtty"),
    ({"reverse": True}, "-M 1415 -S 1585 rtty"),
    ({"baud": 50, "shift": 450, "stop_bits": 1}, "-M 1725 -S 1275 --baudot --stopbits 1 50"),
    ({"baud": 110, "code": "ascii7", "stop_bits": 2}, "-M 1585 -S 1415 -7 --stopbits 2 110"),
    ({"baud": 300, "shift": 200, "code": "ascii8", "stop_bits": 1}, "-M 1600 -S 1400 -8 300"),
]


def spectrum_db(signal):
    """The strongest that each 4 Hz ever gets, against the peak, and each one's frequency."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(signal, 2000), 2000)[::250]
    power = np.max(np.abs(np.fft.fft(windows * np.blackman(2000))) ** 2, axis=0)
    return 10 * np.log10(power / power.max() + 1e-20), np.fft.fftfreq(2000, 1 / RATE)


def test_fldigi_reads_us(fldigi):
    text = TEXT[:90] + '\n(OK?) 1/2 $5 A-B: "X"'
    audio = np.pad(send("rtty", text), (4 * RATE, 0))  # a new Fldigi misses its first seconds
    assert text in fldigi.receive("RTTY", 1000, audio).replace("\r", "")


@pytest.mark.parametrize(("options", "arguments"), FORMATS)
def test_minimodem_reads_us_and_we_read_it(options, arguments, tmp_path):
    need("minimodem")
    path = tmp_path / "over.wav"
    command = ["minimodem", "-q", "-f", path, *arguments.split()]
    soundfile.write(path, 0.5 * send("rtty", SHORT, 1500, **options), RATE)
    assert SHORT.encode() in subprocess.check_output([*command, "--rx"])

    subprocess.run([*command, "--tx"], input=SHORT.encode(), check=True)
    audio, rate_hz = soundfile.read(path, dtype="float32")
    assert text_of(hear("rtty", audio, 1500, rate_hz, **options)) == SHORT


def test_envelope_and_phase_are_continuous():
    signal = whole_over(RTTY, "RYRY 599", RATE, 1000).read(10**6)
    middle = signal[200:-200]
    assert np.abs(middle) == pytest.approx(1, abs=1e-5)
    freq_hz = np.angle(middle[1:] * middle[:-1].conj()) * RATE / (2 * np.pi)
    assert (freq_hz.min(), freq_hz.max()) == pytest.approx((915, 1085), abs=0.01)
    assert freq_hz[0] == pytest.approx(1085, abs=0.01)  # mark is the higher tone
    assert np.abs(np.diff(freq_hz)).max() < 4
    assert np.abs(signal[[0, -1]]).max() < 1e-3


@pytest.mark.parametrize("abort", [False, True])
def test_no_click_anywhere_in_an_over_that_is_typed_live(abort):
    keys = iter([*"RYRY", None, None, *"CQ 73", None, *"RY"])
    transmitter = Transmitter(RTTY, RATE, lambda: next(keys, None), 1000)
    blocks = [transmitter.read(333) for _ in range(70)]
    if abort:
        transmitter.abort()
    transmitter.finishing = True
    level_db, freq_hz = spectrum_db(np.concatenate([*blocks, transmitter.read(10**6)]))
    assert level_db[np.abs(freq_hz - 1000) > 250].max() < -45
    assert level_db[np.abs(freq_hz - 1000) > 500].max() < -75


@pytest.mark.parametrize("rate_hz", [7119, 44100])
def test_the_baud_is_exact_at_any_sample_rate(rate_hz):
    extra = len(send("rtty", "E" * 101, 1000, rate_hz)) - len(send("rtty", "E", 1000, rate_hz))
    assert extra == pytest.approx(100 * 7.5 / 45.45 * rate_hz, abs=1)
