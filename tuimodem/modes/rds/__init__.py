"""RDS: the data on the 57 kHz subcarrier of an FM broadcast (IEC 62106)."""
