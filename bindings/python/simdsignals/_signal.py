"""Interpolation and level sets."""
from __future__ import annotations

import ctypes
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._columns import check_names, names_of
from ._native import Handle, call, file_name, numbers, rows

_LARGEST_INT32 = 2 ** 31 - 1


class DataSignal:
    """u(z) = the sum of L[j] exp(-gamma |z - x[j]|), where (alpha I + M) L = values. Threads may share it.

    Parameters
    ----------
    points
        A row for each point x.
    values
        A number or a row of them for each point. None means all ones, which gives a signal that outlines the points.
    alpha
        How much the signal is smoothed. At 0 it passes through the values.
    gamma
        How fast a point's influence falls with distance. None is 1 over the typical distance between the points.
    neighbors
        If given, each query is solved over this many nearest points, which suits sets too large for one solve.
    threads
        The most threads for a fit or a batch. 0 means every core.
    """

    def __init__(
        self, points: ArrayLike, values: ArrayLike | None = None, *,
        alpha: float, gamma: float | None = None, neighbors: int | None = None, threads: int = 0,
    ) -> None:
        if gamma == 0 or (neighbors is not None and not 0 < neighbors <= _LARGEST_INT32):
            raise ValueError("gamma and neighbors must be above 0, or None.")
        heights = None if values is None else numbers(values)
        table = None if heights is None else rows(heights[:, None] if heights.ndim == 1 else heights)
        self._columns = names_of(points)
        self._value_shape = () if heights is None else heights.shape[1:]
        self._threads = threads
        self._handle = Handle("signal_fit", rows(points), table, neighbors or 0, alpha, gamma or 0, threads)

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, threads: int = 0) -> DataSignal:
        """Reads a saved signal."""
        signal = object.__new__(cls)
        count = ctypes.c_size_t()
        signal._handle = Handle("signal_open", file_name(path), None, count)
        signal._columns = None
        signal._value_shape = (count.value,) if count.value > 1 else ()
        signal._threads = threads
        return signal

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a model file, which .NET, C and the command line open too."""
        call("signal_save", self._handle, file_name(path))

    def evaluate(self, points: ArrayLike) -> NDArray[np.float64]:
        """The value, or row of values, at each point."""
        view = rows(points)
        check_names(points, self._columns)
        values = np.empty((view.count, *self._value_shape))
        call("signal_evaluate_batch", self._handle, view, values, values.size, self._threads)
        return values

    def gradient(self, point: ArrayLike) -> NDArray[np.float64]:
        """For each value of a global signal, its derivatives at one point."""
        check_names(point, self._columns)
        place = numbers(point).astype(np.float64).ravel()
        slopes = np.empty((*self._value_shape, place.size))
        call("signal_gradient", self._handle, place, place.size, slopes, slopes.size)
        return slopes

    def __getstate__(self) -> dict[str, Any]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "signal"))
            return vars(self) | {"_handle": Path(folder, "signal").read_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "signal").write_bytes(state["_handle"])
            vars(self).update(state, _handle=DataSignal.open(Path(folder, "signal"))._handle)
