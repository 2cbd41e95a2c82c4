import json
import subprocess
from functools import cache

import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from tests.support.programs import need, shared
from tests.support.signals import hear, pieces, send
from tuimodem.dsp.channel import STEADY, Path, impair
from tuimodem.modes.listener import Listener
from tuimodem.modes.packet.ax25 import MAX_FRAME_BYTES, frame_from_line
from tuimodem.modes.packet.hdlc import FLAG_BITS, LineCoder, stuffed_bits
from tuimodem.modes.table import find_mode

RATES = {300: 8000, 1200: 8000, 9600: 48000}
BRINK_SNR_DB = {300: -1.3, 1200: 4.5, 9600: 13.2}  # about 1 dB above where half are lost
LINES = [f"N0CALL>APRS,WIDE1-1:>frame {n} of a test, about as long as a beacon" for n in range(20)]

each_speed = pytest.mark.parametrize("baud", RATES)


def over(baud, lines, freq_hz=1700, **options):
    return send(f"packet{baud}", "\n".join(lines), freq_hz, RATES[baud], **options)


@cache
def heard_at(baud, snr_db, count=None, path=STEADY):
    return impair(over(baud, LINES[:count]), RATES[baud], snr_db, path, margin_s=300 / baud)


def copies_of(baud, audio, **settings):
    return hear(f"packet{baud}", np.asarray(audio, np.float32), 1700, RATES[baud], **settings)


def lines_of(baud, audio, **settings):
    return [copy.text for copy in copies_of(baud, audio, **settings)]


def lock_history(baud, audio):
    """The carrier detect after each 16 bits."""
    listener, history = Listener(find_mode(f"packet{baud}"), RATES[baud]), []
    for block in pieces(np.asarray(audio, np.float32), [round(16 * RATES[baud] / baud)]):
        listener.feed(block)
        history.append(listener.readings().locked)
    return np.array(history)


@each_speed
@pytest.mark.parametrize("level", [1, 1e-6])
def test_every_frame_comes_once_even_with_no_lead_in_or_tail(baud, level):
    lines = [LINES[0], LINES[0], "N0CALL>KD9XQT:[UA res F]", "?>?:no address field<0x00><0xff>"]
    assert lines_of(baud, level * over(baud, lines, txdelay_ms=0, txtail_ms=0)) == lines


def test_the_longest_frames_come_whole():
    lines = ["?>?:" + "<0xff>" * MAX_FRAME_BYTES] * 3
    assert lines_of(9600, over(9600, lines)) == lines


@each_speed
def test_a_copy_tells_when_where_how_strong_and_what_it_means(baud):
    snr_db = BRINK_SNR_DB[baud] + 6
    audio = heard_at(baud, snr_db, 1, Path(offset_hz=42 if baud == 300 else 0))
    (copy,) = copies_of(baud, audio)
    assert copy.frame == frame_from_line(LINES[0])
    assert copy.note.startswith("status of N0CALL: frame 0")
    assert copy.t == pytest.approx(len(audio) / RATES[baud] - 0.025 - 308 / baud, abs=20 / baud)
    assert copy.snr_db == pytest.approx(snr_db, abs=2)
    assert copy.freq_hz == pytest.approx({300: 1742, 1200: 1700, 9600: 0}[baud], abs=baud / 60)
    assert (copy.confidence, copy.repaired) == (1, False)


