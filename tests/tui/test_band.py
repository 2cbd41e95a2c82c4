"""The waterfall, the scopes and the band list."""

import pytest

from tuimodem.station import commands, events
from tuimodem.tui.drawing.axis import Axis, Viewport
from tuimodem.tui.terminal import SSH

BIN_HZ = 4000 / 1024


def rows(count, *peaks_hz):
    levels = bytearray([6]) * 1024
    for freq_hz in peaks_hz:
        levels[round(freq_hz / BIN_HZ)] = 70
    return [events.WaterfallRow(bytes(levels), 0.0, BIN_HZ)] * count


def signal(number, freq_hz, call="", alert=""):
    return events.Signal(number, freq_hz, 60, "bpsk31", {}, 7, call, "pse k", True, alert)


def scopes(**points):
    blank = {"vector": b"", "eye": [], "sync": b"", "trace": b"", "input": b""}
    readings = {"level_dbfs": -20.0, "clipping": False} | blank | points
    return events.Scopes(1500, -6.0, 80, True, {"imd_db": -27.0}, **readings)


def test_a_signal_narrower_than_a_cell_is_never_lost():
    axis = Axis(0, 4000, 80)
    for freq_hz in range(10, 3990, 37):
        pooled = axis.pool(rows(1, freq_hz)[0].levels, 0, BIN_HZ)
        assert pooled.count(70) == 1
        assert abs(axis.freq_hz(pooled.index(70)) - freq_hz) <= (axis.cell_hz + BIN_HZ) / 2


def test_a_zoomed_view_holds_still_until_the_tuning_nears_its_edge():
    viewport = Viewport()
    viewport.zoom_by(4, 1024)
    spans = [viewport.axis(0, 4000, tuned_hz, 80)[:2] for tuned_hz in (1500, 1800, 1990, 3990)]
    assert spans == [(1000, 2000), (1000, 2000), (1490, 2490), (3000, 4000)]


async def test_the_waterfall_scrolls_under_its_scale_and_a_click_tunes(screen):
    async with screen(*rows(40), *rows(4, 1500, 2200), colors=0) as stage:
        newest, *older = stage.text("waterfall").split("\n")
        assert newest.count("█") == 2
        assert newest.index("█") == stage.text("scale").index("▼")
        assert not "".join(older).strip()
        await stage.pilot.click("#waterfall", offset=(newest.rindex("█"), 0))
        (tune,) = stage.sent()
        assert abs(tune.freq_hz - 2200) < tune.snap_hz < 150
        assert stage.app.desk.focus == "transmit"


async def test_under_ssh_a_new_line_changes_two_rows_only(screen):
    async with screen(*rows(200, 700), colors=0, pace=SSH, size=(120, 40)) as stage:
        for _ in range(12):
            before = stage.text("waterfall").split("\n")
            await stage.post(*rows(2 * SSH.rows_per_step, 700))
            after = stage.text("waterfall").split("\n")
            assert sum(a != b for a, b in zip(before, after, strict=True)) == 2


async def test_quick_steps_add_up_and_other_keys_tune_too(screen):
    async with screen(*rows(4)) as stage:
        await stage.press("right", "right", "shift+left", "down", "ctrl+k", "f", *"1.2k", "enter")
        await stage.press("shift+tab", "]", "]", "a", "+")
        assert stage.sent() == [
            *map(commands.Tune, (1510, 1520, 1519)),
            commands.Seek(1),
            commands.Tune(1200),
            *map(commands.SetSquelch, (35, 40)),
            commands.SetOption("afc", False),
        ]
        assert "×2" in stage.text("scale")


async def test_the_band_list_keeps_its_selection_and_tunes(screen):
    band = events.Band([signal(1, 700, "AB1XZW"), signal(2, 2200, "KC5XJV")], [])
    async with screen(band, *rows(4)) as stage:
        assert stage.text("band").split("\n")[1].split()[1:6] == [
            "700", "BPSK31", "+7", "AB1XZW", "pse",
        ]  # fmt: skip
        await stage.click("AB1XZW")
        await stage.click("▾KC5XJV", within=3)
        await stage.press("ctrl+k", "b", "down")
        await stage.post(events.Band([signal(3, 500), *band.signals], []))
        await stage.press("enter")
        assert stage.sent() == [*map(commands.TuneSignal, (1, 2, 2))]


async def test_the_heard_list_gives_the_rf_frequency(screen):
    heard = events.Heard("AB1XZW", "cw", 700, 14_025_700, 3600, -4, 2)
    async with screen(events.Band([], [heard]), size=(160, 50)) as stage:
        words = stage.text("heard").split("\n")[1].split()
        assert words[1:7] == ["01:00", "AB1XZW", "14025.700", "CW", "-4", "dB"]


@pytest.mark.parametrize("wanted", [True, False])
async def test_the_bell_rings_once_for_each_alert(screen, wanted):
    setting = events.Setting("screen.bell", wanted, "", [], [])
    async with screen(events.Settings([setting], "", False)) as stage:
        rung = []
        stage.app.bell = lambda: rung.append(True)
        for alert in ("", "cq", "cq", "me"):
            await stage.post(events.Band([signal(1, 700, alert=alert)], []))
        assert len(rung) == 2 * wanted


async def test_every_scope_draws_its_own_data_in_the_shared_panel(screen):
    high = bytes([100] * 16)
    data = {"vector": high, "eye": [high], "sync": high, "trace": high, "input": high}
    async with screen() as stage:
        for name, points in data.items():
            await stage.post(scopes(**{other: p for other, p in data.items() if other != name}))
            without = stage.text("scope").split("\n")
            await stage.post(scopes(**{name: points}))
            title, top, *_ = stage.text("scope").split("\n")
            assert name.capitalize() in title
            assert top != without[1]
            await stage.press("ctrl+k", "s")


async def test_readings_and_a_passing_clip_are_shown(screen):
    async with screen(scopes(clipping=True), scopes(), size=(160, 50)) as stage:
        assert all(text in stage.text("status") for text in ("S/N  -6", "IMD -27", "CLIP"))
