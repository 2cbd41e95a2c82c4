"""The letters that a hypothesis has read and that are not yet printed, oldest first."""

from tuimodem.dsp.jit import kernel
from tuimodem.modes.cw.fist import unit
from tuimodem.modes.cw.hypothesis import PENDING, Hypothesis

SAME_DOTS = 1.5  # two letters that end within this many dots of each other are at the same place


@kernel
def drop_letters(h: Hypothesis, until: int) -> None:
    """Forget the letters that ended by tick `until`."""
    kept = 0
    for i in range(h.count):
        if h.ends[i] > until:
            h.ends[kept], h.codes[kept] = h.ends[i], h.codes[i]
            h.dots[kept] = h.dots[i]
            h.chances[kept], h.qualities[kept] = h.chances[i], h.qualities[i]
            kept += 1
    h.count = kept
    h.lead = 1  # whatever was in doubt about the forgotten letters no longer counts
    for i in range(kept):
        h.lead = min(h.lead, h.chances[i])


@kernel
def add_letter(h: Hypothesis, now: int, quality: float) -> None:
    """The letter at `h.node` has ended. Its station's earlier letters share in its quality."""
    if h.count == PENDING:
        drop_letters(h, h.ends[0])
    i = h.count
    h.ends[i], h.codes[i] = now, -h.node if h.spaced else h.node
    h.chances[i], h.qualities[i] = 1, quality
    h.dots[i] = unit(h)
    h.count += 1
    h.own = min(h.own + 1, h.count)
    for i in range(h.count - h.own, h.count):
        h.qualities[i] = max(h.qualities[i], quality)


@kernel
def support(h: Hypothesis, letter: int, other: Hypothesis) -> float:
    """The chance, according to `other`, of the letter that has this index in `h`."""
    for i in range(other.count):
        same = abs(other.codes[i]) == abs(h.codes[letter])
        if same and abs(other.ends[i] - h.ends[letter]) < SAME_DOTS * h.dots[letter]:
            return float(other.chances[i])
    return 0.0


@kernel
def _same_text(h: Hypothesis, other: Hypothesis) -> bool:
    same = h.count == other.count and h.spaced == other.spaced
    for i in range(h.count):
        same &= h.codes[i] == other.codes[i]
    return bool(same)


@kernel
def blend_letters(h: Hypothesis, other: Hypothesis, share: float) -> None:
    """`h` keeps its letters, but is less sure of those that `other` read differently."""
    h.lead = (1 - share) * h.lead + share * other.lead * _same_text(h, other)
    for i in range(h.count):
        h.chances[i] += share * (support(h, i, other) - h.chances[i])
