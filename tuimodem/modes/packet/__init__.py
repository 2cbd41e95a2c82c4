"""AX.25 packet radio over HDLC at 300, 1200 and 9600 Bd, with APRS in plain words."""
