"""The help screen's text."""

from itertools import zip_longest

from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, fit, joined, paragraph
from tuimodem.tui.keymap import Group, Keymap
from tuimodem.tui.transcript import MAX_CHARACTERS, MAX_LINES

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


def help_rows(keys: Keymap, width: int) -> list[Row]:
    leader = next(iter(keys.labels("leader")), "the leader key")
    intro = (
        f"What you type goes to the transmit pane. There and in the log, press {leader} before a "
        "letter to use it as a command; in the other panels the letter is enough. Click a signal "
        "to tune to it, or a word to put it in the log. The receive pane keeps the last "
        f"{MAX_LINES:,} lines or {MAX_CHARACTERS:,} characters."
    )
    count = max(width // COLUMN, 1)
    columns: list[list[Row]] = [[] for _ in range(count)]
    for group in keys.groups:
        min(columns, key=len).extend(_group_rows(keys, group))
    table = [
        [span for row in rows for span in fit(row, width // count)]
        for rows in zip_longest(*columns, fillvalue=[])
    ]
    return [
        *paragraph(intro, width),
        joined(([span] for span in _LEGEND), ("  ", ink.TEXT)),
        *table,
    ]


def _group_rows(keys: Keymap, group: Group) -> list[Row]:
    rows: list[Row] = [[], [(group.title, ink.TITLE)]]
    for action in group.actions:
        rows.append(
            [(f"{' '.join(keys.labels(action.id)):{KEYS}}", ink.KEY), (action.title, ink.TEXT)]
        )
    return rows
