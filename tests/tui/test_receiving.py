from tuimodem.station import commands, events

LINES = "".join(f"line {number}\n" for number in range(40))


async def test_each_kind_of_text_looks_different_with_any_colours(screen):
    for colors in (256, 16, 0):
        async with screen(colors=colors) as stage:
            await stage.receive("early ", kind="rewound")
            await stage.receive("sure AB1XZW KD9XQT ")
            await stage.receive("maybe", confidence=0.5)
            await stage.receive("ours", kind="sent")
            words = ("early", "sure", "AB1XZW", "KD9XQT", "maybe", "ours")
            assert len({stage.style("receive", word) for word in words}) == len(words)
            assert "«early sure AB1XZW KD9XQT maybe" in stage.text("receive")
            assert "»ours" in stage.text("receive")


async def test_markup_and_control_characters_stay_text(screen):
    async with screen() as stage:
        await stage.receive("73 [/b] [red]\x1b[2J\x9b1m")
        await stage.post(events.Notice("[/x]\x1b]0;title\x07"))
        whole = await stage.whole()
        assert "73 [/b] [red][2J1m" in whole
        assert "[/x]]0;title" in whole


async def test_scrolled_back_text_holds_still(screen):
    async with screen() as stage:
        await stage.receive(LINES)
        await stage.press("pageup", "pageup")
        held = stage.text("receive")
        assert "line 30" in held
        await stage.receive("more\n" * 20 + "newest")
        assert stage.text("receive") == held
        await stage.press("end")
        assert "newest" in stage.text("receive")
        assert "held" not in stage.text("receive")


async def test_search_goes_from_the_newest_match_back_and_round(screen):
    async with screen() as stage:
        await stage.receive("Needle a\n" + LINES + "needle b\n" + LINES)
        await stage.press("ctrl+f", *"NEEDLE")
        assert "2 of 2" in stage.text("popup")
        for expected in ("needle b", "Needle a", "needle b"):
            assert expected in stage.text("receive")
            await stage.press("enter")
        await stage.press("x")
        assert "not found" in stage.text("popup")
        assert stage.sent() == []


async def test_calls_are_picked_by_key_and_words_by_click(screen):
    async with screen() as stage:
        await stage.receive("kc5xjv 73\nKD9XQT de AB1XZW name Ann KD9XQT/P")
        await stage.press("ctrl+y", "ctrl+y", "ctrl+y")
        assert [c.value for c in stage.sent()] == ["AB1XZW", "KC5XJV", "AB1XZW"]
        await stage.click("kc5xjv", within=5)
        await stage.click("Ann")
        await stage.press("enter")
        picked = [commands.SetContact("call", "KC5XJV"), commands.SetContact("name", "Ann")]
        assert stage.sent() == picked


async def test_a_packet_has_its_note_and_on_request_its_bytes(screen):
    async with screen() as stage:
        await stage.receive("N0CALL>APRS:!", frame=b"\x82\xa0Hi", note="at sea", repaired=True)
        assert "at sea (repaired)" in stage.text("receive")
        assert "82 a0" not in stage.text("receive")
        await stage.press("ctrl+k", "x")
        assert "000: 82 a0 48 69" in stage.text("receive")
        assert "..Hi" in stage.text("receive")
