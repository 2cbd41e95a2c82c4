"""Sound cards, recordings, SDRs, PTT and rigs, each behind a small protocol."""
