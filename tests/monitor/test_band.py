import numpy as np
import pytest

from benchmarks.bands import RATE, Station, carriers, crowd, ft8, render, score, texts, watch
from tests.support.signals import error_rate, pieces, send
from tuimodem.dsp.channel import Path, impair
from tuimodem.errors import ModemError
from tuimodem.station.monitor.band import BandMonitor

CQ = "CQ CQ DE KD9XQT KD9XQT PSE K"
ANSWER = "KD9XQT DE AB1XZW AB1XZW GOOD DAY"


def read(stations, **settings):
    monitor = BandMonitor(RATE, **settings)
    return monitor, watch(monitor, render(stations))


def test_a_crowded_band():
    stations = crowd(seed=100, length_s=15, stagger_s=5)
    monitor, findings = read(stations)
    rates, strays = score(stations, findings)
    assert sum(rate < 0.08 for rate in rates) >= 18
    assert not strays
    everything = " ".join(station.text for station in stations).upper()
    assert len(monitor.heard()) >= 18
    assert all(record.call in everything for record in monitor.heard())


@pytest.mark.parametrize(
    ("mode", "options"),
    [
        ("qpsk31", {"reverse": False}),
        ("qpsk31", {"reverse": True}),
        ("rtty", {"baud": 45.45, "shift": 850, "reverse": True}),
        ("rtty", {"baud": 75, "shift": 170, "reverse": False}),
        ("rtty", {"baud": 50, "shift": 240, "reverse": False}),
        ("cw", {"wpm": 30}),
    ],
)
def test_settings_are_measured(mode, options):
    monitor, findings = read([Station(mode, CQ, 1234, 3, 1, options)])
    (track,) = monitor.signals()
    assert (track.mode.name, track.call) == (mode, "KD9XQT")
    assert track.options == pytest.approx(options, rel=0.04)
    assert track.freq_hz == pytest.approx(1234, abs=4)
    assert error_rate(CQ, track.text, strays=1) == 0
    assert 1 < findings[0].copy.t < 3


def test_psk31_beside_one_25_db_stronger():
    stations = [Station("bpsk31", CQ * 2, 1000, 17), Station("bpsk31", ANSWER, 1080, -8, 2)]
    rates, strays = score(stations, read(stations)[1])
    assert max(rates) < 0.05 and not strays


def test_one_identity_through_a_contact():
    """The second over finds the receiver waiting; by the third it has been put away."""
    overs = [(CQ, 1500, 1), (ANSWER, 1506, 12), ("AB1XZW DE KD9XQT 73", 1499, 50)]
    monitor, findings = read([Station("bpsk63", text, hz, 0, at_s) for text, hz, at_s in overs])
    ((_, _, text),) = texts(findings)
    assert error_rate("".join(over[0] for over in overs), text, strays=0) < 0.03
    assert [record.call for record in monitor.heard()] == ["KD9XQT", "AB1XZW"]


def test_one_identity_through_drift_and_fading():
    path = Path(drift_hz_per_min=90, delay_s=0.001, spread_hz=0.2)
    audio = impair(send("bpsk31", CQ.lower() * 6), RATE, 5, path)
    ((mode, _, text),) = texts(watch(BandMonitor(RATE), audio))
    assert mode == "bpsk31" and error_rate(CQ.lower() * 6, text, strays=0) < 0.05


@pytest.mark.parametrize(("first", "second"), [("bpsk31", "rtty"), ("rtty", "qpsk31")])
def test_another_mode_takes_the_place(first, second):
    after_s = len(send(first, CQ)) / RATE + 2
    stations = [Station(first, CQ, 1500, 5, 1), Station(second, ANSWER, 1500, 5, after_s)]
    rates, strays = score(stations, read(stations)[1])
    assert max(rates) < 0.08 and not strays


@pytest.mark.parametrize("mode", ["qpsk31", "rtty", "cw"])
def test_an_overdriven_signal_is_read_once(mode):
    audio = np.tanh(2 * send(mode, CQ[3:18], 700) + 0.2)
    ((name, freq_hz, _),) = texts(watch(BandMonitor(RATE), impair(audio, RATE, 45)))
    assert (name, round(freq_hz, -1)) == (mode, 700)


@pytest.mark.parametrize(
    "audio",
    [lambda: carriers(7, 20), lambda: ft8(7, 1), lambda: np.zeros(RATE * 3), lambda: np.zeros(0)],
    ids=["carriers", "ft8", "silence", "nothing"],
)
def test_no_text_from(audio):
    monitor = BandMonitor(RATE)
    assert not watch(monitor, audio())
    assert not monitor.signals() and not monitor.heard()


def test_block_size_changes_nothing():
    audio = render([Station("rtty", CQ, 800, 0), Station("bpsk63", ANSWER, 1500, 0, 1)])
    monitor = BandMonitor(RATE)
    odd = [f for block in pieces(audio, (1, 0, 777, 30011)) for f in monitor.feed(block)]
    assert len(odd) > len(CQ)
    assert odd + monitor.flush() == watch(BandMonitor(RATE), audio)


def test_a_wide_band():
    stations = [Station("bpsk63", CQ, 2000, 0), Station("rtty", ANSWER, 47_000, 0)]
    monitor = BandMonitor(120_000, high_hz=48_000)
    rates, strays = score(stations, watch(monitor, render(stations, 120_000), 120_000))
    assert max(rates) < 0.05 and not strays


def test_signals_go_quiet_and_are_then_forgotten():
    monitor = BandMonitor(2000, high_hz=400)
    audio = send("bpsk31", CQ, 250, 2000)
    monitor.feed(audio)
    assert [track.active for track in monitor.signals()] == [True]
    monitor.feed(np.zeros(2000 * 10, np.float32))
    assert [track.active for track in monitor.signals()] == [False]
    monitor.feed(np.zeros(2000 * 600, np.float32))
    assert not monitor.signals() and monitor.heard()


def test_a_band_outside_the_audio_is_refused():
    with pytest.raises(ModemError, match="no band from 5000"):
        BandMonitor(RATE, 5000, 6000)
