"""One account of everything heard so far: who is sending, over what path, and what they sent.

The search keeps a few dozen. Time is counted in ticks, one for each sample.
"""

from typing import Any, TypeAlias

import numpy as np

TICK_HZ = 200.0
TIMES = 6  # the length of `timing`
PENDING = 16  # letters that can wait for a decision
DOWN, WITHIN, BETWEEN = range(3)  # the key is down, up within a letter, or up between letters

HYPOTHESIS = np.dtype(
    [
        ("weight", "f8"),  # its probability
        ("grace", "f8"),  # a new station is spared pruning as if it were this much heavier
        # The discrete state. Hypotheses that differ here are never merged.
        ("key", "i2"),
        ("node", "i2"),  # in the Morse tree
        ("fist", "i2"),
        ("path", "i2"),
        # The Kalman filter of fist.py.
        ("timing", "f8", (TIMES,)),
        ("timing_cov", "f8", (TIMES, TIMES)),
        # The Kalman filter of path.py.
        ("gain", "c16"),
        ("slope", "c16"),
        ("gain_var", "f8"),
        ("cross_var", "f8"),
        ("slope_var", "f8"),
        ("power", "f8"),  # the mean of |gain|^2
        # Running sums for quality.py.
        ("evidence", "f8"),  # log likelihood of the marks, against noise
        ("rhythm", "f8"),  # log likelihood of the timing as Morse, against random keying
        ("misfit", "f8"),  # the power left unexplained, over the noise
        ("ticks", "f8"),  # how many went into `misfit`
        ("edges", "f8"),  # how many went into the others
        # The text of transcript.py.
        ("spaced", "?"),  # a word gap came before the letter being sent
        ("lead", "f8"),  # the share of the weight that has just this text
        ("count", "i2"),
        ("own", "i2"),  # how many of the last letters the present station sent
        ("ends", "i8", (PENDING,)),  # the tick at which each letter's last element ended
        ("dots", "f4", (PENDING,)),  # the length of a dot at that time
        ("codes", "i2", (PENDING,)),  # its node; negative if a word gap came before it
        ("chances", "f4", (PENDING,)),  # the share of the merged hypotheses that had it too
        ("qualities", "f4", (PENDING,)),
    ],
    align=True,
)

Hypothesis: TypeAlias = Any  # a record of type HYPOTHESIS
