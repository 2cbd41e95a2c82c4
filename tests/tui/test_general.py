"""Keys, dialogs, sizes, terminals and the line to the station."""

import contextlib
import itertools
import socket
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from textual.events import Key
from textual.geometry import Region

from tests.support.programs import ROOT
from tuimodem.errors import ModemError
from tuimodem.station import commands, events, wire
from tuimodem.station.client import Client
from tuimodem.station.commands import SaveSettings
from tuimodem.tui import terminal
from tuimodem.tui.actions.table import GROUPS
from tuimodem.tui.drawing.ink import CURSOR
from tuimodem.tui.editor import Editor
from tuimodem.tui.keymap import Keymap
from tuimodem.tui.layout import Scene, arrange, focus_order
from tuimodem.tui.link import MAX_WAITING_EVENTS, Link

ACTIONS = [action for group in GROUPS for action in group.actions]
SETTINGS = [
    events.Setting("station.call", "", "Your call", [], []),
    events.Setting("audio.input", "default", "In", [], ["USB Audio", "Loopback"]),
    events.Setting("audio.output", "default", "Out", [], ["USB Audio"]),
    events.Setting("audio.channel", "auto", "Side", ["auto", "left", "right"], []),
    events.Setting("ptt.device", "none", "PTT", [], ["none"]),
    events.Setting("screen.bell", False, "Ring", [], []),
]


async def test_every_action_has_its_own_key_and_is_in_the_help_and_the_manual(screen):
    keys = [key for action in ACTIONS for key in action.keys.split()]
    assert len(keys) == len(set(keys))
    assert not {"ctrl+a", "ctrl+b"} & set(keys)  # screen's and tmux's
    shown = ""
    async with screen() as stage:
        await stage.press("ctrl+g")
        for _ in range(8):
            shown += stage.text("popup")
            await stage.press("pagedown")
    manual = (ROOT / "docs/screen.md").read_text()
    for action in ACTIONS:
        assert action.keys
        assert action.title in shown
        assert f"`{action.id}`" in manual or action.id.startswith("macro_")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"transmitt": "f1"}, "did you mean 'transmit'"),
        ({"transmit": "ctlr+t"}, "no key 'ctlr\\+t'"),
        ({"transmit": "f1", "receive": "F1"}, "transmit and receive"),
        ({"transmit": "^X"}, "leaves abort no key"),
    ],
)
def test_wrong_bindings_are_refused(keys, words):
    with pytest.raises(ModemError, match=words):
        Keymap(GROUPS, keys)


@given(st.text() | st.text("ctrl+shift^f1, "))
def test_any_spelling_of_a_key_is_bound_or_refused(spelling):
    with contextlib.suppress(ModemError):
        keymap = Keymap(GROUPS, {"mode": spelling})
        assert all(keymap.action_for(key).id == "mode" for key in keymap.keys("mode"))
        assert all(keymap.labels("mode"))


async def test_a_rebound_key_works_and_is_the_one_shown(screen):
    async with screen(keys={"transmit": "F9, Ctrl+J"}) as stage:
        await stage.press("ctrl+t", "f9", "ctrl+j")
        assert stage.sent() == [commands.StartSending()] * 2
        assert "F9 send" in stage.text("transmit")


@given(st.lists(st.sampled_from([*"a漢", "enter", "left", "right", "up", "down", "home", "end",
                                 "backspace", "delete", "ctrl+w", "ctrl+u"])))  # fmt: skip
def test_an_editor_always_shows_its_cursor(keys):
    editor = Editor("one two\nthree", limit=20, multiline=True)
    for key in keys:
        with contextlib.suppress(ModemError):
            editor.press(Key(key, None))
        assert 0 <= editor.cursor <= len(editor.text) <= 20
        inks = [ink for row in editor.rows(8, 2, active=True) for text, ink in row if text]
        assert inks.count(CURSOR) == 1


async def test_the_palette_runs_actions_and_modes(screen):
    async with screen() as stage:
        for query in ("save rewind", "record", "mode qpsk63", "lock"):
            await stage.press("ctrl+p")
            await stage.type(query)
            await stage.press("enter")
        assert stage.sent() == [
            commands.SaveRewind(),
            commands.Record(True),
            commands.SetMode("qpsk63"),
            commands.LockTransmit(True),
        ]


async def test_a_modes_options_come_from_the_table(screen):
    async with screen() as stage:
        await stage.set_status(mode="rtty", options={"baud": 45.45})
        await stage.press("ctrl+k", "o", *"9", "enter")
        assert "baud must be from" in stage.text("popup")
        await stage.press("backspace", *"50", "enter")
        assert stage.sent() == [commands.SetOption("baud", 50.0)]


async def test_settings_send_what_changed_and_come_back_if_refused(screen):
    async with screen(events.Settings(SETTINGS, "config.toml", False)) as stage:
        await stage.press("ctrl+s", *"no", "down", "right", "down", "down", "r")
        await stage.press("down", "down", "space", "enter")
        changes = {"audio.input": "USB Audio", "audio.channel": "right", "screen.bell": True}
        assert stage.sent() == [SaveSettings({"station.call": "no"} | changes)]
        await stage.settle(events.Notice("'no' is not a call sign", "error"))
        assert all(text in stage.text("popup") for text in ("not a call sign", "USB Audio"))


