"""What really reaches the sound card."""

import contextlib
import gc
import threading
import time

import numpy as np
import pytest

from tests.support.programs import wait_for
from tests.support.signals import hear, text_of
from tuimodem.devices.output import NullOutput
from tuimodem.modes.table import find_mode
from tuimodem.station.board import Board
from tuimodem.station.files.config import Config
from tuimodem.station.transmit.keyer import Keyer
from tuimodem.station.transmit.sender import Channel, Request, Sender


class Bench(NullOutput):
    """A keyer whose output is kept. It plays `speed` times faster than a card."""

    def __init__(self, mode, speed=1):
        super().__init__(8000)
        self.blocks, self.busy, self._speed = [], threading.Event(), speed
        self.config, board = Config(), Board()
        self.config.override({"station.call": "N0CALL"})
        self.channel = Channel(find_mode(mode), find_mode(mode).settle(), 1000)
        self.sender, self.events = Sender(board, -6), []
        board.subscribers.append(self.events.append)
        self.keyer = Keyer(
            board, self.config, self.sender, lambda: self.channel, self.busy.is_set,
            lambda: self, lambda: "none",
        )  # fmt: skip
        self.keyer.start()

    def write(self, audio):
        self.blocks.append(audio)
        super().write(audio)
        self._ends_at -= len(audio) / 8000 * (1 - 1 / self._speed)

    def audio(self):
        with contextlib.closing(self.keyer):
            wait_for(lambda: not self.sender.active, "the over to end")
        return np.concatenate(self.blocks)


def splatter_db(audio):
    """The worst 32 ms of what lies over 600 Hz from the signal, against the signal's peak."""
    frames = np.lib.stride_tricks.sliding_window_view(np.pad(audio, 256), 256)[::32]
    power = np.abs(np.fft.rfft(frames * np.kaiser(256, 12))) ** 2
    far = np.abs(np.fft.rfftfreq(256, 1 / 8000) - 1000) > 600
    return 10 * np.log10(power[:, far].max() / power.max())


@pytest.mark.parametrize("mode", ["bpsk31", "qpsk63", "rtty", "cw"])
def test_no_click_on_a_change_of_drive_or_on_abort(mode):
    bench = Bench(mode, speed=4)
    bench.sender.type("0" * 100, bench.channel)
    bench.sender.start(Request())
    wait_for(lambda: len(bench.blocks) > 15, "some audio")
    bench.sender.announce(drive_db=-12)
    wait_for(lambda: len(bench.blocks) > 30, "more audio")
    bench.sender.abort()
    audio = bench.audio()
    assert np.abs(audio).max() == pytest.approx(0.5, abs=0.02)
    assert np.abs(audio[-800:]).max() < 0.26
    assert splatter_db(audio) < -55


def test_no_full_garbage_collection_stalls_an_over():
    def full_collections_caused():
        before = gc.get_stats()[2]["collections"]
        survivors = [[] for _ in range(2 * len(gc.get_objects()))]  # as a compiler's are
        del survivors
        return gc.get_stats()[2]["collections"] - before

    bench = Bench("bpsk31")
    bench.sender.start(Request())
    wait_for(lambda: bench.blocks, "some audio")
    during = full_collections_caused()
    bench.sender.abort()
    bench.audio()
    assert during == 0 < full_collections_caused()


def test_a_torn_over_is_reported():
    bench = Bench("bpsk250", speed=4)
    bench.torn = True
    bench.sender.start(Request(finishing=True))
    bench.audio()
    assert any("gap in its audio" in getattr(event, "text", "") for event in bench.events)


def test_carrier_text_and_morse_id_in_one_keying():
    bench = Bench("bpsk63", speed=20)
    bench.sender.type("hello there", bench.channel)
    bench.sender.start(Request(carrier_s=1, cw_id=True, finishing=True))
    audio = bench.audio()
    assert np.abs(np.fft.rfft(audio[:8000])).argmax() == 1000
    assert "hello there" in text_of(hear("bpsk63", audio))
    assert "N0CALL" in text_of(hear("cw", audio))
    assert splatter_db(audio) < -55


def test_a_frame_waits_for_a_clear_channel():
    bench = Bench("packet1200", speed=4)
    frame = bench.channel.mode.frame_from_line("N0CALL>APRS,WIDE1-1:>hello")
    bench.config.override({"packet.persistence": 1})
    bench.busy.set()
    bench.sender.send_frame(frame, None, bench.channel)
    time.sleep(0.5)
    assert bench.blocks == []
    bench.busy.clear()
    assert [copy.frame for copy in hear("packet1200", bench.audio())] == [frame]
