"""Closes the gaps that an underrun of a sound server leaves in a continuous signal.

An underrun inserts exact zeros, and often loses a few samples as well. Left in, it shifts every
later symbol and turns the carrier's phase.
"""

from collections import deque

import numpy as np

from tuimodem.arrays import Array, Audio

SHORTEST_S, LONGEST_S = 0.004, 0.25
CONTEXT_S = 0.003
LOST_S = 0.0015  # the most that is taken to be missing at a gap
EDGE = 0.02  # of full scale: a gap cuts into audio this loud, where quiet audio rounds to zero


class Splicer:
    """Audio passes at once unless it ends in zeros."""

    def __init__(self, rate_hz: float) -> None:
        self._shortest, self._longest, self._context, self._lost = (
            round(seconds * rate_hz) for seconds in (SHORTEST_S, LONGEST_S, CONTEXT_S, LOST_S)
        )
        self._before: Audio = np.zeros(self._context, np.float32)  # the latest output
        self._held: Audio = np.zeros(0, np.float32)
        self._rate_hz, self._written = rate_hz, 0
        # For the latest splices: the output sample, and all that had been taken out by then.
        self._splices: deque[tuple[int, int]] = deque([(0, 0)], maxlen=100)

    def process(self, audio: Audio) -> Audio:
        audio = np.concatenate((self._held, audio), dtype=np.float32)
        out, done, stop = [self._before], 0, len(audio)
        for start, end in self._zero_runs(audio):
            before = np.concatenate((*out[-3:], audio[done:start]))[-self._context :]
            if end - start > self._longest or np.abs(before[-self._lost :]).max() < EDGE:
                continue
            if end + self._context > len(audio):  # it cannot be judged yet
                stop = start
                break
            if end - start >= self._shortest:
                bridge = _bridge(before, audio[end : end + self._context], self._lost)
                out += [audio[done:start], bridge]
                position = self._written + sum(map(len, out[1:]))
                self._splices.append((position, self._splices[-1][1] + end - start - len(bridge)))
                done = end
        joined = np.concatenate((*out, audio[done:stop]))
        self._before, self._held = joined[-self._context :], audio[stop:]
        self._written += len(joined) - self._context
        return joined[self._context :]

    def flush(self) -> Audio:
        return self._held

    def input_s(self, output_s: float) -> float:
        """Where a recent moment of the output stood in the input."""
        passed = (
            n for position, n in reversed(self._splices) if position <= output_s * self._rate_hz
        )
        return output_s + next(passed, self._splices[0][1]) / self._rate_hz

    def _zero_runs(self, audio: Audio) -> list[list[int]]:
        """Those that are long enough, or may yet become so."""
        edges = np.flatnonzero(np.diff(audio == 0, prepend=False, append=False)).reshape(-1, 2)
        wanted = (edges[:, 1] - edges[:, 0] >= self._shortest) | (edges[:, 1] == len(audio))
        return list(edges[wanted].tolist())


def _bridge(before: Audio, after: Audio, most: int) -> Audio:
    """The carrier of `before`, continued until it is in phase with `after`."""
    x = before.astype(np.float64)
    # A tone obeys x[n+1] + x[n-1] = 2 cos(w) x[n].
    twice_cos = np.clip(x[1:-1] @ (x[2:] + x[:-2]) / (x[1:-1] @ x[1:-1] + 1e-20), -2, 2)
    tone = list(x[-2:])
    for _ in range(2 * most):
        tone.append(twice_cos * tone[-1] - tone[-2])
    ahead: Array = np.array(tone[2:], np.float32)
    return ahead[: np.correlate(ahead, after[: most // 2])[: most + 1].argmax()]
