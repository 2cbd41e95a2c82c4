"""The methods of Fldigi's XML-RPC interface, carried out by the station."""

from collections.abc import Callable
from functools import partial
from typing import Any

from tuimodem import __version__
from tuimodem.modes.table import MODES, find_mode
from tuimodem.servers.link import Link
from tuimodem.servers.panes import ReceivePane, TransmitPane
from tuimodem.station import commands
from tuimodem.station.events import Contact, Status, Transmit

FLDIGI_VERSION = "4.1.23"  # whose behaviour this follows; clients choose their calls by it

# A signature is written as Fldigi writes it, result:parameters, with n for none, b boolean,
# i integer, d double, s string, 6 base64, A array and S struct.
Methods = dict[str, tuple[str, Callable[..., Any]]]

_LOG_FIELDS = {
    "call": "call", "name": "name", "qth": "qth", "locator": "locator", "exchange": "exchange",
    "rst_in": "rst_received", "rst_out": "rst_sent",
}  # fmt: skip


def methods(link: Link, received: ReceivePane) -> Methods:
    return _program() | _modem(link) | _rig(link) | _text(link, received) | _log(link)


def _setting(
    link: Link, name: str, kind: str, get: Callable[[], Any], change: Callable[[Any], Any]
) -> Methods:
    """A getter, and a setter that returns the old value. `change` makes the command for it."""

    def swap(value: Any) -> Any:
        old = get()
        link.do(change(value))
        return bool(old) if kind == "b" else old  # Fldigi's getters alone give 0 and 1

    return {name.format("get"): (f"{kind}:n", get), name.format("set"): (f"{kind}:{kind}", swap)}


def _program() -> Methods:
    return {
        "fldigi.name": ("s:n", lambda: "tuimodem"),
        "fldigi.version": ("s:n", lambda: FLDIGI_VERSION),
        "fldigi.name_version": ("s:n", lambda: f"tuimodem {__version__}"),
    }


def _modem(link: Link) -> Methods:
    by_label = {mode.label: mode.name for mode in MODES}

    def name() -> str:
        return find_mode(link[Status].mode).label

    def set_by_name(label: str) -> str:
        old = name()
        if label.upper() not in by_label:
            return "No such modem"  # Fldigi's own answer
        link.do(commands.SetMode(by_label[label.upper()]))
        return old

    def switch(option: str) -> Methods:
        return _setting(
            link,
            f"main.{{}}_{option}",
            "b",
            lambda: int(link[Status].options.get(option, False)),
            lambda on: commands.SetOption(option, bool(on)),
        )

    return {
        "modem.get_name": ("s:n", name),
        "modem.get_names": ("A:n", lambda: list(by_label)),
        "modem.set_by_name": ("s:s", set_by_name),
        "modem.get_mode": ("s:n", lambda: find_mode(link[Status].mode).adif[0]),
        "modem.get_submode": ("s:n", lambda: find_mode(link[Status].mode).adif[1]),
        "modem.search_up": ("n:n", lambda: link.do(commands.Seek(1))),
        "modem.search_down": ("n:n", lambda: link.do(commands.Seek(-1))),
        **_setting(
            link, "modem.{}_carrier", "i", lambda: round(link[Status].freq_hz), commands.Tune
        ),
        **_setting(
            link,
            "main.{}_squelch_level",
            "d",
            lambda: float(link[Status].squelch),
            commands.SetSquelch,
        ),
        **switch("afc"),
        **switch("reverse"),
    }


def _rig(link: Link) -> Methods:
    def dial_hz() -> float:
        return float(link[Status].dial_hz or 0)

    return {
        **_setting(link, "rig.{}_frequency", "d", dial_hz, commands.SetDial),
        **_setting(link, "main.{}_frequency", "d", dial_hz, commands.SetDial),
        "rig.get_mode": ("s:n", lambda: link[Status].sideband),
    }


def _text(link: Link, received: ReceivePane) -> Methods:
    pane = TransmitPane(link)

    def status() -> str:
        return {"receiving": "rx", "tuning": "tune"}.get(link[Transmit].state, "tx")

    return {
        "main.tx": ("n:n", pane.start),
        "main.rx": ("n:n", pane.stop),
        "main.abort": ("n:n", pane.abort),
        "main.tune": ("n:n", lambda: link.do(commands.SendCarrier())),
        "main.run_macro": ("n:i", lambda index: link.do(commands.RunMacro(index))),
        "main.get_trx_state": ("s:n", lambda: "TX" if pane.on_air else "RX"),
        "main.get_trx_status": ("s:n", status),
        "text.add_tx": ("n:s", pane.add),
        "text.add_tx_bytes": ("n:6", lambda data: pane.add(data.decode(errors="replace"))),
        "text.add_tx_queu": ("n:s", pane.queue),
        "text.clear_tx": ("n:n", pane.clear),
        "text.get_rx_length": ("i:n", received.length),
        "text.get_rx": ("6:ii", received.read),
        "text.clear_rx": ("n:n", received.clear),
        "rx.get_data": ("6:n", partial(received.take_unread, "received")),
        "tx.get_data": ("6:n", partial(received.take_unread, "sent")),
    }


def _log(link: Link) -> Methods:
    def khz() -> str:
        status = link[Status]
        sense = {"USB": 1, "LSB": -1}.get(status.sideband, 0)
        return f"{(status.dial_hz + sense * status.freq_hz) / 1000:.3f}" if status.dial_hz else ""

    def entry(name: str, field: Any) -> Methods:
        return {
            f"log.get_{name}": ("s:n", lambda: getattr(link[Contact], field)),
            f"log.set_{name}": ("n:s", lambda text: link.do(commands.SetContact(field, text))),
        }

    table: Methods = {
        "log.get_frequency": ("s:n", khz),
        "log.clear": ("n:n", lambda: link.do(commands.ClearContact())),
    }
    for name, field in _LOG_FIELDS.items():
        table |= entry(name, field)
    return table
