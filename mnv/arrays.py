"""Names for the kinds of NumPy array that MNV passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Strings = NDArray[np.str_]
Bytes = NDArray[np.uint8]
