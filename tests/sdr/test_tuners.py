import sys
import time

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sdr.air import listen, pitch_hz
from tests.sdr.stand_ins import Librtlsdr, RtlTcpServer, on_air
from tests.support.programs import free_port, wait_for
from tuimodem.devices.sdr import dongle, tuner
from tuimodem.devices.sdr.rtl_tcp import RtlTcp, address
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError
from tuimodem.station.commands import Scan, SetDial, SetRadio
from tuimodem.station.radio.radio import Radio

RATE = 250_000
DIAL = 144_600_000


def radio(name, **spec):
    spec = {"rate_hz": RATE, "dial_hz": DIAL} | spec
    return Radio(SourceSpec(name, **spec), audio_rate_hz=8000)


def hears(radio, audio_hz):
    return pitch_hz(listen(radio, 0.1), 8000) == audio_hz


def test_rtl_tcp_is_set_up_and_tuned_clear_of_the_spike():
    with RtlTcpServer(on_air(125_000_000 + 14_071_000)) as server:
        settings = {"gain_db": 29.7, "ppm": -42, "direct_sampling": "q", "bias_tee": True}
        source = radio(server.url, dial_hz=14_070_000, upconverter_hz=125e6, **settings)
        assert hears(source, 1000)
        sent = dict(server.commands)
        assert sent.pop(1) == source.state().center_hz + 125e6
        assert sent == {2: RATE, 3: 1, 4: 297, 5: 2**32 - 42, 9: 2, 14: 1}
        assert 10_000 < abs(source.state().center_hz - 14_072_000) < 0.4 * RATE
        source.apply(SetRadio(gain_db=-1))
        wait_for(lambda: len(source.read(800)) and server.setting(3) == 0, "the tuner's AGC")
        source.close()


def test_a_radio_opened_again_carries_on_where_the_lost_one_was(tmp_path):
    with RtlTcpServer(on_air(145_499_000)) as server:
        source = radio(server.url, audio_out=str(tmp_path / "out.wav"))
        source.apply(SetDial(145_500_000, "lsb"))
        source.apply(SetRadio(passband_hz=(500, 1500), gain_db=20))
        wait_for(lambda: hears(source, 1000), "the new frequency")
    with pytest.raises(ModemError, match="closed the connection"):
        listen(source)
    source.close()
    with pytest.raises(ModemError, match="is rtl_tcp running"):
        Radio(source.spec, audio_rate_hz=8000)
    with RtlTcpServer(on_air(145_499_000), server.port) as server:
        again = Radio(source.spec, audio_rate_hz=8000)
        assert hears(again, 1000) and again.state().passband_hz == (500, 1500)
        assert server.setting(4) == 200
        again.close()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.part2.wav", "out.wav"]


def test_reads_that_split_a_sample_keep_i_and_q_in_step():
    def blocks(server):
        for block in (b"\xc0", b"\x60\xc0\x60\xc0", b"\x60"):
            yield block
            time.sleep(0.02)

    with RtlTcpServer(blocks) as server:
        source = RtlTcp(SourceSpec(server.url, rate_hz=RATE), DIAL)
        assert listen(source, 3 / RATE).tolist() == [0.5 - 0.25j] * 3
        source.close()


@pytest.mark.parametrize(
    ("greeting", "words"), [(b"HTTP/1.1 400 Bad", "not an rtl_tcp"), (b"", "sends nothing")]
)
def test_a_foreign_or_busy_server_is_named(monkeypatch, greeting, words):
    monkeypatch.setattr(tuner, "STALL_S", 0.1)
    with RtlTcpServer(lambda _: [], 0, greeting) as server, pytest.raises(ModemError, match=words):
        radio(server.url)


def test_an_invalid_rate_is_refused_before_connecting():
    with pytest.raises(ModemError, match="cannot sample at 500000 Hz"):
        radio(f"rtltcp://127.0.0.1:{free_port()}", rate_hz=500_000)


