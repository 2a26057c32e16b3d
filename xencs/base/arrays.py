"""Short names for the NumPy array types in signatures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

# numpy.typing would say the same, but is slow to import.
Floats = np.ndarray[Any, np.dtype[np.floating[Any]]]
Ints = np.ndarray[Any, np.dtype[np.signedinteger[Any]]]
Bools = np.ndarray[Any, np.dtype[np.bool_]]
Array = np.ndarray[Any, np.dtype[Any]]
Columns = Mapping[str, Array]


def is_silent(samples: Floats) -> bool:
    """A glance at a few is nearly always enough to tell that they are not."""
    return not (samples[::1024].any() or samples.any())
