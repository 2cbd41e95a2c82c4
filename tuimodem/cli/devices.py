"""`tuimodem devices`. It opens nothing, so it cannot key a radio."""

from argparse import Namespace

from tuimodem.cli.setup import warn
from tuimodem.devices import portaudio
from tuimodem.devices.ptt.cm108 import cm108_devices
from tuimodem.devices.ptt.serial_lines import serial_ports
from tuimodem.errors import ModemError
from tuimodem.plaintext import one_line


def run(args: Namespace) -> int:
    status = 0
    try:
        cards = [
            f"{card.lasting_name}  ({card.inputs} in, {card.outputs} out, {card.rate_hz:.0f} Hz)"
            for card in portaudio.cards()
        ]
        _list("Sound cards, for --source audio:NAME and --output NAME", cards)
    except ModemError as error:
        warn(str(error))
        status = 1
    ports = [f"serial:{port}  ({description})" for port, description in serial_ports().items()]
    _list("Ports, for --ptt", ports + [f"cm108:{path}" for path in cm108_devices()])
    return status


def _list(title: str, entries: list[str]) -> None:
    print(f"{title}:")
    for entry in entries or ["none found"]:
        print(f"  {one_line(entry)}")
