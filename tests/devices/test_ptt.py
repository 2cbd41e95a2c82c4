import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.radios import dummy_rig, far_port
from tuimodem.devices.ptt.spec import parse_ptt
from tuimodem.errors import ModemError


@pytest.mark.parametrize(
    ("words", "idle", "keyed"),
    [
        ("", (False, False), (True, False)),
        (",digirig", (False, False), (True, False)),
        (",AIOC", (False, False), (False, True)),
        (",-rts,dtr=high", (True, True), (False, True)),
    ],
)
def test_serial_lines(words, idle, keyed):
    with far_port() as port:
        switch = parse_ptt(f"serial:{port.url}{words}")
        switch.set(False)
        assert (port.rts, port.dtr) == idle
        switch.set(True)
        assert (port.rts, port.dtr) == keyed
        assert switch.keyed_when_closed == ("-" in words)
        switch.close()


def test_cm108_reports(tmp_path):
    (chip := tmp_path / "hidraw0").touch()
    parse_ptt(f"cm108:{chip}").set(True)
    parse_ptt(f"cm108:{chip},gpio=4").set(False)
    assert chip.read_bytes() == bytes([0, 0, 4, 4, 0, 0, 0, 0, 8, 0])


def test_rigctld_gives_the_dial_and_the_sideband():
    with dummy_rig() as dummy:
        dummy.ask("M PKTLSB 0")
        rig = parse_ptt(dummy.setting)
        rig.set_dial(7_040_000)
        assert (rig.sideband(), rig.dial_hz()) == ("LSB", 7_040_000)
        rig.close()


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("serial:/nonexistent/tty", "no serial port"),
        ("serial:x,rst", "did you mean 'rts'"),
        ("serial:x,rts=low", "no line"),
        ("cm108:/nonexistent/hid", "no CM108"),
        ("rigctld://host:99999", "unknown PTT"),
        ("gpio", "unknown PTT"),
    ],
)
def test_bad_settings(setting, cause):
    with pytest.raises(ModemError, match=cause):
        parse_ptt(setting).check()


@given(st.sampled_from(["", "serial:", "serial:x,", "cm108:,", "rigctld://"]), st.text())
def test_any_setting_is_read_or_refused(kind, rest):
    try:
        switch = parse_ptt(kind + rest)
    except ModemError as error:
        assert "\n" not in str(error) or "\n" in rest
    else:
        assert switch is None or switch.keyed_when_closed in (True, False)
