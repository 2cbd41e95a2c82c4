"""The application: it carries events to the panels, and keys to whoever should have them."""

import re
import time
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from textual import events as ui
from textual.app import App, ComposeResult
from textual.geometry import NULL_REGION, Size

from tuimodem.errors import ModemError
from tuimodem.station import events
from tuimodem.station.client import Client
from tuimodem.tui.actions.table import GROUPS
from tuimodem.tui.bell import Alerts
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.first_start import Question
from tuimodem.tui.editor import pasted, typed
from tuimodem.tui.keymap import Keymap
from tuimodem.tui.layout import SCOPES, Scene, arrange
from tuimodem.tui.link import Link
from tuimodem.tui.panels.band import BandPane
from tuimodem.tui.panels.banner import Banner
from tuimodem.tui.panels.contact import ContactPane
from tuimodem.tui.panels.footer import Footer
from tuimodem.tui.panels.heard import HeardPane
from tuimodem.tui.panels.labels import Labels
from tuimodem.tui.panels.panel import Clock, Panel
from tuimodem.tui.panels.playback import PlaybackBar
from tuimodem.tui.panels.popup import Popup
from tuimodem.tui.panels.radio import RadioBar
from tuimodem.tui.panels.receive import ReceivePane
from tuimodem.tui.panels.scale import RadioScale, Scale
from tuimodem.tui.panels.scope import Scope
from tuimodem.tui.panels.spectrum import Spectrum
from tuimodem.tui.panels.status import StatusBar
from tuimodem.tui.panels.transmit import TransmitPane
from tuimodem.tui.panels.waterfall import Waterfall
from tuimodem.tui.terminal import Terminal

TICK_S = 0.1  # as often as the station sends a waterfall row

# Terminals with the kitty protocol report Shift and its like as keys of their own.
_MODIFIER = re.compile(r"(_shift|_control|_alt|_super|_hyper|_meta|_lock)$")


