import numpy as np
import pytest

from tests.sdr.air import tone
from tuimodem.devices.speaker import MAX_RESERVE_S, ElasticBuffer


def play(ppm, burst_s, seconds, card_hz=11_025, rate_hz=8000):
    """A source that is `ppm` fast into a card. Gives what was played, and the lag at the end."""
    buffer, burst = ElasticBuffer(rate_hz, card_hz), round(burst_s * rate_hz)
    sound = np.repeat(0.5 + tone(100, rate_hz, 1.1 * seconds, 0.2).real[:, None], 2, 1).astype("f4")
    played, sent = np.ones((seconds * card_hz // 441, 441, 2), "f4"), 0
    for n, frames in enumerate(played):
        while sent + burst <= n * 441 / card_hz * rate_hz * (1 + ppm * 1e-6):
            buffer.put(sound[sent : sent + burst])
            sent += burst
        buffer.take(frames)
    return played[..., 0].ravel(), buffer.held_s


@pytest.mark.parametrize("ppm", [-7000, 7000])
def test_clocks_far_apart_give_neither_a_gap_nor_a_lag(ppm):
    played, lag_s = play(ppm, 0.05, seconds=180)  # unmatched, they would part by 1.3 s
    assert played[11_025:].min() > 0.25 and np.abs(np.diff(played[11_025:])).max() < 0.015
    assert lag_s < 0.45


def test_the_reserve_grows_for_a_source_that_comes_in_long_bursts():
    played, lag_s = play(0, 0.52, seconds=90)  # rtl_tcp at 250,000 samples a second
    assert played[-45 * 11_025 :].min() > 0.25
    assert lag_s < MAX_RESERVE_S
