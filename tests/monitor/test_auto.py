import pytest

from benchmarks.bands import RATE, Station, recording, render, texts, watch
from tests.support.programs import shared
from tests.support.signals import error_rate, send
from tuimodem.dsp.channel import impair
from tuimodem.modes.table import MODES, find_mode
from tuimodem.station.monitor.auto import AutoListener
from tuimodem.station.monitor.band import BandMonitor

CQ = "CQ CQ DE KD9XQT KD9XQT K"
OTHER = "THE OTHER ONE IS AB1XZW"
THIRD = "AND A THIRD, KC5XJV, IN RTTY AT THE TOP OF THE BAND"
FRAME = "KD9XQT>APRS:>on the air"


def follow(audio, mode=None, freq_hz=None, rate_hz=RATE, **options):
    listener = AutoListener(rate_hz, mode and find_mode(mode), freq_hz, options)
    return texts(watch(listener, audio, rate_hz)), listener.choice


@pytest.fixture(scope="module")
def three():
    return render(
        [
            Station("bpsk31", OTHER, 700, 0, 0.2),
            Station("bpsk31", CQ, 1400, 6, 1),
            Station("rtty", THIRD, 2200, 12, 1),
        ]
    )


@pytest.mark.parametrize(
    ("mode", "freq_hz", "expected"),
    [(None, None, THIRD), ("bpsk31", None, CQ), (None, 710, OTHER), (None, 1250, CQ)],
)
def test_which_signal_is_followed(three, mode, freq_hz, expected):
    ((_, _, text),), _ = follow(three, mode, freq_hz)
    assert error_rate(expected, text, strays=1) == 0


def test_a_mode_that_is_not_there_gives_nothing(three):
    assert follow(three, "cw") == ([], None)


def test_it_moves_on_when_the_signal_has_ended():
    audio = render([Station("bpsk63", CQ, 900, 9), Station("rtty", THIRD, 2000, 0, 9)])
    (first, second), choice = follow(audio)
    assert error_rate(CQ, first[2], strays=1) == error_rate(THIRD, second[2], strays=1) == 0
    assert choice.mode.name == "rtty"


@pytest.mark.parametrize("mode", [mode for mode in MODES if mode.tunable], ids=lambda m: m.name)
def test_a_very_short_recording_of_a_named_mode(mode):
    text = FRAME if mode.framed else "QRZ?"
    ((name, freq_hz, copy),), _ = follow(send(mode.name, text, 1777), mode.name)
    assert (name, copy.strip()) == (mode.name, text)
    assert freq_hz == pytest.approx(1777, abs=15)


@pytest.mark.parametrize(("mode", "snr_db"), [("bpsk31", -13), ("rtty", -7.5), ("cw", -9)])
def test_a_named_mode_is_found_deep_in_noise(mode, snr_db):
    audio = impair(send(mode, THIRD, 2345), RATE, snr_db, key_down=mode == "cw")
    ((_, _, copy),), _ = follow(audio, mode)
    assert error_rate(THIRD, copy, strays=2) < 0.1


def test_given_options_override_measured_ones_where_the_mode_has_them():
    audio = send("rtty", THIRD, 1500, shift=30)
    ((_, _, copy),), choice = follow(audio, "rtty", shift="30", wpm=12)
    assert copy.strip() == THIRD
    assert choice.options["shift"] == 30 and "wpm" not in choice.options


@pytest.mark.parametrize("mode", ["packet300", "packet1200", "packet9600"])
def test_packet_needs_no_naming(mode):
    lines = f"{FRAME}\n{FRAME} again"
    ((name, _, copy),), choice = follow(send(mode, lines, 1200, 48000), rate_hz=48000)
    assert (name, choice.mode.name, copy) == (mode, mode, lines)


@pytest.mark.parametrize("name", ["bpsk125", "bpsk250", "qpsk31", "qpsk125", "rtty", "cw"])
def test_fldigi_is_named(name):
    path = shared(f"yardstick/masters/{name}.flac")
    ((mode, _, copy),), _ = follow(recording(path)[0][: 10 * RATE])
    assert mode == name
    assert path.with_suffix(".txt").read_text()[1:12] in copy


def test_a_sound_card_dropout_is_closed_when_psk_is_named():
    path = shared("yardstick/masters/bpsk125.flac")
    ((_, _, copy),), _ = follow(recording(path)[0], "bpsk125")
    assert copy.strip() == path.with_suffix(".txt").read_text().strip()


def test_the_readable_stations_of_a_real_band():
    audio, rate_hz = recording(shared("offair/psk-band-5-signals.wav"))
    found = texts(watch(BandMonitor(rate_hz), audio, rate_hz))
    assert {mode for mode, _, _ in found} == {"bpsk31"}
    for phrase in ("tnx de 8P9JR", "CQ CQ CQ de K", "VE3RZ VE3RZ FB COPY"):
        assert any(phrase in text for _, _, text in found)