class ModemApp(App[str]):
    """Its result is why the station went away, or nothing if the user quit."""

    CSS = "Screen { layers: panels banner dialog; overflow: hidden; } Panel { layer: panels; }"
    ENABLE_COMMAND_PALETTE = False  # ours is a dialog like the others, lean and fit for ASCII

    def __init__(self, client: Client, terminal: Terminal, keys: Mapping[str, str]) -> None:
        self.desk = desk = Desk(Link(client), terminal, Keymap(GROUPS, keys))
        super().__init__(ansi_color=True)
        self.panels = {str(panel.id): panel for panel in self._make_panels()}
        self.banner, self.popup = Banner(desk, "banner"), Popup(desk, "popup")
        self._alerts = Alerts()
        self._room = Size(0, 0)
        self._arranged: tuple[Scene, Size] | None = None

    def _make_panels(self) -> Iterator[Panel]:
        desk = self.desk
        yield StatusBar(desk, "status")
        yield RadioBar(desk, "radio")
        yield ReceivePane(desk, "receive")
        yield ContactPane(desk, "contact")
        yield TransmitPane(desk, "transmit")
        yield BandPane(desk, "band")
        yield HeardPane(desk, "heard")
        yield from (Scope(desk, name) for name in ("scope", *SCOPES))
        yield Labels(desk, "labels", desk.audio)
        yield Spectrum(desk, "spectrum", desk.audio)
        yield Scale(desk, "scale", desk.audio)
        yield Waterfall(desk, "waterfall", desk.audio)
        yield Spectrum(desk, "rf_spectrum", desk.rf)
        yield RadioScale(desk, "rf_scale", desk.rf)
        yield Waterfall(desk, "rf_waterfall", desk.rf)
        yield PlaybackBar(desk, "playback")
        yield Footer(desk, "footer", lambda: self.panels[desk.focus].HINTS)

    def compose(self) -> ComposeResult:
        yield from (*self.panels.values(), self.banner, self.popup)

    def on_mount(self) -> None:
        self._room = self.size
        self.desk.link.start()
        self.tick()
        self.set_interval(TICK_S, self.tick)

    def tick(self) -> None:
        desk, station = self.desk, self.desk.station
        for event in desk.link.arrivals():
            station.apply(event)
            self._react(event)
        if desk.link.ended is not None:
            self.exit(desk.link.ended)
        changed, now = station.take_changes() | {Clock}, time.monotonic()
        self._arrange()
        for panel in (*self.panels.values(), self.banner):
            panel.take_note(changed, now)
        if events.Synced in changed:  # a form may have come back
            self.popup.redraw()

    def _react(self, event: events.Event) -> None:
        desk = self.desk
        match event:
            case events.Notice():
                desk.tell(event.text, event.level)
            case events.Band():
                new = self._alerts.any_new(event)
                if new and desk.station.ready and desk.station.setting("screen.bell"):
                    self.bell()
            case events.Synced(token=0):
                if desk.scene.radio:
                    desk.show("radio")
                if desk.station[events.Settings].first_start and not desk.link.watching:
                    Question(desk).open()

    async def on_event(self, event: ui.Event) -> None:
        """All input is dealt with here, in the order in which it came."""
        match event:
            case ui.Key() if _MODIFIER.search(event.key):
                pass
            case ui.Key():
                self._obey(partial(self._press, event))
            case ui.Paste():
                self._obey(partial(self._paste, pasted(event.text)))
            case ui.MouseDown(button=1) | ui.MouseScrollUp() | ui.MouseScrollDown():
                self._obey(partial(self._point, event))
            case ui.MouseEvent() | ui.AppFocus() | ui.AppBlur():
                pass  # Textual would repaint for these
            case _:
                if isinstance(event, ui.Resize):
                    self._room = event.size
                await super().on_event(event)

    def _obey(self, handle: Callable[[], Panel | None]) -> None:
        """`handle` returns the one panel that it changed, or None if that may be any."""
        before = self.desk.focus, self.desk.dialog
        try:
            only = handle()
        except ModemError as error:
            only = None
            self.desk.tell(str(error), "error")
        self._arrange()
        everything = only is None or before != (self.desk.focus, self.desk.dialog)
        for panel in (*self.panels.values(), self.banner, self.popup):
            if panel is only:
                panel.redraw()
            elif everything:
                panel.answer_action()

    def _press(self, key: ui.Key) -> Panel | None:
        desk = self.desk
        action = desk.keys.action_for(typed(key).strip() or key.key)
        if action is None and key.key == "ctrl+j":  # a line feed, as in a paste without brackets
            key = ui.Key("enter", "\r")
        after_leader, desk.leader = desk.leader, False
        if action and action.reach == "always" and not key.is_printable:
            desk.run(action.id)
        elif desk.dialog:
            desk.dialog.press(key)
        elif not after_leader and (panel := self.panels[desk.focus]).press(key):
            return panel
        elif action and action.reach == "guarded" and key.is_printable and not after_leader:
            desk.tell(f"{action.title}: press {desk.key_label(action.id)}")
        elif action:
            desk.run(action.id)
        return None

    def _paste(self, text: str) -> None:
        desk = self.desk
        if desk.dialog:
            desk.dialog.paste(text)
        elif not self.panels[desk.focus].paste(text) and desk.scene.sending:
            self.panels["transmit"].paste(text)
            desk.show("operate")

    def _point(self, mouse: ui.MouseEvent) -> None:
        x, y = mouse.screen_offset
        panels = (self.popup,) if self.desk.dialog else (self.banner, *self.panels.values())
        for panel in panels:
            if not panel.place.contains(x, y):
                continue
            if isinstance(mouse, ui.MouseDown):
                panel.click_at(x - panel.place.x, y - panel.place.y)
            else:
                panel.wheel(1 if isinstance(mouse, ui.MouseScrollDown) else -1)
            return

    def _arrange(self) -> None:
        if self._arranged != (wanted := (self.desk.scene, self._room)):
            self._arranged = wanted
            places = arrange(self.desk.scene, *self._room)
            for name, panel in self.panels.items():
                panel.move_to(places.get(name, NULL_REGION))
                panel.answer_action()
        # The status row stays in sight, and so does the footer with the way out.
        foot = self.panels["footer"].place.height + self.panels["playback"].place.height
        self.banner.move_to(self.banner.wanted(self._room.region.shrink((1, 0, foot, 0))))
        foot = foot + self.banner.place.height if self.banner.place else 1
        self.popup.move_to(self.popup.wanted(self._room.region.shrink((1, 0, foot, 0))))
