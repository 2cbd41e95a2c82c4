"""Steering a recording."""

import re
from functools import partial

from msgspec.structs import replace

from tuimodem.errors import ModemError
from tuimodem.station import commands, events
from tuimodem.tui.desk import Desk
from tuimodem.tui.dialogs.form import Field, ask
from tuimodem.tui.keymap import Action, Group

SKIP_S = 10.0
SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0, 32.0)


def clock(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{hours}:{minutes:02d}:{seconds:02d}" if hours else f"{minutes}:{seconds:02d}"


def parse_clock(text: str) -> float:
    if not re.fullmatch(r"(\d{1,6}:){0,2}\d{1,9}([.,]\d*)?", text, re.ASCII):
        raise ModemError(f"{text!r} is not a time; write it like 90, 1:30 or 1:02:30")
    parts = reversed(text.replace(",", ".").split(":"))
    return sum(float(part) * 60.0**place for place, part in enumerate(parts))


def go_to(desk: Desk, position_s: float) -> None:
    playback = desk.station[events.Playback]
    position_s = max(min(position_s, playback.duration_s or position_s), 0.0)
    desk.send(commands.SetPlayback(position_s=position_s), replace(playback, position_s=position_s))


def skip(desk: Desk, seconds: float) -> None:
    go_to(desk, desk.station[events.Playback].position_s + seconds)


def pause(desk: Desk) -> None:
    playback = desk.station[events.Playback]
    if playback.ended:
        desk.send(commands.SetPlayback(paused=False, position_s=0.0))
    else:
        paused = not playback.paused
        desk.send(commands.SetPlayback(paused=paused), replace(playback, paused=paused))


def change_speed(desk: Desk, faster: bool) -> None:
    playback = desk.station[events.Playback]
    if faster:
        speed = min((s for s in SPEEDS if s > playback.speed), default=playback.speed)
    else:
        speed = max((s for s in SPEEDS if s < playback.speed), default=playback.speed)
    desk.send(commands.SetPlayback(speed=speed), replace(playback, speed=speed))


def ask_position(desk: Desk) -> None:
    field = Field("time", clock(desk.station[events.Playback].position_s), "From the start.")
    ask(desk, "Go to", field, lambda text: commands.SetPlayback(position_s=parse_clock(text)))


GROUP = Group(
    "Replay",
    (
        Action("pause", "space", "Pause or play", pause),
        Action("skip_back", "j", "Skip back ten seconds", partial(skip, seconds=-SKIP_S)),
        Action("skip_ahead", "l", "Skip ahead ten seconds", partial(skip, seconds=SKIP_S)),
        Action("restart", "0", "Play from the start", partial(go_to, position_s=0.0)),
        Action("go_to", "g", "Go to a time", ask_position),
        Action("slower", "{", "Play slower", partial(change_speed, faster=False)),
        Action("faster", "}", "Play faster", partial(change_speed, faster=True)),
    ),
    needs=events.Playback,
    excuse="that key steers a recording; play one with `tuimodem replay FILE`",
)
