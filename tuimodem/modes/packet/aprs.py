"""APRS positions, messages and status reports in plain words (APRS Protocol Reference 1.0.1)."""

import re

from tuimodem.modes.packet import ax25
from tuimodem.modes.packet.positions import Position, read_mic_e, read_position

TIMESTAMP_BYTES = 7
KM_PER_NAUTICAL_MILE = 1.852
# The commonest symbols of the primary table.
_SYMBOLS = {
    "#": "digipeater", "&": "gateway", "'": "small aircraft", "-": "house", "<": "motorcycle",
    ">": "car", "O": "balloon", "R": "camper", "U": "bus", "X": "helicopter", "Y": "yacht",
    "[": "person", "^": "large aircraft", "_": "weather station", "a": "ambulance", "b": "bicycle",
    "f": "fire engine", "j": "jeep", "k": "truck", "r": "repeater", "s": "boat", "u": "lorry",
    "v": "van", "y": "house with a beam",
}  # fmt: skip
_MESSAGE = re.compile(rb":([ -~]{9}):(.*?)(?:\{([0-9A-Za-z]{1,5})(?:\}[0-9A-Za-z]*)?)?", re.DOTALL)
_REPLY = re.compile(rb"(ack|rej)([0-9A-Za-z]{1,5})(?:\}[0-9A-Za-z]*)?")
_OBJECT = re.compile(rb";([ -~]{9})([*_]).{7}(.*)", re.DOTALL)
_ITEM = re.compile(rb"\)([^!_]{3,9})([!_])(.*)", re.DOTALL)
_THIRD_PARTY = re.compile(rb"\}([-\w]{1,9})>([-\w]{1,9})[^:]*:(.*)", re.DOTALL)
_STATUS = re.compile(rb">(?:\d{6}z)?(.+)", re.DOTALL)


def describe(frame: bytes) -> str:
    """What the frame says, or nothing if it is not a kind of APRS that is known here."""
    packet = ax25.parse(frame)
    if not packet or not packet.is_ui or packet.pid != ax25.NO_LAYER_3:
        return ""
    source, destination, info = str(packet.source), packet.destination.call, packet.info
    if relayed := _THIRD_PARTY.fullmatch(info):
        source, destination, info = relayed[1].decode(), relayed[2][:6], relayed[3]
    return _meaning(source, destination, info.rstrip(b"\r\n"))


def _meaning(source: str, destination: bytes, info: bytes) -> str:
    kind, body = info[:1], info[1:]
    if kind in (b"!", b"="):
        return _placed(source, read_position(body))
    if kind in (b"/", b"@"):
        return _placed(source, read_position(body[TIMESTAMP_BYTES:]))
    if kind in (b"`", b"'", b"\x1c", b"\x1d"):
        return _placed(source, read_mic_e(destination, body))
    if thing := _OBJECT.fullmatch(info) or _ITEM.fullmatch(info):
        state = "withdrawn " if thing[2] == b"_" else ""
        return _placed(f"{source}'s {state}object {_words(thing[1])}", read_position(thing[3]))
    if message := _MESSAGE.fullmatch(info):
        return _message(source, _words(message[1]), message[2], message[3])
    if status := _STATUS.fullmatch(info):
        return f"status of {source}: {_words(status[1])}"
    return ""


def _words(data: bytes) -> str:
    return ax25.escape(data.strip())


def _message(source: str, addressee: str, text: bytes, number: bytes | None) -> str:
    if reply := _REPLY.fullmatch(text.rstrip()):
        verb = "acknowledges" if reply[1] == b"ack" else "rejects"
        return f"{source} {verb} message {_words(reply[2])} from {addressee}"
    if addressee.startswith("BLN"):
        return f"bulletin {addressee.removeprefix('BLN')} from {source}: {_words(text)}"
    name = f"message {_words(number)}" if number else "message"
    return f"{name} from {source} to {addressee}: {_words(text)}"


def _placed(subject: str, position: Position | None) -> str:
    if position is None:
        return ""
    table, symbol = position.symbol
    if table == "/" and symbol in _SYMBOLS:
        subject += f" ({_SYMBOLS[symbol]})"
    latitude = f"{abs(position.latitude_deg):.4f} {'S' if position.latitude_deg < 0 else 'N'}"
    longitude = f"{abs(position.longitude_deg):.4f} {'W' if position.longitude_deg < 0 else 'E'}"
    facts = [f"{subject} is {'near' if position.vague else 'at'} {latitude} {longitude}"]
    if position.speed_knots:
        # A weather station puts the wind where others put their own course and speed.
        what, direction = ("wind", "from") if symbol == "_" else ("moving", "on course")
        motion = f"{what} {position.speed_knots * KM_PER_NAUTICAL_MILE:.0f} km/h"
        facts.append(
            f"{motion} {direction} {position.course_deg}" if position.course_deg else motion
        )
    if position.altitude_m is not None:
        facts.append(f"altitude {position.altitude_m:.0f} m")
    if position.status:
        facts.append(position.status)
    comment = _words(position.comment)
    return ", ".join(facts) + (f": {comment}" if comment else "")
