"""A broadcast station made wholly by GNU Radio, as an outside check on `--mode rds`.

    /usr/bin/python3 benchmarks/gr_rds.py station.cf32      needs Debian's gr-rds
    tuimodem decode station.cf32 --rate 380k --mode rds

The copy should be PI D393, PTY 14, PS RADIO 73, RT Concert at eight, and the time of the run.
"""

import math
import sys

import rds
from gnuradio import analog, blocks, digital, filter, gr

RATE = 380_000
PER_HALF_BIT = 160  # samples, at 2375 half bits a second
SECONDS = 20


def tone(freq_hz, amplitude):
    return analog.sig_source_f(RATE, analog.GR_SIN_WAVE, freq_hz, amplitude)


def transmit(path):
    graph, subcarrier, multiplex = gr.top_block(), blocks.multiply_ff(), blocks.add_ff()
    pulse = filter.firdes.root_raised_cosine(PER_HALF_BIT, RATE, 2375, 1, 11 * PER_HALF_BIT)
    graph.connect(
        rds.encoder(0, 14, True, "RADIO 73", 98.5e6, False, False, 13, 3, 147, "Concert at eight"),
        digital.diff_encoder_bb(2),
        digital.chunks_to_symbols_bf([-1, 1, 1, -1], 2),
        filter.interp_fir_filter_fff(PER_HALF_BIT, pulse),
        subcarrier,
        multiplex,
        analog.frequency_modulator_fc(2 * math.pi * 75_000 / RATE),
        blocks.head(gr.sizeof_gr_complex, SECONDS * RATE),
        blocks.file_sink(gr.sizeof_gr_complex, path),
    )
    graph.connect(tone(57_000, 0.03), (subcarrier, 1))
    graph.connect(tone(19_000, 0.09), (multiplex, 1))
    graph.connect(tone(1000, 0.8), (multiplex, 2))
    graph.run()


if __name__ == "__main__":
    transmit(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
