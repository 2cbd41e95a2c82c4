"""The questions of a first start, one at a time."""

from functools import partial

from tuimodem.station import commands, events
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import spelt
from tuimodem.tui.dialogs.picker import Entry, Picker

_QUESTIONS = (
    ("station.call", "What is your call sign? Without one you can listen, but not send."),
    ("audio.input", "Which sound card hears the radio?"),
    ("audio.output", "Which sound card feeds the radio?"),
    ("ptt.device", "How is the radio keyed? Choose none for VOX."),
)


class Question(Picker):
    """Each answer is saved as it is given, so one that is refused is asked for again."""

    def __init__(self, desk: Desk, number: int = 0, objection: str = "") -> None:
        self._number = number
        self._key, question = _QUESTIONS[number]
        setting = next(s for s in desk.station[events.Settings].settings if s.key == self._key)
        offers = dict.fromkeys([spelt(setting.value), *setting.suggestions])
        entries = [Entry(offer or "(none)", partial(self._answer, offer)) for offer in offers]
        title = f"Welcome to tuimodem: {number + 1} of {len(_QUESTIONS)}"
        intro = "\n".join(filter(None, (question, f"{setting.help}." * bool(number), objection)))
        super().__init__(desk, title, entries, intro=intro, other=self._answer)

    def hints(self) -> dict[str, str]:
        return {"↑↓ or type": "answer", "Enter": "next", "Esc": "skip, and just listen"}

    def cancel(self) -> None:
        self.close()
        self.desk.send(commands.SaveSettings({}))  # a file, so that we do not ask again
        self.desk.tell(f"{self.desk.key_label('settings')} opens the settings at any time")

    def _answer(self, text: str) -> None:
        def ask_again(objection: str) -> None:
            self.desk.fresh_message = None
            Question(self.desk, self._number, objection).open()

        self.desk.send(commands.SaveSettings({self._key: text}), refused=ask_again)
        if self._number + 1 < len(_QUESTIONS):
            Question(self.desk, self._number + 1).open()
