"""Interpolation and level sets."""
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Handle, call, numbers, rows


class DataSignal:
    """u(z) = the sum of L[j] exp(-gamma |z - x[j]|), where (alpha I + M) L = values. Threads may share it.

    `points` has a row for each point. `values` has a number or a row for each, or is None for all ones: the data set's
    own signal. At alpha 0 the signal passes through the values. With `neighbors`, each query is solved over that many
    nearest points, which suits sets too large for one solve.
    """

    def __init__(self, points: ArrayLike, values: ArrayLike | None = None, *, alpha: float, gamma: float | None = None,
                 neighbors: int | None = None, threads: int = 0) -> None:
        if gamma == 0 or (neighbors is not None and not 0 < neighbors < 2 ** 31):
            raise ValueError("gamma and neighbors must be above 0, or None.")
        heights = None if values is None else numbers(values)
        table = None if heights is None else rows(heights[:, None] if heights.ndim == 1 else heights)
        self._value_shape = () if heights is None else heights.shape[1:]
        self._threads = threads
        self._handle = Handle("signal_fit", rows(points), table, neighbors or 0, alpha, gamma or 0, threads)

    def evaluate(self, points: ArrayLike) -> NDArray[np.float64]:
        """The value, or row of values, at each point."""
        view = rows(points)
        values = np.empty((view.count, *self._value_shape))
        call("signal_evaluate_batch", self._handle, view, values, values.size, self._threads)
        return values

    def gradient(self, point: ArrayLike) -> NDArray[np.float64]:
        """For each value of a global signal, its derivatives at one point."""
        place = np.asarray(point, np.float64).ravel()
        slopes = np.empty((*self._value_shape, place.size))
        call("signal_gradient", self._handle, place, place.size, slopes, slopes.size)
        return slopes
