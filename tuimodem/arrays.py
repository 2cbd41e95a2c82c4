"""Names for the arrays that pass between layers. Importing them does not load numpy."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Audio: TypeAlias = "NDArray[np.float32]"  # real samples; full scale is 1
Baseband: TypeAlias = "NDArray[np.complex64]"  # I/Q samples
Array: TypeAlias = "NDArray[Any]"
