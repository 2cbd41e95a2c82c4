"""A recording's position bar."""

from functools import partial

from tuimodem.station import events
from tuimodem.tui.actions.replay import clock, go_to
from tuimodem.tui.drawing import ink
from tuimodem.tui.drawing.rows import Row, width_of
from tuimodem.tui.panels.panel import Panel


class PlaybackBar(Panel):
    PACED = (events.Playback,)

    def draw(self, width: int, height: int) -> list[Row]:
        playback = self.station[events.Playback]
        state = (" ▶ playing ", ink.GREEN_BADGE)
        if playback.ended or playback.paused:
            state = ("   ended   " if playback.ended else "  paused   ", ink.YELLOW_BADGE)
        self.target(0, 0, len(state[0]), partial(self.desk.run, "pause"))
        start: Row = [state, (f" {clock(playback.position_s)} ", ink.STRONG)]
        speed = (f" ×{playback.speed:g} ", ink.TEXT)
        if not playback.duration_s:
            return [[*start, speed]]
        end: Row = [(f" {clock(playback.duration_s)} ", ink.QUIET), speed]
        left, length = width_of(start), max(width - width_of(start + end), 2)
        for x in range(length):
            position_s = playback.duration_s * x / (length - 1)
            self.target(left + x, 0, 1, partial(go_to, self.desk, position_s))
        done = round((length - 1) * min(playback.position_s / playback.duration_s, 1))
        bar: Row = [("━" * done + "●", ink.FOCUS), ("─" * (length - 1 - done), ink.BORDER)]
        return [start + bar + end]
