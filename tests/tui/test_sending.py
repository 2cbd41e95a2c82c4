import pytest
from textual.events import Paste

from tuimodem.station import commands, events
from tuimodem.station.commands import Type


async def test_typing_shows_before_the_station_answers_and_only_once_after(screen):
    async with screen() as stage:
        await stage.pilot.press("c", "q")
        assert " cq_" in stage.text("transmit")
        assert stage.sent() == [Type("c"), Type("q")]
        await stage.post(events.Transmit(unsent="c", holder=1))
        assert " cq_" in stage.text("transmit")
        await stage.settle(events.Transmit(unsent="cq", holder=1))
        assert " cq_" in await stage.whole()


async def test_a_burst_of_keys_keeps_its_order_through_dialogs_and_fields(screen):
    async with screen() as stage:
        await stage.press("ctrl+o", *"rtty", "enter", "tab", "w", "enter")
        await stage.press("ctrl+t", "k", "backspace", "ctrl+j", "ctrl+r", "ctrl+x", "f2")
        assert stage.sent() == [
            commands.SetMode("rtty"),
            commands.SetContact("call", "w"),
            commands.StartSending(),
            Type("k"),
            Type("\b"),
            Type("\n"),
            commands.FinishSending(),
            commands.Abort(),
            commands.RunMacro(1),
        ]


async def test_sent_and_unsendable_text_stand_out(screen):
    async with screen() as stage:
        await stage.set_status(mode="rtty", options={})
        await stage.post(events.Transmit("sending", sent="gone ", unsent="waits é", holder=1))
        styles = {stage.style("transmit", text) for text in ("gone", "waits", "é")}
        assert len(styles) == 3
        assert "RTTY cannot send é" in stage.text("transmit")
        assert " TX " in stage.text("status")


async def test_a_long_over_shows_the_place_that_is_leaving(screen):
    transmit = events.Transmit("sending", sent="a " * 99 + "HERE", unsent=" b" * 900, holder=1)
    async with screen(transmit) as stage:
        assert "HERE" in stage.text("transmit")
        await stage.type("END")
        assert "END_" in stage.text("transmit")


async def test_a_paste_is_cleaned_and_has_a_limit(screen):
    async with screen() as stage:
        stage.app.post_message(Paste("one\r\ntwo\r\x1b[2J\b"))
        stage.app.post_message(Paste("x" * events.MAX_TYPED))
        await stage.press()
        assert stage.sent() == [Type("one\ntwo\n[2J")]
        assert "at most 20,000 characters" in stage.text("banner")
        await stage.press("tab")
        stage.app.post_message(Paste("x" * 100))
        await stage.press()
        assert stage.sent() == []
        assert "at most 60 characters" in stage.text("banner")


async def test_abort_reaches_the_station_from_anywhere(screen):
    async with screen(events.Transmit("sending", holder=1)) as stage:
        await stage.press("ctrl+p", "ctrl+x", "f1", "escape")
        assert stage.sent() == [commands.Abort()]
        await stage.press("escape")
        assert stage.sent() == [commands.Abort()]


async def test_stray_letters_never_key_the_radio(screen):
    async with screen() as stage:
        await stage.press("shift+tab", "i", "t", "enter")
        assert stage.sent() == []
        await stage.press("ctrl+k", "i", "ctrl+k", "t", "2", "enter")
        assert stage.sent() == [commands.SendCwId(), commands.SendCarrier(2.0)]


async def test_another_holder_is_named_and_can_be_relieved(screen):
    async with screen(events.Transmit(holder=2, holder_name="pts/7")) as stage:
        await stage.press("z", "ctrl+k", "left_shift", "T")  # as kitty reports it
        assert "held by pts/7" in stage.text("transmit")
        assert "z" not in stage.text("transmit")
        assert stage.sent()[-1] == commands.TakeTransmitter()


async def test_a_watcher_sends_nothing_and_can_still_look_around(screen):
    async with screen(role="watcher") as stage:
        await stage.press("ctrl+t", "f1", "right", "ctrl+x", "b")
        assert stage.sent() == []
        assert "WATCHING" in stage.text("status")
        assert "Heard" in await stage.whole()


async def test_macros_run_by_bank_and_click_and_are_edited_in_place(screen):
    async with screen() as stage:
        await stage.press("ctrl+n", "f3")
        await stage.click("M13")
        assert stage.sent() == [commands.RunMacro(14), commands.RunMacro(13)]
        await stage.settle()
        await stage.press("ctrl+e", "down", "enter", *"Hi", "tab", "enter", "k", "ctrl+s")
        assert stage.sent() == [commands.SaveMacro(13, "Hi", "<TX>text 13<RX>\nk")]
        await stage.settle(events.Notice("unknown tag <X>", "error"))
        assert "unknown tag <X>" in stage.text("popup")
        assert "<TX>text 13<RX>" in stage.text("popup")


async def test_an_import_names_its_file_in_full(screen, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with screen() as stage:
        await stage.press("ctrl+k", "E", *"my.mdf", "enter")
        assert stage.sent() == [commands.ImportMacros(str(tmp_path / "my.mdf"))]


@pytest.mark.parametrize("size", [(80, 24), (160, 50)])
async def test_the_log_fields(screen, size):
    async with screen(size=size) as stage:
        await stage.press("tab", "tab", *"Jo", "space")
        await stage.settle(events.Contact(name="Jo", worked_before="once"))
        await stage.press("B", "ctrl+l")
        assert stage.sent()[-2:] == [commands.SetContact("name", "Jo B"), commands.LogContact()]
        shown = stage.text("contact")
        assert all(word in shown for word in ("worked before: once", "Jo B", "Loc", "Rcvd", "Exch"))
