"""How bits turn the carrier's phase, for the modulator and the receiver alike."""

from dataclasses import dataclass

BASE_BAUD = 31.25
REGISTER_BITS = 5  # the constraint length of QPSK's convolutional code
_POLYNOMIALS = (0x17, 0x19)
_QPSK_TURNS = (-1 + 0j, -1j, 1 + 0j, 1j)  # on the upper sideband


@dataclass(frozen=True)
class Keying:
    """BPSK or QPSK. In both, a run of 0 is reversals and a run of 1 plain carrier."""

    quadrature: bool
    reverse: bool = False

    @property
    def memory_bits(self) -> int:
        """How many earlier bits a turn depends on."""
        return REGISTER_BITS - 1 if self.quadrature else 0

    @property
    def turns(self) -> tuple[complex, ...]:
        """The turn for each value of the register, whose lowest bit is the newest."""
        return tuple(self._turn(register) for register in range(1 << REGISTER_BITS))

    def _turn(self, register: int) -> complex:
        if not self.quadrature:
            return complex(1 if register & 1 else -1)
        low, high = ((register & taps).bit_count() & 1 for taps in _POLYNOMIALS)
        turn = _QPSK_TURNS[low + 2 * high]
        return turn.conjugate() if self.reverse else turn
