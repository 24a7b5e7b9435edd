"""Array helpers for laying out the kernel's records."""

import math
from typing import Any

import numpy as np

CACHE_LINE = 64  # bytes


def aligned_zeros(shape: int | tuple[int, ...], dtype: Any = float) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(shape)


def records(dtype: np.dtype, shape: int | tuple[int, ...], **fields: Any) -> np.ndarray:
    """Records with these fields; any other is zero."""
    result = np.zeros(shape, dtype)
    for name, values in fields.items():
        result[name] = values
    return result


def distinct(*keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct rows of `keys`, in order: each row's number, and one row of each."""
    order = np.lexsort(keys[::-1])
    starts = np.zeros(len(order), dtype=bool)
    starts[:1] = True
    for key in keys:
        ordered = key[order]
        starts[1:] |= ordered[1:] != ordered[:-1]
    numbers = np.empty(len(order), dtype=np.int64)
    numbers[order] = np.cumsum(starts) - 1
    return numbers, order[starts]


def spans(owners: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """Where each owner's items start and end, given the items' sorted owners."""
    bounds = np.searchsorted(owners, np.arange(count + 1))
    return bounds[:-1], bounds[1:]
