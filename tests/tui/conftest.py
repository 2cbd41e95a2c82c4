"""A screen under Textual's pilot, with the test playing the station over a socket pair."""

import asyncio
import contextlib
import socket

import pytest
from msgspec.structs import replace
from textual.events import Key

from tuimodem.modes.table import find_mode
from tuimodem.station import commands, events, wire
from tuimodem.station.client import Client
from tuimodem.tui.app import ModemApp
from tuimodem.tui.terminal import Terminal

STATUS = events.Status(
    "audio:USB", "bpsk31", find_mode("bpsk31").settle(), 1500.0, 62.5, 30.0, call="KD9XQT"
)
MACROS = events.Macros([(f"M{index}", f"<TX>text {index}<RX>") for index in range(48)])
LAST = 2**31  # a token that the screen never uses


class Stage:
    """Commands are answered only by `settle`, so a test sees the screen before and after."""

    def __init__(self, app, pilot, link):
        self.app, self.pilot, self.link = app, pilot, link
        self.status = STATUS
        self._unpacker = wire.Unpacker(commands.Command, wire.MAX_COMMAND_BYTES)
        self._commands, self._tokens = [], []

    async def post(self, *told):
        arrived = asyncio.Event()
        self.app.desk.link._waiting[LAST] = lambda _: arrived.set()
        data = b"".join(map(wire.pack, (*told, events.Synced(LAST))))
        sending = asyncio.create_task(asyncio.get_running_loop().sock_sendall(self.link, data))
        async with asyncio.timeout(30):
            while not arrived.is_set():
                await asyncio.sleep(0.002)
                self.app.tick()
        await sending
        for panel in self.app.panels.values():  # whatever their pace
            panel.redraw()

    async def set_status(self, **changes):
        self.status = replace(self.status, **changes)
        await self.post(self.status)

    async def receive(self, text, **how):
        await self.post(events.Text(text, 0.0, **how))

    async def settle(self, *told):
        self._read()
        tokens, self._tokens = self._tokens, []
        await self.post(*told, *map(events.Synced, tokens))

    def sent(self):
        """The commands since the last call."""
        self._read()
        sent, self._commands = self._commands, []
        return sent

    async def press(self, *keys):
        """In one burst, as over a slow link. The pilot's own `press` waits after every key."""
        for key in keys:
            self.app.post_message(
                Key(key, " " if key == "space" else key * (len(key) == 1) or None)
            )
        done = asyncio.Event()
        self.app.call_later(done.set)
        await done.wait()

    async def type(self, text):
        await self.press(*("space" if character == " " else character for character in text))

    async def click(self, text, within=0):
        await self.pilot.click(offset=self.find(text, within))

    def strips(self, name=None):
        """A panel's rows as the compositor would get them; without a name, the whole screen's."""
        if name is None:
            return self.app.screen._compositor.render_strips()
        panel = self.app.query_one(f"#{name}")
        return panel.render_lines(panel.place.reset_offset)

    def text(self, name):
        return "\n".join(strip.text for strip in self.strips(name))

    async def whole(self):
        await self.pilot.pause()
        return "\n".join(strip.text for strip in self.strips())

    def find(self, text, within=0):
        for panel in (self.app.popup, *self.app.panels.values()):
            for y, row in enumerate(self.text(panel.id).split("\n")):
                if text in row:
                    return panel.place.x + row.index(text) + within, panel.place.y + y
        raise AssertionError(f"{text!r} is not on the screen")

    def style(self, name, text):
        return next(s.style for strip in self.strips(name) for s in strip if text in s.text)

    def _read(self):
        with contextlib.suppress(BlockingIOError):
            while data := self.link.recv(65536):
                for command in self._unpacker.feed(data):
                    if isinstance(command, commands.Sync):
                        self._tokens.append(command.token)
                    elif not isinstance(command, commands.Hello):
                        self._commands.append(command)


@pytest.fixture
def screen():
    @contextlib.asynccontextmanager
    async def start(*told, size=(80, 24), role="screen", keys=None, **terminal):
        ours, theirs = socket.socketpair()
        ours.setblocking(False)
        client = Client(theirs, role, "test")
        app = ModemApp(client, Terminal(**terminal), keys or {})
        with ours, contextlib.closing(client):
            async with app.run_test(size=size) as pilot:
                stage = Stage(app, pilot, ours)
                state = (events.Welcome(1), STATUS, events.Transmit(holder=1), MACROS, *told)
                await stage.post(*state, events.Synced(0))
                yield stage

    return start
