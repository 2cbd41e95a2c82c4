"""Puts together what a station says about itself, and reports each item when it changes."""

from datetime import UTC, datetime, timedelta, timezone

from tuimodem.modes.rds.blocks import Block
from tuimodem.modes.rds.groups import VERSION_B
from tuimodem.modes.rds.tables import CHARACTERS, RBDS_TYPES, RDS_TYPES

SURE = 0.999  # believed at once
PLAUSIBLE = 0.3  # believed when it comes twice
LIKELY = 0.98  # likewise, in place of a value that is believed already
END_OF_TEXT = 0x0D
MJD_EPOCH = datetime(1858, 11, 17, tzinfo=UTC)


class _Field:
    """A value that is sent again and again."""

    def __init__(self) -> None:
        self.value: int | None = None
        self._candidate: int | None = None

    def offer(self, value: int, confidence: float) -> bool:
        """Whether `value` is now believed."""
        if confidence < (PLAUSIBLE if self.value in (None, value) else LIKELY):
            return False
        believed = confidence >= SURE or value in (self._candidate, self.value)
        if believed:
            self.value = value
        self._candidate = value
        return believed


class _Text:
    """Comes two characters at a time, in any order. It is whole when none is missing or stale."""

    def __init__(self, pairs: int) -> None:
        self._pairs = [_Field() for _ in range(pairs)]
        self._fresh: set[int] = set()

    def offer(self, index: int, value: int, confidence: float) -> None:
        before = self._pairs[index].value
        if self._pairs[index].offer(value, confidence):
            if index in self._fresh and value != before:  # a new text has begun
                self._fresh.clear()
            self._fresh.add(index)

    def whole(self, may_be_short: bool = False) -> str | None:
        codes = b""
        for index, pair in enumerate(self._pairs):
            if index not in self._fresh or pair.value is None:
                if may_be_short and index and max(self._fresh) < index:
                    break
                return None
            codes += pair.value.to_bytes(2)
            if END_OF_TEXT in codes:
                break
        return "".join(CHARACTERS[code] for code in codes.split(bytes([END_OF_TEXT]))[0]).strip()


class Programme:
    def __init__(self, rbds: bool) -> None:
        self._types = RBDS_TYPES if rbds else RDS_TYPES
        self._pi = _Field()
        self._forget()

    def _forget(self) -> None:
        self._type, self._text_flags = _Field(), _Field()
        self._name, self._text = _Text(4), _Text(32)
        self._rounds: list[int] = []
        self._shown: dict[str, str] = {}

    def take(self, blocks: tuple[Block, Block, Block, Block]) -> list[str]:
        """The lines for whatever this group changes."""
        a, b, c, d = blocks
        before = self._pi.value
        if self._pi.offer(a.data, a.confidence) and before not in (None, a.data):
            self._forget()
        self._type.offer(b.data >> 5 & 31, b.confidence)
        items = {
            "PI": None if self._pi.value is None else f"{self._pi.value:04X}",
            "PTY": None if (code := self._type.value) is None else f"{code} {self._types[code]}",
        }
        kind = b.data >> 12
        if kind == 0:
            self._name.offer(b.data & 3, d.data, b.confidence * d.confidence)
            items["PS"] = self._name.whole()
        elif kind == 2:
            items["RT"] = self._radiotext(b, c, d)
        elif kind == 4 and not b.data & VERSION_B:
            sure = b.confidence * c.confidence * d.confidence >= SURE  # it is sent only once
            items["CT"] = clock((b.data & 3) << 32 | c.data << 16 | d.data) if sure else None
        news = {key: item for key, item in items.items() if item and item != self._shown.get(key)}
        self._shown |= news
        return [f"{key} {item}\n" for key, item in news.items()]

    def _radiotext(self, b: Block, c: Block, d: Block) -> str | None:
        before = self._text_flags.value
        flags = b.data & (VERSION_B | 0x10)  # a station flips bit 4 when it starts a new text
        if not self._text_flags.offer(flags, b.confidence):
            return None
        halves = (d,) if flags & VERSION_B else (c, d)
        if flags != before:
            self._text, self._rounds = _Text(16 * len(halves)), []
        address = b.data & 15
        # Some stations leave out the end mark of a short text. It ends where it twice starts over.
        self._rounds = [*self._rounds[-32:], address]
        pairs = zip(self._rounds, self._rounds[1:], strict=False)
        short = sum(pair == (max(self._rounds), 0) for pair in pairs) >= 2
        for n, half in enumerate(halves):
            self._text.offer(address * len(halves) + n, half.data, b.confidence * half.confidence)
        return self._text.whole(short)


def clock(bits: int) -> str | None:
    """Local time from the 34 bits of group 4A: day, UTC hour and minute, half hours of offset."""
    day, hour, minute, half_hours = bits >> 17, bits >> 12 & 31, bits >> 6 & 63, bits & 31
    if not day or hour > 23 or minute > 59:
        return None
    zone = timezone(timedelta(minutes=(-30 if bits & 32 else 30) * half_hours))
    moment = MJD_EPOCH + timedelta(days=day, hours=hour, minutes=minute)
    return moment.astimezone(zone).isoformat(" ", "minutes")
