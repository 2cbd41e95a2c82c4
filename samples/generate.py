"""Makes the recordings in this folder with tuimodem's own modulators and channel simulator."""

from pathlib import Path

import soundfile

import tuimodem
from tuimodem.dsp.channel import GOOD, STEADY, impair

CQ = "CQ CQ de KD9XQT KD9XQT pse k"
SAMPLES = (  # mode, text, audio frequency, SNR in 2500 Hz, path
    ("bpsk31", CQ, 1000, -8, STEADY),
    ("qpsk31", "KD9XQT de AB1XZW grüße, 73 k", 1200, -3, GOOD),
    ("rtty", "RYRY CQ TEST KC5XJV KC5XJV 599 017", 1500, 0, STEADY),
    ("cw", "CQ CQ DE KF4XRB KF4XRB K", 700, -2, STEADY),
    ("packet1200", "KM4XPK-7>APRS,WIDE1-1:!3518.20N/08232.10W>On the road", None, 15, STEADY),
)

for mode, text, freq_hz, snr_db, path in SAMPLES:
    clean = tuimodem.encode(text, 8000, mode, freq_hz)
    heard = impair(clean, 8000, snr_db, path, seed=1, key_down=mode == "cw", margin_s=1)
    file = Path(__file__).with_name(f"{mode}.flac")
    soundfile.write(file, heard, 8000, "PCM_S8")
    file.with_suffix(".txt").write_text(text + "\n")