async def test_a_first_start_asks_and_can_be_skipped(screen):
    async with screen(events.Settings(SETTINGS, "config.toml", True)) as stage:
        await stage.press(*"oops", "enter")
        await stage.settle(events.Notice("not a call sign", "error"))
        assert all(text in stage.text("popup") for text in ("1 of 4", "not a call sign"))
        await stage.press(*"N0CALL", "enter", *"loop", "enter", "down", "enter", "escape")
        assert stage.sent()[1:] == [
            SaveSettings({"station.call": "N0CALL"}),
            SaveSettings({"audio.input": "Loopback"}),
            SaveSettings({"audio.output": "USB Audio"}),
            SaveSettings({}),
        ]
        assert stage.app.desk.dialog is None


async def test_the_states_of_the_station_are_said(screen):
    async with screen() as stage:
        await stage.set_status(compiling="psk", fault="no dongle", simulated=True, recording=True)
        whole = await stage.whole()
        assert all(word in whole for word in ("Compiling PSK", "no dongle", "SIMULATED", "REC"))
        await stage.set_status(compiling="", fault="", lost_samples=1200, recording=False)
        whole = await stage.whole()
        assert "1,200 lost" in whole
        assert "Compiling" not in whole


@given(
    st.sampled_from(["operate", "band", "scopes", "radio"]),
    st.tuples(*[st.booleans()] * 4),
    st.integers(1, 300),
    st.integers(1, 90),
)
def test_the_panels_tile_the_terminal(view, flags, width, height):
    scene = Scene(view, *flags)
    places = arrange(scene, width, height)
    assert all(place in Region(0, 0, width, height) for place in places.values())
    assert not any(a.overlaps(b) for a, b in itertools.combinations(places.values(), 2))
    if width >= 80 and height >= 24:
        assert sum(place.area for place in places.values()) == width * height
        assert {*focus_order(scene), "waterfall"} <= set(places)


async def test_every_action_on_every_view_stays_ascii_and_survives_a_tiny_terminal(screen):
    foreign = "é漢😀\u0301 AB1XZW"
    wave = bytes(range(0, 256, 4))
    state = (
        events.Settings(SETTINGS, foreign, False),
        events.Text(foreign, 0, frame=b"\xff", note=foreign),
        events.Transmit("sending", foreign, foreign, 1, locked_hz=900),
        events.Band([events.Signal(1, 900, 60, "cw", {}, 0, "", foreign, True)], []),
        events.Scopes(0, 0, 0, True, {}, wave, [wave], wave, wave, wave, 0, True),
        events.Playback(1, 2, 1, False, False),
        events.RadioState(1e6, 1e5, 1e6, "am", (0, 1), True, 0, 0, 0, True, True, (0, 1), ["am"]),
        *[events.WaterfallRow(wave, 0, 50, rf) for rf in (False, True)] * 9,
    )
    async with screen(*state, ascii_only=True, colors=16) as stage:
        desk, seen = stage.app.desk, set()
        for size in ((160, 50), (80, 24), (9, 7)):
            await stage.pilot.resize_terminal(*size)
            for action in ACTIONS:
                if action.id != "quit" and not action.id.startswith("macro_"):
                    desk.dialog, desk.leader = None, True
                    await stage.press(action.keys.split()[0])
                    for panel in (*stage.app.panels.values(), stage.app.popup, stage.app.banner):
                        seen |= {panel.id} if panel.place else set()
                        assert stage.text(panel.id).isascii()
                        assert {s.cell_length for s in stage.strips(panel.id)} <= {
                            panel.place.width
                        }
            stage.sent()
        assert seen >= set(stage.app.panels)


@pytest.mark.parametrize(
    ("environ", "encoding", "expected"),
    [
        ({"TERM": "tmux-256color"}, "utf-8", (256, False, terminal.LOCAL)),
        ({"TERM": "xterm", "SSH_TTY": "/dev/pts/1"}, "utf-8", (16, False, terminal.SSH)),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "ascii", (256, True, terminal.LOCAL)),
        ({"TERM": "linux", "NO_COLOR": "1"}, "utf-8", (0, True, terminal.LOCAL)),
    ],
)
def test_the_terminal_is_told_from_its_environment(environ, encoding, expected):
    found = terminal.detect(environ, encoding, ascii_only=False, low_bandwidth=False)
    assert found == terminal.Terminal(*expected)


def test_a_stalled_screen_stops_reading():
    ours, theirs = socket.socketpair()
    link = Link(Client(theirs, "screen", "test"))
    link.start()
    row = wire.pack(events.WaterfallRow(bytes(1024), 0, 1))
    ours.sendall(wire.pack(events.Synced(0)))
    ours.settimeout(0.5)
    with ours, contextlib.closing(link), pytest.raises(TimeoutError):
        for _ in range(2 * MAX_WAITING_EVENTS):
            ours.sendall(row)


async def test_a_refusal_is_the_screens_result(screen):
    async with screen() as stage:
        stage.link.sendall(wire.pack(events.Refused("another version")))
        while stage.app.return_value is None:
            await stage.pilot.pause(0.02)
    assert stage.app.return_value == "another version"


def test_the_screen_loads_no_numerics():
    code = "import sys, tuimodem.tui.app; print({'numpy', 'numba', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
