import numpy as np
import pytest
from scipy.signal import welch

from tests.support.signals import RATE, send
from tuimodem.errors import ModemError
from tuimodem.modes.table import find_mode
from tuimodem.modes.transmitter import Transmitter, whole_over

TEXT = "cq cq de KD9XQT KD9XQT the quick brown fox jumps over the lazy dog 0123456789 pse k"


def splatter_db(audio, rate_hz=RATE, beyond_hz=400):
    """The loudest moment of what lies far from 1000 Hz, against the signal's peak."""
    spectrum = np.fft.rfft(np.pad(audio, 1000))
    spectrum[abs(np.fft.rfftfreq(len(audio) + 2000, 1 / rate_hz) - 1000) < beyond_hz] = 0
    return 20 * np.log10(abs(np.fft.irfft(spectrum)).max())


@pytest.mark.parametrize("mode", ["bpsk31", "qpsk31"])
def test_psk31_is_at_most_60_hz_wide_at_26_db_down(mode):
    freqs, power = welch(send(mode, TEXT * 3), RATE, nperseg=4096)
    assert np.ptp(freqs[power > power.max() * 10**-2.6]) <= 60


def test_idling_has_imd_below_45_db():
    audio = Transmitter(find_mode("bpsk31"), RATE, lambda: None, 1000).read(9 * RATE).real[RATE:]
    level = abs(np.fft.rfft(audio * np.hanning(len(audio))))  # bins of 1/8 Hz
    tones, products = level[[8000 - 125, 8000 + 125]], level[[8000 - 375, 8000 + 375]]
    assert tones.min() > 0.99 * level.max()
    assert 20 * np.log10(products.max() / tones.min()) < -45


@pytest.mark.parametrize("mode", ["bpsk31", "qpsk31"])
@pytest.mark.parametrize("rate_hz", [8000, 11025])
def test_no_click_at_the_start_at_the_end_or_between_blocks(mode, rate_hz):
    transmitter = whole_over(find_mode(mode), "de N0CALL", rate_hz, 1000)
    audio = np.concatenate([transmitter.read(333) for _ in range(400)]).real
    assert abs(audio).max() == pytest.approx(1, abs=0.01)
    assert splatter_db(audio, rate_hz) < -60


@pytest.mark.parametrize("sent", [100, 5000, 9001, 12345])
def test_no_click_on_abort(sent):
    transmitter = whole_over(find_mode("bpsk31"), TEXT, RATE, 1000)
    head = transmitter.read(sent)
    transmitter.abort()
    assert splatter_db(np.concatenate((head, transmitter.read(RATE))).real) < -55


def test_an_over_opens_with_32_reversals_and_closes_with_32_symbols_of_carrier():
    peaks = send("bpsk31", "e")[256::256]  # the carrier is at its crest there
    bits = "".join(str(int(product > 0)) for product in peaks[1:] * peaks[:-1])
    assert bits == "0" * 32 + "1100" + "1" * 32


def test_symbols_keep_time_at_a_rate_that_does_not_divide():
    seconds = [len(send("bpsk250", TEXT, rate_hz=rate)) / rate for rate in (8000, 7119)]
    assert seconds[0] == pytest.approx(seconds[1], abs=1 / 7119)


def test_control_characters_are_refused():
    with pytest.raises(ModemError, match="cannot send"):
        send("bpsk31", "a\x1b[2J")


@pytest.mark.parametrize("mode", ["bpsk31", "bpsk250", "qpsk31", "qpsk63"])
def test_fldigi_reads_us(fldigi, mode):
    text = "de KD9XQT: Grüße, 599 k"  # Fldigi may take some characters to find the clock
    assert text in fldigi.receive(mode.upper(), 1000, 0.5 * send(mode, f"cq cq cq cq {text}\n"))