@each_speed
def test_a_frame_shows_within_a_second_with_no_more_signal(baud):
    listener = Listener(find_mode(f"packet{baud}"), RATES[baud])
    audio = np.pad(over(baud, LINES[:1]), (0, RATES[baud]))
    blocks = pieces(audio, [RATES[baud] // 50])
    assert [copy.text for block in blocks for copy in listener.feed(block)] == LINES[:1]


@each_speed
def test_weak_signals(baud):
    lines = lines_of(baud, heard_at(baud, BRINK_SNR_DB[baud]))
    assert len(lines) >= 15
    assert lines == [line for line in LINES if line in lines]


@each_speed
@settings(max_examples=6)
@given(sizes=st.lists(st.integers(0, 3000), max_size=4).map(lambda sizes: [*sizes, 101]))
def test_block_size_never_changes_a_copy(baud, sizes):
    audio = heard_at(baud, BRINK_SNR_DB[baud], 3)
    whole = copies_of(baud, audio, sizes=[len(audio)])
    assert whole
    assert copies_of(baud, audio, sizes=sizes) == whole


@each_speed
@pytest.mark.parametrize("clock_ppm", [-7000, 30_000])
def test_a_sender_whose_bit_rate_is_off(baud, clock_ppm):
    path = Path(clock_ppm=clock_ppm)
    assert lines_of(baud, heard_at(baud, BRINK_SNR_DB[baud] + 12, 3, path)) == LINES[:3]


@pytest.mark.parametrize("offset_hz", [-80, 30])
def test_mistuning_on_hf(offset_hz):
    assert lines_of(300, heard_at(300, 2, 3, Path(offset_hz=offset_hz))) == LINES[:3]


def test_hf_packet_is_tunable_and_holds_beside_a_stronger_signal():
    wanted = over(300, LINES[:1], 1000)
    other = send("rtty", "RYRY THE QUICK BROWN FOX", 1600)[: len(wanted)]
    assert [copy.text for copy in hear("packet300", wanted + 10 * other, 1000)] == LINES[:1]


@pytest.mark.parametrize(
    ("baud", "spoil"),
    [
        pytest.param(1200, lambda x: lfilter([1], [1, -1.6, 0.64], x), id="12 dB down"),
        pytest.param(1200, lambda x: np.diff(x, 2), id="12 dB up"),
        pytest.param(1200, lambda x: np.clip(x, -0.05, 0.2), id="clipped"),
        pytest.param(1200, lambda x: x + 0.4 * np.sin(1.77 * np.arange(len(x))), id="whistle"),
        pytest.param(9600, lambda x: 1 - x, id="inverted and off centre"),
        pytest.param(9600, lambda x: lfilter([1, -1], [1, -0.97], x), id="AC coupled"),
        pytest.param(9600, lambda x: lfilter([1], [1, -0.75], x), id="de-emphasised"),
    ],
)
def test_what_radios_do_to_audio(baud, spoil):
    assert lines_of(baud, spoil(heard_at(baud, BRINK_SNR_DB[baud] + 14, 3))) == LINES[:3]


def test_a_sender_that_switches_between_two_oscillators():
    bits = FLAG_BITS * 20 + stuffed_bits(frame_from_line(LINES[0])) + FLAG_BITS * 2
    t = np.arange(len(bits) * 8000 // 1200) / 8000
    levels = np.array(LineCoder(scrambled=False).levels(bits))[(t * 1200).astype(int)]
    assert lines_of(1200, np.sin(2 * np.pi * (1700 + 500 * levels) * t + levels)) == LINES[:1]


def test_repairs_are_right_marked_and_optional():
    audio = heard_at(9600, 11.7)
    copies = copies_of(9600, audio)
    repaired = [copy for copy in copies if copy.repaired]
    assert len(repaired) >= 2
    assert all(copy.text in LINES and 0.99 <= copy.confidence < 1 for copy in repaired)
    sound = [copy.text for copy in copies if not copy.repaired]
    assert lines_of(9600, audio, repair=False) == lines_of(9600, audio, squelch=100) == sound


def test_frames_of_a_connection_are_never_repaired():
    lines = [line.replace(":", ":[I cmd ns=0 nr=0]") for line in LINES * 2]
    copies = copies_of(9600, impair(over(9600, lines), 48000, 11.7, margin_s=0.1))
    assert 0 < len(copies) < 30
    assert not any(copy.repaired for copy in copies)


@each_speed
def test_noise_and_silence_give_no_frame(baud):
    noise = np.random.default_rng(1).normal(size=RATES[baud] * 100_000 // baud)
    assert lines_of(baud, np.r_[noise, np.zeros(RATES[baud])], squelch=0) == []


@each_speed
@pytest.mark.parametrize("above_db", [3, 30])
def test_carrier_detect_is_prompt_both_ways(baud, above_db):
    locked = lock_history(baud, heard_at(baud, BRINK_SNR_DB[baud] + above_db, 1))
    margin, grace = 300 // 16, 160 // 16
    assert not locked[:margin].any()
    assert locked[margin + grace : -margin].all()
    assert not locked[-margin + grace :].any()


@each_speed
def test_carrier_detect_ends_in_digital_silence(baud):
    locked = lock_history(baud, np.r_[over(baud, LINES[:1]), np.zeros(RATES[baud] * 3000 // baud)])
    assert locked.any()
    assert not locked[-2840 // 16 :].any()


@pytest.mark.parametrize("baud", [300, 1200])
def test_other_signals_are_no_carrier(baud):
    tone = np.sin(2 * np.pi * 1600 / 8000 * np.arange(16000))
    others = [send(mode, "CQ CQ", 1700) for mode in ("rtty", "bpsk31")]
    audio = impair(np.concatenate([tone, *others]), 8000, 20, margin_s=0)
    assert lock_history(baud, audio).mean() < 0.05


@each_speed
def test_the_scopes_show_an_open_eye(baud):
    listener = Listener(find_mode(f"packet{baud}"), RATES[baud])
    assert listener.readings().snr_db is None
    audio = heard_at(baud, 30, 3)
    listener.feed(audio[: len(audio) * 3 // 4])
    readings = listener.readings()
    assert readings.locked
    assert readings.quality > 70
    assert readings.details["baud"] == pytest.approx(baud, rel=0.002)
    assert np.abs(readings.eye[:, 8]).min() > 0.3 > np.abs(readings.eye[:, 4]).min()
    assert readings.sync[8] > 1.1 * readings.sync[4]
    assert np.abs(readings.vector).min() > 0.3
    assert np.abs(readings.trace).max() <= 1


@pytest.mark.parametrize(("baud", "least"), [(1200, 93), (9600, 67)])
def test_dire_wolfs_rising_noise(baud, least, tmp_path):
    need("gen_packets")
    command = ["gen_packets", "-B", str(baud), "-n", "100", "-o", tmp_path / "ramp.wav"]
    subprocess.run(command, capture_output=True, check=True)
    audio, rate_hz = soundfile.read(tmp_path / "ramp.wav", dtype="float32")
    lines = [copy.text for copy in hear(f"packet{baud}", audio, None, rate_hz)]
    assert len(set(lines)) == len(lines) >= least
    assert all(":,The quick brown fox jumps over the lazy dog!  0" in line for line in lines)


def test_recordings_off_the_air():
    cases = [
        case for case in json.loads(shared("offair/index.json").read_text()) if "frames" in case
    ]
    assert cases
    for case in cases:
        audio, rate_hz = soundfile.read(shared(f"offair/{case['file']}"), dtype="float32")
        assert len(hear(case["args"].split()[1], audio, None, rate_hz)) >= case["frames"], case
