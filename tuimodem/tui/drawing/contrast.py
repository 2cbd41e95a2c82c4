"""Chooses the waterfall's colours so that noise is dark and signals fill the scale."""

from collections.abc import Sequence

from tuimodem.station.events import WATERFALL_DB_PER_STEP, WaterfallRow
from tuimodem.tui.drawing.axis import Axis

MAX_FLOOR_DB = 8.0  # so that a signal that fills a zoomed view is not taken for the noise
MIN_RANGE_DB = 22.0
HEADROOM_DB = 3.0
WEAK_DB = 6.0
SETTLING = 0.12  # the share of a change that is followed at each step


def pooled_db(rows: Sequence[WaterfallRow], axis: Axis) -> list[float]:
    """Each column's height over the noise, averaged through `rows`."""
    scale = WATERFALL_DB_PER_STEP / max(len(rows), 1)
    pooled = [axis.pool(row.levels, row.low_hz, row.bin_hz) for row in rows] or [[0] * axis.width]
    return [scale * sum(column) for column in zip(*pooled, strict=True)]


class Contrast:
    """Pooling by maximum lifts the noise by more the wider a cell is, so it is measured here."""

    def __init__(self) -> None:
        self.floor_db = 0.0
        self.range_db = 0.0

    def heights(self, levels_db: Sequence[float], margin_db: float) -> list[float]:
        """From 0, at `margin_db` over the noise, to 1 for the strongest."""
        ordered = sorted(levels_db)
        floor_db = min(ordered[len(ordered) * 2 // 5], MAX_FLOOR_DB)
        range_db = max(ordered[-1] + HEADROOM_DB - floor_db - margin_db, MIN_RANGE_DB)
        share = SETTLING if self.range_db else 1.0
        self.floor_db += share * (floor_db - self.floor_db)
        self.range_db += share * (range_db - self.range_db)
        base_db = self.floor_db + margin_db
        return [self._height(db - base_db) if db > base_db else 0.0 for db in levels_db]

    def _height(self, db: float) -> float:
        """The first few decibels keep their colours, so a strong signal hides no weak one."""
        return min(max(db / self.range_db, min(db, WEAK_DB) / MIN_RANGE_DB), 1.0)
