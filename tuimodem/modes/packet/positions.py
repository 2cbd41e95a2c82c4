"""The three ways in which APRS writes a position: plain, compressed and Mic-E."""

import re
from dataclasses import dataclass, replace

M_PER_FOOT = 0.3048

_PLAIN = re.compile(
    rb"(\d\d[0-5 ][\d ]\.[\d ]{2})([NS])([/\\0-9A-Z])(\d{3}[0-5 ][\d ]\.[\d ]{2})([EW])([!-~])"
    rb"(?:([0-3]\d\d)/(\d{3}))?(.*)",
    re.DOTALL | re.IGNORECASE,
)
_COMPRESSED = re.compile(rb"([/\\A-Za-j])([!-{]{4})([!-{]{4})([!-~])([ -~]{3})(.*)", re.DOTALL)
_ALTITUDE = re.compile(rb"/A=(-\d{5}|\d{6})")

_MIC_E_DESTINATION = re.compile(rb"[0-9A-LP-Z]{3}[0-9LP-Z]{3}")
_MIC_E_BODY = re.compile(rb"([\x1c-\x7f]{6})([!-~])([/\\0-9A-Z])(.*)", re.DOTALL)
# Radios put a mark of their make around the comment, which may start with an altitude.
_MIC_E_MAKE = re.compile(rb"\A(?:[>\]](.*?)[=^&]?|[`'](.*?)(?:[_|(].)?)\Z", re.DOTALL)
_MIC_E_ALTITUDE = re.compile(rb"([!-{]{3})\}")
_MIC_E_DIGITS = bytes.maketrans(b"ABCDEFGHIJKLPQRSTUVWXYZ", b"0123456789  0123456789 ")
_MIC_E_STATUS = (
    "EMERGENCY", "priority", "special", "committed", "returning", "in service", "en route",
    "off duty",
)  # fmt: skip


@dataclass(frozen=True)
class Position:
    latitude_deg: float  # north and east are positive
    longitude_deg: float
    symbol: tuple[str, str]  # table and code
    comment: bytes
    vague: bool = False  # the sender blanked some digits
    course_deg: int = 0  # 1 to 360; 0 is unknown
    speed_knots: float = 0.0
    altitude_m: float | None = None
    status: str = ""


def read_position(body: bytes) -> Position | None:
    """A plain or a compressed position, with its comment."""
    if plain := _PLAIN.fullmatch(body):
        return _checked(_plain(plain))
    if compressed := _COMPRESSED.fullmatch(body):
        return _checked(_compressed(compressed))
    return None


def read_mic_e(destination: bytes, body: bytes) -> Position | None:
    """The destination call holds the latitude, and one bit more in each of its characters."""
    parts = _MIC_E_BODY.fullmatch(body)
    if not parts or not _MIC_E_DESTINATION.fullmatch(destination):
        return None
    digits = destination.translate(_MIC_E_DIGITS)
    north, beyond_100, west = (letter >= ord("P") for letter in destination[3:])
    degrees, minutes, hundredths, tens, shared, course = (byte - 28 for byte in parts[1])
    degrees += 100 * beyond_100
    if degrees >= 180:  # 100 to 109 and 0 to 9 are moved up here, to be printable
        degrees -= 80 if degrees < 190 else 190
    longitude_deg = degrees + (minutes % 60 + hundredths / 100) / 60
    comment = _MIC_E_MAKE.sub(rb"\1\2", parts[4])
    altitude = _MIC_E_ALTITUDE.match(comment)
    position = Position(
        _degrees(digits[:4] + b"." + digits[4:], negative=not north),
        -longitude_deg if west else longitude_deg,
        (parts[3].decode(), parts[2].decode()),
        comment[altitude.end() :] if altitude else comment,
        vague=b" " in digits,
        course_deg=(shared % 10 * 100 + course) % 400,
        speed_knots=(tens * 10 + shared // 10) % 800,
        altitude_m=_base_91(altitude[1]) - 10_000 if altitude else None,
        status=_mic_e_status(destination[:3]),
    )
    return _checked(position)


def _mic_e_status(letters: bytes) -> str:
    ones = [letter not in b"0123456789L" for letter in letters]
    number = 4 * ones[0] + 2 * ones[1] + ones[2]
    return f"custom status {7 - number}" if re.search(b"[A-K]", letters) else _MIC_E_STATUS[number]


def _plain(parts: re.Match[bytes]) -> Position:
    latitude, north_south, table, longitude, east_west, code, course, speed, comment = (
        parts.groups()
    )
    return Position(
        _degrees(latitude, negative=north_south in b"Ss"),
        _degrees(longitude, negative=east_west in b"Ww"),
        (table.decode(), code.decode()),
        comment,
        vague=b" " in latitude,
        course_deg=int(course or 0),
        speed_knots=int(speed or 0),
    )


def _compressed(parts: re.Match[bytes]) -> Position:
    table, latitude, longitude, code, extra, comment = parts.groups()
    position = Position(
        90 - _base_91(latitude) / 380926,
        _base_91(longitude) / 190463 - 180,
        (table.decode(), code.decode()),
        comment,
    )
    course, speed, origin = (byte - 33 for byte in extra)
    if course >= 0 and origin & 0x18 == 0x10:  # from a GGA sentence, which has the altitude
        return replace(position, altitude_m=1.002 ** _base_91(extra[:2]) * M_PER_FOOT)
    if 0 <= course < 90 and speed >= 0:
        return replace(position, course_deg=4 * course or 360, speed_knots=1.08**speed - 1)
    return position


def _checked(position: Position) -> Position | None:
    """None if it is not on Earth. An altitude in the comment moves to its own field."""
    if abs(position.latitude_deg) > 90 or abs(position.longitude_deg) > 180:
        return None
    if feet := _ALTITUDE.search(position.comment):
        comment = _ALTITUDE.sub(b"", position.comment)
        return replace(position, altitude_m=int(feet[1]) * M_PER_FOOT, comment=comment)
    return position


def _degrees(text: bytes, negative: bool) -> float:
    """From degrees and minutes run together, as in 4903.50."""
    text = text.replace(b" ", b"0")
    return (int(text[:-5]) + float(text[-5:]) / 60) * (-1 if negative else 1)


def _base_91(digits: bytes) -> int:
    value = 0
    for digit in digits:
        value = 91 * value + digit - 33
    return value
