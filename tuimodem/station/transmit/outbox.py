"""The transmit pane's text: what waits, what is in the sound card, and what has left."""

from collections import deque
from dataclasses import dataclass

from tuimodem.errors import ModemError
from tuimodem.plaintext import erase
from tuimodem.station.events import MAX_TYPED

KEPT_SENT = 600


@dataclass(frozen=True)
class Pause:
    """Idle for a while at this point of the text."""

    seconds: float


END = Pause(-1)  # return to receive at this point of the text
Item = str | Pause


class Outbox:
    """Its owner provides the locking."""

    def __init__(self) -> None:
        self.waiting: deque[Item] = deque()
        self._flying = ""
        self._sent = ""

    def check_room(self, count: int) -> None:
        if len(self.waiting) + count > MAX_TYPED:
            raise ModemError(
                f"at most {MAX_TYPED} characters can wait to be sent; send less at once"
            )

    def backspace(self, on_air: bool) -> None:
        """Take back the last character; if it has gone, and `on_air`, send a backspace after it."""
        while self.waiting and not isinstance(self.waiting[-1], str):
            self.waiting.pop()
        if self.waiting and self.waiting[-1] != "\b":
            self.waiting.pop()
        elif on_air and "".join(self.shown())[-1:] not in ("", "\n"):
            self.waiting.append("\b")

    def take(self) -> Item | None:
        item = self.waiting.popleft() if self.waiting else None
        if isinstance(item, str):
            self._flying += item
        return item

    def take_line(self, finishing: bool) -> str | None:
        """The next line with text in it, once it is complete."""
        while self.waiting and self.waiting[0] == "\n":
            self.waiting.popleft()
        if not finishing and "\n" not in self.waiting and END not in self.waiting:
            return None
        line = ""
        while self.waiting and self.waiting[0] is not END and not line.endswith("\n"):
            if isinstance(item := self.take(), str):
                line += item
        return line or None

    def discard_last(self) -> None:
        """The character just taken will not be sent."""
        self._flying = self._flying[:-1]

    def landed(self, count: int) -> None:
        """The oldest `count` characters that were taken have left."""
        self._sent = erase(self._sent + self._flying[:count])[-KEPT_SENT:]
        self._flying = self._flying[count:]

    def recall(self) -> None:
        """The over is over: what did not leave waits again, and a new line starts."""
        self.waiting.extendleft(reversed(self._flying))
        self._flying = ""
        while self.waiting and self.waiting[0] in ("\b", END):
            self.waiting.popleft()
        if self._sent[-1:] not in ("", "\n"):
            self._sent += "\n"

    def forget_ends(self) -> None:
        self.waiting = deque(item for item in self.waiting if item is not END)

    def clear(self) -> None:
        self.waiting.clear()
        self._sent = ""

    def shown(self) -> tuple[str, str]:
        """Sent and unsent text, as they will stand once every backspace has been sent."""
        pending = self._flying + "".join([item for item in self.waiting if isinstance(item, str)])
        unsent, whole = erase(pending), erase(self._sent + pending)
        return whole[: len(whole) - len(unsent)], unsent
