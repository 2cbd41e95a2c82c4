"""AX.25 frames, without their FCS, to and from monitor lines: `SRC>DST,PATH:info`.

Any frame but a plain UI frame names its type before the information, as in `[I cmd ns=1 nr=4]`.
A byte that does not print is written `<0xNN>`. Bytes with no readable address field follow `?>?:`.
"""

import re
from dataclasses import dataclass

from tuimodem.errors import ModemError

MIN_FRAME_BYTES = 15  # two addresses and a control byte
MAX_FRAME_BYTES = 2200  # room for ten addresses and eight times the usual 256 bytes of information
MAX_DIGIPEATERS = 8
ADDRESS_BYTES = 7
UNADDRESSED = "?>?"

# The control byte, modulo 8 (AX.25 2.2, section 4.3). Bit 4 is poll or final.
I_FRAME, UI_FRAME, POLL = 0x00, 0x03, 0x10
NO_LAYER_3 = 0xF0
_TYPES = {"I": I_FRAME, "RR": 0x01, "RNR": 0x05, "REJ": 0x09, "SREJ": 0x0D, "UI": UI_FRAME}
_TYPES |= {"DM": 0x0F, "SABM": 0x2F, "DISC": 0x43, "UA": 0x63, "SABME": 0x6F, "FRMR": 0x87}
_TYPES |= {"XID": 0xAF, "TEST": 0xE3}
_TYPE_NAMES = {code: name for name, code in _TYPES.items()}

_ESCAPE = re.compile(rb"<0x([0-9a-fA-F]{2})>")
_CALL_CHARACTER = r"[A-Za-z0-9]|<0x[0-7][0-9a-fA-F]>"
_ADDRESS = re.compile(rf"((?:{_CALL_CHARACTER}){{1,6}})(?:-(1[0-5]|0?[0-9]))?(\*?)")
_LINE = re.compile(r"((?:<0x..>|[^>:])*)>([^:]*):(.*)", re.DOTALL)
_TAG = re.compile(
    rf"\[(?P<type>{'|'.join(_TYPES)}|U=[0-9A-F]{{2}})(?: (?P<role>cmd|res))?(?: ns=(?P<ns>[0-7]))?"
    r"(?: nr=(?P<nr>[0-7]))?(?P<poll> [PF])?(?: pid=(?P<pid>[0-9A-F]{2}|none))?\]"
)


@dataclass(frozen=True)
class Address:
    call: bytes  # without its padding
    ssid: int
    flag: bool  # command or response; for a digipeater, "has been repeated"

    def __str__(self) -> str:
        letters = (
            chr(byte) if chr(byte).isupper() or chr(byte).isdigit() else f"<0x{byte:02x}>"
            for byte in self.call or b" "
        )
        return "".join(letters) + (f"-{self.ssid}" if self.ssid else "")


@dataclass(frozen=True)
class Packet:
    """A frame taken apart."""

    destination: Address
    source: Address
    path: tuple[Address, ...]
    control: int
    pid: int | None
    info: bytes

    @property
    def is_ui(self) -> bool:
        return _type_code(self.control) == UI_FRAME

    @property
    def has_legal_calls(self) -> bool:
        addresses = (self.destination, self.source, *self.path)
        return all(re.fullmatch(rb"[A-Z0-9]+", address.call) for address in addresses)


def parse(frame: bytes) -> Packet | None:
    """None if `frame` does not start with an address field and a control byte."""
    end = next((n + 1 for n, byte in enumerate(frame) if byte & 1), 0)
    count, rest = divmod(end, ADDRESS_BYTES)
    if rest or not 2 <= count <= 2 + MAX_DIGIPEATERS or end == len(frame):
        return None
    destination, source, *path = (
        _read_address(frame[start : start + ADDRESS_BYTES])
        for start in range(0, end, ADDRESS_BYTES)
    )
    control, pid, info = frame[end], None, frame[end + 1 :]
    if info and _has_pid(control):
        pid, info = info[0], info[1:]
    return Packet(destination, source, tuple(path), control, pid, info)


def monitor_line(frame: bytes) -> str:
    """One line of printing characters, for any bytes at all."""
    packet = parse(frame)
    if packet is None:
        return f"{UNADDRESSED}:{escape(frame)}"
    path = [str(address) for address in packet.path]
    if repeated := [n for n, address in enumerate(packet.path) if address.flag]:
        path[repeated[-1]] += "*"
    info = escape(packet.info)
    # Information that looks like a tag gets a real one before it, so that it reads back as text.
    if (packet.control, packet.pid) != (UI_FRAME, NO_LAYER_3) or _TAG.match(info):
        info = _tag(packet) + info
    return f"{packet.source}>{','.join([str(packet.destination), *path])}:{info}"