@given(st.text() | st.text("[]:.a1/@"))
def test_any_address_is_understood_or_refused(text):
    try:
        host, port = address(f"rtltcp://{text}")
    except ModemError as error:
        assert "\n" not in str(error)
    else:
        assert host and 0 < port < 65536


def test_lost_samples_are_told_from_delay_and_from_a_slow_clock():
    meter = tuner.LossMeter(RATE)
    for n in range(1200):
        delay_s = max(0, 0.05 * (420 - n)) * (n > 400) + 0.01 * (n % 3)
        if not 800 <= n < 804:
            meter.arrived(RATE // 20, 1.0002 * n / 20 + delay_s)
        assert n > 800 or meter.lost_samples == 0
    assert meter.lost_samples == pytest.approx(4 * RATE // 20, rel=0.02)


@pytest.fixture
def library(monkeypatch):
    pytest.importorskip("rtlsdr")
    library = Librtlsdr(DIAL + 1000)
    monkeypatch.setattr(sys.modules["rtlsdr.rtlsdr"], "librtlsdr", library)
    yield library
    assert not library.is_open and not library.misuse


def test_a_dongle_is_set_up_follows_the_dial_and_is_left_unpowered(library):
    source = radio("rtlsdr", gain_db=30, ppm=12, direct_sampling="i", bias_tee=True)
    assert hears(source, 1000)
    expected = {"tuner_gain": 297, "freq_correction": 12, "direct_sampling": 1, "bias_tee": 1}
    assert expected.items() <= library.settings.items()
    center_hz = library.settings["center_freq"]
    source.apply(SetDial(DIAL - 500))
    wait_for(lambda: hears(source, 1500), "the new dial")
    assert library.settings["center_freq"] == center_hz
    source.apply(SetDial(center_hz - 1000))
    assert abs(library.settings["center_freq"] - center_hz) > 10_000
    source.apply(SetRadio(gain_db=-1))
    assert library.settings["tuner_gain_mode"] == 0
    source.close()
    assert library.settings["bias_tee"] == 0


def test_a_scan_moves_the_tuner_until_it_finds_the_station(library):
    library.station_hz = 144_925_000
    source = radio("rtlsdr", demod="nfm")
    source.apply(Scan(144_600_000, 145_500_000, 12_500))
    wait_for(lambda: len(listen(source, 0.2)) and not source.state().scanning, "the scan")
    assert source.state().dial_hz == 144_925_000
    source.close()


@pytest.mark.parametrize(
    ("name", "result", "words"),
    [("rtlsdr:1", 0, "dongle 1 was not found"), ("rtlsdr", -6, "busy"), ("rtlsdr", -3, "udev"),
     ("rtlsdr:x", 0, "names no dongle")],
)  # fmt: skip
def test_a_dongle_that_cannot_be_opened_says_why(library, name, result, words):
    library.open_result = result
    with pytest.raises(ModemError, match=words):
        radio(name)


def test_a_missing_library_names_its_package(monkeypatch):
    monkeypatch.setitem(sys.modules, "rtlsdr", None)
    with pytest.raises(ModemError, match=r"pyrtlsdr\[lib\]"):
        radio("rtlsdr")


@pytest.mark.parametrize("fault", ["unplugged", "out of range"])
def test_a_dongle_that_fails_can_be_opened_again(library, fault):
    source = radio("rtlsdr", bias_tee=True)
    assert hears(source, 1000)
    if fault == "unplugged":
        library.unplugged = True
    else:
        with pytest.raises(ModemError, match="--direct-sampling"):
            source.apply(SetDial(7_040_000))
    with pytest.raises(ModemError, match="plug it in again"):
        listen(source)
    source.close()
    library.unplugged = False
    again = Radio(source.spec, audio_rate_hz=8000)
    assert hears(again, 1000)
    again.close()


def test_samples_that_nobody_fetches_are_counted_as_lost(library, monkeypatch):
    monkeypatch.setattr(dongle, "BACKLOG_S", 0.1)
    source = radio("rtlsdr")
    wait_for(lambda: source.lost_samples, "an overflow")
    assert source.lost_samples % 8192 == 0 and hears(source, 1000)
    source.close()
