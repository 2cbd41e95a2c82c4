"""Varicode: a code for each byte that starts and ends with 1 and never holds 00, the gap."""

import codecs

_ASCII = (
    0x2AB, 0x2DB, 0x2ED, 0x377, 0x2EB, 0x35F, 0x2EF, 0x2FD,
    0x2FF, 0x0EF, 0x01D, 0x36F, 0x2DD, 0x01F, 0x375, 0x3AB,
    0x2F7, 0x2F5, 0x3AD, 0x3AF, 0x35B, 0x36B, 0x36D, 0x357,
    0x37B, 0x37D, 0x3B7, 0x355, 0x35D, 0x3BB, 0x2FB, 0x37F,
    0x001, 0x1FF, 0x15F, 0x1F5, 0x1DB, 0x2D5, 0x2BB, 0x17F,
    0x0FB, 0x0F7, 0x16F, 0x1DF, 0x075, 0x035, 0x057, 0x1AF,
    0x0B7, 0x0BD, 0x0ED, 0x0FF, 0x177, 0x15B, 0x16B, 0x1AD,
    0x1AB, 0x1B7, 0x0F5, 0x1BD, 0x1ED, 0x055, 0x1D7, 0x2AF,
    0x2BD, 0x07D, 0x0EB, 0x0AD, 0x0B5, 0x077, 0x0DB, 0x0FD,
    0x155, 0x07F, 0x1FD, 0x17D, 0x0D7, 0x0BB, 0x0DD, 0x0AB,
    0x0D5, 0x1DD, 0x0AF, 0x06F, 0x06D, 0x157, 0x1B5, 0x15D,
    0x175, 0x17B, 0x2AD, 0x1F7, 0x1EF, 0x1FB, 0x2BF, 0x16D,
    0x2DF, 0x00B, 0x05F, 0x02F, 0x02D, 0x003, 0x03D, 0x05B,
    0x02B, 0x00D, 0x1EB, 0x0BF, 0x01B, 0x03B, 0x00F, 0x007,
    0x03F, 0x1BF, 0x015, 0x017, 0x005, 0x037, 0x07B, 0x06B,
    0x0DF, 0x05D, 0x1D5, 0x2B7, 0x1BB, 0x2B5, 0x2D7, 0x3B5,
)  # fmt: skip
# The bytes from 128 up take the codes that ASCII left over, in rising order.
_SPARE = (code for code in range(1, 1 << 12, 2) if "00" not in f"{code:b}" and code not in _ASCII)

CODES = tuple(f"{code:b}" for code in (*_ASCII, *_SPARE))[:256]
GAP = "00"


def encode(character: str) -> str:
    """The bits of one character, gaps included."""
    data = b"\r\n" if character == "\n" else character.encode()
    return "".join(CODES[byte] + GAP for byte in data)


class TextDecoder:
    """Turns bytes into text: UTF-8 where it is valid, else CP1252. CR, LF and CR LF end a line."""

    def __init__(self) -> None:
        self.pending = b""  # the start of a UTF-8 sequence
        self._after_cr = False

    def push(self, byte: int) -> str:
        after_cr, self._after_cr = self._after_cr, byte == ord("\r")
        if after_cr and byte == ord("\n"):
            return ""
        data, text = self.pending + bytes([byte]), ""
        while True:
            try:
                valid, used = codecs.utf_8_decode(data, "strict", False)
            except UnicodeDecodeError:
                text, data = text + data[:1].decode("cp1252", "ignore"), data[1:]
            else:
                self.pending = data[used:]
                return (text + valid).replace("\r", "\n")

    def flush(self) -> str:
        """Give up waiting for the rest of a sequence."""
        data, self.pending = self.pending, b""
        return data.decode("cp1252", "ignore")
