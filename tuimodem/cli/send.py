"""`tuimodem send`"""

import contextlib
import itertools
import sys
import threading
import time
from argparse import Namespace
from collections.abc import Iterator

from tuimodem.cli.setup import load_config, warn
from tuimodem.cli.signals import stop_on_signals
from tuimodem.cli.text_in import channel_to_send, text_as_it_comes
from tuimodem.devices.output import NULL, open_output
from tuimodem.devices.source import SourceSpec
from tuimodem.errors import ModemError
from tuimodem.modes.transmitter import units
from tuimodem.station.board import Board
from tuimodem.station.events import MAX_TYPED, Event, Notice, Text
from tuimodem.station.files.config import Config
from tuimodem.station.preferences import NO_CALL
from tuimodem.station.rendezvous import claim_ptt
from tuimodem.station.sources import CARD_PREFIX, input_for
from tuimodem.station.transmit.keyer import Keyer
from tuimodem.station.transmit.sender import Channel, Request, Sender

LISTEN_S = 0.5  # of the channel, before the first frame may go


def run(args: Namespace) -> None:
    config = load_config(args)
    channel = channel_to_send(args, config)
    if not config["station.call"]:
        raise ModemError(NO_CALL)
    pieces = text_as_it_comes()
    first = next(pieces)
    if not channel.mode.framed:
        units(channel.mode, first, channel.options)  # to refuse it before keying
    busy = _carrier_detect(args, config, channel)
    with claim_ptt(config["ptt.device"]):
        _Over(config, channel, busy).send(first, pieces)


class _Over:
    def __init__(self, config: Config, channel: Channel, busy: threading.Event) -> None:
        self._channel, self._stop, self._fault = channel, threading.Event(), ""
        board = Board()
        board.subscribers.append(self._report)
        self._sender = Sender(board, config["transmit.drive_db"])
        self._keyer = Keyer(
            board,
            config,
            self._sender,
            lambda: channel,
            busy.is_set,
            lambda: open_output(config["audio.output"]),
            lambda: config["ptt.device"],
        )

    def send(self, first: str, rest: Iterator[str]) -> None:
        stop_on_signals(self._stop)
        with contextlib.closing(self._keyer):
            self._keyer.start()
            self._sender.type(first[:MAX_TYPED], self._channel)
            self._sender.start(Request())
            threading.Thread(target=self._type, args=(first[MAX_TYPED:], rest), daemon=True).start()
            while self._sender.active and not self._stop.wait(0.02):
                pass
        if self._fault:
            raise ModemError(self._fault)
        if self._stop.is_set():
            raise KeyboardInterrupt

    def _type(self, first: str, rest: Iterator[str]) -> None:
        for text in itertools.chain([first], rest):
            for character in text:
                while len(self._sender.outbox.waiting) >= MAX_TYPED:
                    time.sleep(0.1)
                self._sender.type(character, self._channel)
        self._sender.finish()

    def _report(self, event: Event) -> None:
        if isinstance(event, Notice) and event.level == "error":
            self._fault = self._fault or event.text
        elif isinstance(event, Notice):
            warn(event.text)
        elif isinstance(event, Text) and sys.stdout.isatty():
            print(event.text, end="\n" if event.frame else "", flush=True)


def _carrier_detect(args: Namespace, config: Config, channel: Channel) -> threading.Event:
    """Set while another packet is on the air. It listens wherever it knows the radio's input."""
    busy, listening = threading.Event(), threading.Event()
    name = args.source
    if not name and config.exists and config["audio.output"] != NULL:
        name = config["receive.source"] or CARD_PREFIX + config["audio.input"]
    if not channel.mode.framed or not name or config["packet.full_duplex"]:
        return busy
    from tuimodem.modes.listener import Listener

    spec = SourceSpec(name, channel=config["audio.channel"], dial_hz=config["sdr.dial_hz"] or None)
    source = input_for(spec, channel.mode.name)
    stream = source.open()
    listener = Listener(channel.mode, stream.rate_hz, channel.freq_hz, channel.options)

    def listen() -> None:
        step, heard_s = round(0.05 * stream.rate_hz), 0.0
        try:
            for audio in source.blocks(warn):
                for start in range(0, len(audio), step):
                    listener.feed(audio[start : start + step])
                    busy.set() if listener.readings().locked else busy.clear()
                    if (heard_s := heard_s + 0.05) > LISTEN_S:
                        listening.set()
                    time.sleep(0 if stream.live else 0.05)
        finally:
            busy.clear()
            listening.set()

    threading.Thread(target=listen, daemon=True).start()
    listening.wait()
    return busy
