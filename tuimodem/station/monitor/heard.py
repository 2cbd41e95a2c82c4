"""Works out who is sending, and lists those for whom the evidence is good."""

import re
from collections import deque
from dataclasses import dataclass

from tuimodem.callsigns import find_calls, is_call
from tuimodem.modes.base import Copy

MOST_HEARD = 500
MEMORY_WORDS = 120  # a repeat counts within this many words of one signal
LONGEST_WORD = 24
SURE = 0.5  # the least confidence of any character in a call that counts
BEFORE_SENDER = frozenset({"DE", "CQ", "QRZ"})
KINDS_OF_CQ = frozenset({"DX", "TEST", "CONTEST", "POTA", "SOTA"})  # passed over after "CQ"
AFTER_SENDER = frozenset({"CQ", "TEST", "QRZ"})
END_OF_OVER = ""  # stands among the words
AFTER_A_CALLER = frozenset({"K", "KN", "PSE", "AR", END_OF_OVER})  # "KD9XQT KD9XQT K"

_SOURCE = re.compile(r"([^>]+?)(-\d+)?>")  # of a monitor line


@dataclass(frozen=True, slots=True)
class Heard:
    call: str
    mode: str
    freq_hz: float
    t: float  # when last heard, in seconds of the input
    snr_db: float
    count: int  # of times that it signed


class HeardList:
    def __init__(self) -> None:
        self._records: dict[str, Heard] = {}  # oldest first

    def add(self, call: str, mode: str, copy: Copy) -> None:
        count = old.count + 1 if (old := self._records.pop(call, None)) else 1
        self._records[call] = Heard(call, mode, copy.freq_hz, copy.t, copy.snr_db, count)
        if len(self._records) > MOST_HEARD:
            del self._records[next(iter(self._records))]

    def newest_first(self) -> list[Heard]:
        return sorted(self._records.values(), key=lambda record: -record.t)


class CallSpotter:
    """Follows one signal's text. The station that is called is not the one that is heard."""

    def __init__(self) -> None:
        self.call = ""  # the likeliest sender, on any evidence
        self._word: list[Copy] = []
        self._words: deque[str] = deque([END_OF_OVER], MEMORY_WORDS)
        self._reported = False  # whether the present run of one call has been

    def read(self, copy: Copy) -> str:
        """The sender's call, if `copy` completes good evidence of it."""
        if copy.frame is not None:
            source = _SOURCE.match(copy.text)
            if not source or not is_call(source[1]) or copy.repaired:
                return ""
            self.call = source[0][:-1]
            return self.call
        if copy.text == "\b":
            del self._word[-1:]
        elif not (copy.text.isalnum() or copy.text == "/"):
            return self._end_word()
        elif len(self._word) < LONGEST_WORD:
            self._word.append(copy)
        return ""

    def end_over(self) -> str:
        call = self._end_word()
        return (self._words[-1] != END_OF_OVER and self._add(END_OF_OVER)) or call

    def _end_word(self) -> str:
        copies, self._word = self._word, []
        word = "".join(copy.text for copy in copies).upper()
        if not word:
            return ""
        if word.startswith("DE") and not is_call(word) and is_call(word[2:]):  # a hurried fist
            return self._add("DE") or self._add(word[2:])
        doubtful = min(copy.confidence for copy in copies) < SURE
        return self._add("?" if doubtful and is_call(word) else word)

    def _add(self, word: str) -> str:
        words, last, call = self._words, self._words[-1], ""
        if last == "CQ" and word in KINDS_OF_CQ:
            return ""
        if is_call(last) and (word in AFTER_SENDER or (word in AFTER_A_CALLER and self._run() > 1)):
            call = self._signed(last)
        self._reported &= word == last
        words.append(word)
        run = self._run()
        if is_call(word) and len(words) > run and words[-run - 1] in BEFORE_SENDER:
            call = self._signed(word)
        return call

    def _run(self) -> int:
        """How many times in a row the last word stands."""
        words = self._words
        return next((n for n, word in enumerate(reversed(words)) if word != words[-1]), len(words))

    def _signed(self, call: str) -> str:
        home = _home(call)
        repeated = sum(home in word and _home(word) == home for word in self._words) > 1
        if repeated or not self.call or self.call not in self._words:
            self.call = call
        if not repeated or self._reported:
            return ""
        self._reported = True
        return call


def _home(word: str) -> str:
    return next((match["home"] for match in find_calls(word)), "")