def frame_from_line(line: str) -> bytes:
    """The frame that a monitor line stands for."""
    parts = _LINE.fullmatch(line.lstrip().rstrip("\r\n"))
    if not parts:
        raise ModemError(f"{line[:40]!r} is not a packet; write it as N0CALL>APRS,WIDE1-1:text")
    source, route, text = parts.groups()
    if f"{source}>{route}" == UNADDRESSED:
        frame = _unescape(text)
    elif tag := _TAG.match(text):
        addresses = _address_field(source, route, tag["role"])
        frame = addresses + _control_field(tag) + _unescape(text[tag.end() :])
    else:
        addresses = _address_field(source, route, "cmd")
        frame = addresses + bytes([UI_FRAME, NO_LAYER_3]) + _unescape(text)
    if not MIN_FRAME_BYTES <= len(frame) <= MAX_FRAME_BYTES:
        raise ModemError(
            f"a frame of {len(frame)} bytes cannot be sent; "
            f"make it {MIN_FRAME_BYTES} to {MAX_FRAME_BYTES} bytes long"
        )
    return frame


def escape(data: bytes) -> str:
    """`data` as UTF-8 text, with `<0xNN>` for each byte that is no part of a printing character."""
    text = _ESCAPE.sub(rb"<0x3c>0x\1>", data).decode(errors="surrogateescape")
    return "".join(
        character
        if character.isprintable()
        else "".join(f"<0x{byte:02x}>" for byte in character.encode(errors="surrogateescape"))
        for character in text
    )


def _unescape(text: str) -> bytes:
    return _ESCAPE.sub(lambda escaped: bytes([int(escaped[1], 16)]), text.encode(errors="replace"))


def _read_address(field: bytes) -> Address:
    call = bytes(byte >> 1 for byte in field[:-1]).rstrip(b" ")
    return Address(call, field[-1] >> 1 & 0x0F, field[-1] >= 0x80)


def _write_address(text: str, flag: bool) -> bytes:
    parts = _ADDRESS.fullmatch(text.strip())
    if not parts:
        raise ModemError(
            f"{text[:20]!r} is not a packet address; "
            "use up to six letters and digits, and perhaps -1 to -15"
        )
    call = _unescape(parts[1].upper().replace("<0X", "<0x")).ljust(ADDRESS_BYTES - 1)
    reserved = 0x60
    return bytes([*(byte << 1 for byte in call), flag << 7 | reserved | int(parts[2] or 0) << 1])


def _address_field(source: str, route: str, role: str | None) -> bytes:
    destination, *path = route.split(",")
    if len(path) > MAX_DIGIPEATERS:
        raise ModemError(f"a path of {len(path)} is too long; name at most {MAX_DIGIPEATERS}")
    field = _write_address(destination, role == "cmd") + _write_address(source, role == "res")
    for n, digipeater in enumerate(path):
        field += _write_address(digipeater, any("*" in later for later in path[n:]))
    return field[:-1] + bytes([field[-1] | 1])


def _type_code(control: int) -> int:
    """The control byte without its sequence numbers and its poll bit."""
    if not control & 1:
        return I_FRAME
    return control & ~POLL if control & 2 else control & 0x0F


def _has_pid(control: int) -> bool:
    return _type_code(control) in (I_FRAME, UI_FRAME)


def _tag(packet: Packet) -> str:
    control, code = packet.control, _type_code(packet.control)
    words = [_TYPE_NAMES.get(code, f"U={code:02X}")]
    if packet.destination.flag != packet.source.flag:
        words.append("cmd" if packet.destination.flag else "res")
    if code == I_FRAME:
        words.append(f"ns={control >> 1 & 7}")
    if control & 3 != 3:
        words.append(f"nr={control >> 5}")
    if control & POLL:
        words.append("F" if "res" in words else "P")
    if _has_pid(control) and packet.pid != NO_LAYER_3:
        words.append("pid=none" if packet.pid is None else f"pid={packet.pid:02X}")
    return f"[{' '.join(words)}]"


def _control_field(tag: re.Match[str]) -> bytes:
    """The control byte, and the PID where the type has one."""
    name = tag["type"]
    control = _TYPES[name] if name in _TYPES else int(name.removeprefix("U="), 16)
    if (tag["ns"] and control != I_FRAME) or (tag["nr"] and control & 3 == 3):
        raise ModemError(f"{name} has no such sequence number; take it out of {tag[0]}")
    control |= int(tag["nr"] or 0) << 5 | bool(tag["poll"]) << 4 | int(tag["ns"] or 0) << 1
    if not _has_pid(control) or tag["pid"] == "none":
        return bytes([control])
    return bytes([control, int(tag["pid"], 16) if tag["pid"] else NO_LAYER_3])
