"""Recordings and SDRs."""

import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from tuimodem.dsp.radio.demods import find_demod
from tuimodem.errors import ModemError
from tuimodem.modes.table import find_mode
from tuimodem.station import commands, events
from tuimodem.station.commands import SetDial, SetPlayback, SetRadio
from tuimodem.tui.actions.replay import clock, parse_clock
from tuimodem.tui.actions.tuning import parse_dial_hz
from tuimodem.tui.frequencies import USUAL

PLAYBACK = events.Playback(30.0, 120.0, 1.0, False, False)
RADIO = events.RadioState(
    14.1e6, 240e3, 14.07e6, "usb", (100, 2900), True, -150, -73, None, False, False,
    (100, 2900), ["usb", "lsb", "nfm"],
)  # fmt: skip


async def test_a_replay_is_steered_by_plain_keys_and_its_bar(screen):
    async with screen(PLAYBACK, events.Transmit(unavailable="a replay cannot send")) as stage:
        assert all(text in stage.text("playback") for text in ("playing", "0:30", "2:00"))
        await stage.press("space", "l", "l", "}", "g", *"1:05", "enter")
        assert stage.sent() == [
            SetPlayback(paused=True),
            SetPlayback(position_s=40),
            SetPlayback(position_s=50),
            SetPlayback(speed=2),
            SetPlayback(position_s=65),
        ]
        await stage.click("●")
        assert stage.sent()[0].position_s == pytest.approx(50, abs=2)
        await stage.settle(replace(PLAYBACK, ended=True))
        while "ended" not in stage.text("playback"):
            await stage.pilot.pause(0.05)
        await stage.press("space")
        assert stage.sent() == [SetPlayback(paused=False, position_s=0)]


async def test_an_sdr_is_tuned_by_key_number_list_and_click(screen):
    levels = bytearray(2400)
    levels[1700] = 90  # 14.150 MHz
    rows = [events.WaterfallRow(bytes(levels), 13.98e6, 100, rf=True)] * 8
    async with screen(RADIO, *rows, colors=0) as stage:
        assert all(text in stage.text("radio") for text in ("14.070000 MHz", "USB", "-73 dBFS"))
        assert "14.100M" in stage.text("rf_scale")
        await stage.press("right", "right", "ctrl+d", *"14080", "enter", "u", *"europe", "enter")
        assert stage.sent() == [
            *map(SetDial, (14.071e6, 14.072e6, 14.08e6)),
            SetDial(144.8e6, "nfm"),
            commands.SetMode("packet1200"),
        ]
        await stage.pilot.pause()
        await stage.pilot.click("#rf_waterfall", offset=(stage.text("rf_waterfall").index("█"), 0))
        assert 1000 <= 14.15e6 - stage.sent()[0].dial_hz <= 2000


async def test_an_sdr_is_adjusted_and_scanned(screen):
    async with screen(RADIO) as stage:
        await stage.press("D", "down", "enter", "p", "tab", *"2k", "enter", "A")
        await stage.press("G", *"loud", "enter")
        assert "must be a number" in stage.text("popup")
        await stage.press("ctrl+u", *"30", "enter", "Q", *"-80", "enter")
        await stage.press("n", *"14.0", "tab", *"14.1", "enter", "n", "enter")
        assert stage.sent() == [
            SetRadio(demod="lsb"),
            SetRadio(passband_hz=(100, 2000)),
            SetRadio(agc=False),
            SetRadio(gain_db=30),
            SetRadio(squelch_dbfs=-80),
            *[commands.Scan(14e6, 14.1e6, 1000)] * 2,
        ]


def test_the_usual_frequencies_name_real_modes():
    assert all(find_mode(usual.mode) and find_demod(usual.demod) for usual in USUAL)


@pytest.mark.parametrize("text", ["14.070", "14070", "14070000", "14.07M", "14070 kHz"])
def test_a_bare_dial_frequency_means_what_it_would_on_a_radio(text):
    assert parse_dial_hz(text) == 14_070_000


@given(st.integers(0, 10**6), st.text("0123456789:., -eMk²"))
def test_times_and_dials_are_read_or_refused(seconds, text):
    assert parse_clock(clock(seconds)) == seconds
    for parse in (parse_clock, parse_dial_hz):
        with contextlib.suppress(ModemError):
            assert isinstance(parse(text), float)
