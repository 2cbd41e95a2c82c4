"""The help screen's text."""

from itertools import zip_longest

from tuimodem.tui.desk import Desk
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, joined, paragraph
from tuimodem.tui.highlight import ALERTS
from tuimodem.tui.keymap import Group
from tuimodem.tui.scrollback import MAX_CHARACTERS, MAX_LINES

COLUMN = 48
KEYS = 12

_LEGEND = (
    ("received", ink.TEXT),
    ("doubtful", ink.DOUBTFUL),
    ("« rewound", ink.REWOUND),
    ("» sent", ink.SENT),
    ("a call", ink.CALL),
    ("your call", ink.OWN_CALL),
    ("picked call", ink.PICKED_CALL),
)
_BAND_LEGEND = (
    ("calls CQ", ALERTS["cq"]),
    ("names you", ALERTS["me"]),
    ("on your watch list", ALERTS["watch"]),
)


def help_rows(desk: Desk, width: int) -> list[Row]:
    leader = next(iter(desk.keys.labels("leader")), "the leader key")
    intro = (
        f"What you type goes to the transmit pane. There and in the log, press {leader} before a "
        "letter to use it as a command; in the other panels the letter is enough. Click a signal "
        "to tune to it, or a word to put it in the log. The receive pane keeps the last "
        f"{MAX_LINES:,} lines or {MAX_CHARACTERS:,} characters."
    )
    count = max(width // COLUMN, 1)
    columns: list[list[Row]] = [[] for _ in range(count)]
    for group in desk.keys.groups:
        min(columns, key=len).extend(_group_rows(desk, group))
    table = [
        [span for row in rows for span in fit(row, width // count)]
        for rows in zip_longest(*columns, fillvalue=[])
    ]
    legends = [joined(([s] for s in spans), ("  ", ink.TEXT)) for spans in (_LEGEND, _BAND_LEGEND)]
    return [*paragraph(intro, width), *legends, *table]


def _group_rows(desk: Desk, group: Group) -> list[Row]:
    rows: list[Row] = [[], [(group.title, ink.TITLE)]]
    for action in group.actions:
        keys = desk.terminal.spell(" ".join(desk.keys.labels(action.id)))
        rows.append([(f"{keys:{KEYS}} ", ink.KEY), (action.title, ink.TEXT)])
    return rows
