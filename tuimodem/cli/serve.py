"""`tuimodem serve`, and the station that a screen starts for itself."""

import contextlib
import socket
from argparse import Namespace
from collections.abc import Callable

from tuimodem.cli.flags import mode_options
from tuimodem.cli.setup import load_config, source_spec, warn
from tuimodem.cli.signals import stop_on_signals
from tuimodem.devices import portaudio
from tuimodem.devices.source import DEMO
from tuimodem.modes.table import AUTO
from tuimodem.station import rendezvous
from tuimodem.station.client import Client
from tuimodem.station.demo import cast
from tuimodem.station.events import Event, Notice
from tuimodem.station.sources import CARD_PREFIX
from tuimodem.station.station import Plan, Station


def run(args: Namespace) -> None:
    path = rendezvous.socket_path(args.socket)
    with rendezvous.listening(path) as server:
        station = build(args)
        station.hub.listen(server)
        station.board.subscribers.append(_log)
        operate(station, args, lambda: warn(f"serving at {path}; `tuimodem attach` shows it"))


def _log(event: Event) -> None:
    if isinstance(event, Notice):
        with contextlib.suppress(OSError):  # the terminal may have gone
            warn(event.text)


def build(args: Namespace) -> Station:
    config = load_config(args, may_be_new=True)
    given = DEMO if args.command == "demo" else args.source
    name = given or config["receive.source"] or CARD_PREFIX + config["audio.input"]
    replay, freq_hz = args.command == "replay", args.freq
    if name == DEMO and not args.mode:
        config.override({"receive.mode": cast.START_MODE})
        freq_hz = freq_hz or cast.START_HZ
    elif replay and not args.mode:
        config.override({"receive.mode": AUTO})
    first_start = not given and not config.exists and args.command is None
    if first_start:
        portaudio.load()  # without this there would be no card to choose
    spec, options = source_spec(name, args, config), mode_options(args)
    strongest = bool(args.mode or given)
    return Station(config, Plan(spec, freq_hz, options, strongest, replay, args.speed, first_start))


def operate(station: Station, args: Namespace, ready: Callable[[], None]) -> None:
    """Start the servers that were asked for, and run until told to stop."""

    def connect(name: str) -> Client:
        ours, theirs = socket.socketpair()
        station.hub.adopt(ours)
        return Client(theirs, "program", name)

    stop_on_signals(station.stop)
    with contextlib.ExitStack() as servers:
        servers.enter_context(station.running())
        if args.kiss_port:
            from tuimodem.servers.kiss import KissServer

            servers.enter_context(KissServer(connect, args.bind, args.kiss_port))
        if args.xmlrpc_port:
            from tuimodem.servers.xmlrpc import XmlRpcServer

            servers.enter_context(XmlRpcServer(connect, args.bind, args.xmlrpc_port))
        ready()
        while not station.stop.wait(0.5):
            pass
