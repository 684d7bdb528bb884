"""Results at NumPy arrays. NumPy is imported only when one is given."""

import contextlib
import warnings
from collections.abc import Sequence
from typing import Any

from . import _native


def is_array(value: object) -> bool:
    """Whether this is an array, or a column of a table, with at least one axis."""
    return hasattr(value, "__array__") and getattr(value, "ndim", 0) > 0


def values(answer: _native.Answer, coordinates: Sequence[Any]) -> Any:
    """An array in the shape that the coordinates broadcast to. It is real if they and all the values are."""
    import numpy

    arrays = numpy.broadcast_arrays(*map(numpy.asarray, coordinates))
    data, note = answer.tabulate([array.astype(complex).tobytes() for array in arrays])
    if note:
        warnings.warn(note, RuntimeWarning, stacklevel=3)
    found = numpy.frombuffer(data, complex).reshape(arrays[0].shape)
    return found if any(map(numpy.iscomplexobj, arrays)) or found.imag.any() else found.real.copy()


def array(result: Any, dtype: Any) -> Any:
    """A result as an array: of doubles if it is made of numbers, and else of objects."""
    import numpy

    if result._has_item(0):
        return numpy.array([array(item, dtype)[()] for item in result], dtype)
    if dtype is None or numpy.dtype(dtype).kind in "fc":
        with contextlib.suppress(TypeError):
            value = complex(result)
            return numpy.array(value if value.imag else value.real, dtype)
    held = numpy.empty((), object)
    held[()] = result
    return held if dtype is None else held.astype(dtype)
