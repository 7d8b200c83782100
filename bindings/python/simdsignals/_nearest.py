"""Exact nearest neighbours, by scikit-learn's conventions."""
from __future__ import annotations

import math
import warnings
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _columns, _native
from ._estimator import Estimator
from ._model import METRICS
from ._native import call

# A radius search starts with room for this many rows, and multiplies that for the queries that fill it.
_FIRST_ROOM = 16
_GROWTH = 8

# A float64 holds every whole number up to here.
_EXACT_INTEGERS = 2**53


class NearestIndex(Estimator):
    """Finds the exact nearest rows, on the values as given. Equally near rows come in order of id.

    Parameters
    ----------
    n_neighbors
        How many rows `kneighbors` finds, unless it is told otherwise.
    metric
        "cosine" is 1 less the cosine. "dot" is the inner product negated, so that the greatest product comes first.
    threads
        The most threads for a fit or a batch. 0 means every core.
    """

    _kind = 2

    def __init__(
        self, n_neighbors: int = 5, *, metric: Literal["euclidean", "cosine", "dot"] = "euclidean", threads: int = 0,
    ) -> None:
        self.n_neighbors = n_neighbors
        self.metric = metric
        self.threads = threads

    def fit(self, X: ArrayLike, y: Any = None, ids: ArrayLike | None = None) -> NearestIndex:
        """Copies the rows. `y` is ignored, as in scikit-learn."""
        if self.metric not in METRICS:
            raise ValueError(f"metric must be one of {', '.join(METRICS)}, not {self.metric!r}.")
        draft = self._twin()
        return self._adopt(draft._new_model("index_build", draft._data(X, ids, reset=True), METRICS.index(self.metric)))

    def kneighbors(
        self, X: ArrayLike, n_neighbors: int | None = None, return_distance: bool = True, *,
        within: ArrayLike | None = None,
    ) -> Any:
        """The distances and the ids of each query's nearest rows, nearest first.

        `within` lists the ids that may be found. If they are too few, the places left get id -1 and distance inf.
        """
        count = self.n_neighbors if n_neighbors is None else n_neighbors
        rows = self._fitted().info().count
        if not 0 < count <= rows:
            raise ValueError(f"n_neighbors must be from 1 to the {rows} rows, not {count}.")
        found = self._search(self._rows(X), count, math.inf, within)
        return (found["distance"].copy(), found["id"].copy()) if return_distance else found["id"].copy()

    def radius_neighbors(
        self, X: ArrayLike, radius: float, *, within: ArrayLike | None = None,
    ) -> tuple[list[NDArray[Any]], list[NDArray[Any]]]:
        """For each query, the distances and the ids of all rows within the radius, nearest first.

        `within` lists the ids that may be found.
        """
        rows = max(1, self._fitted().info().count)
        queries = self._rows(X).owner
        found: dict[int, NDArray[Any]] = {}
        unfinished = np.arange(len(queries))
        room = _FIRST_ROOM
        while unfinished.size:
            batch = self._search(_native.rows(queries[unfinished]), min(room, rows), radius, within)
            found.update((query, own[np.isfinite(own["distance"])]) for query, own in zip(unfinished, batch))
            unfinished = unfinished[np.isfinite(batch["distance"][:, -1]) & (room < rows)]
            room *= _GROWTH
        return [own["distance"] for own in found.values()], [own["id"] for own in found.values()]

    def add(self, X: ArrayLike, ids: ArrayLike | None = None) -> NDArray[np.int64]:
        """Adds rows and returns their ids. An id that is in use is an error."""
        return self._insert(self._data(X, ids), replaces=False)

    def upsert(self, X: ArrayLike, ids: ArrayLike) -> None:
        """Adds rows, each in place of any row with its id."""
        self._insert(self._data(X, ids), replaces=True)

    def _numbers(self, X: Any, reset: bool) -> NDArray[Any]:
        array = super()._numbers(X, reset)
        if _columns.is_frame(X) and array.dtype.kind == "f":
            for place in np.flatnonzero(np.abs(array).max(axis=0) >= _EXACT_INTEGERS):
                series = _columns.split(X)[place]
                if series.values.dtype.kind in "iu":
                    warnings.warn(
                        f"The whole numbers of column {series.name!r} lose their last digits beside columns of "
                        "other types. Subtract a starting value from them, or make every column int64.")
        return array

    def _search(self, queries: _native.Rows, count: int, radius: float, within: ArrayLike | None) -> NDArray[Any]:
        found = np.empty((queries.count, count), _native.NEAREST_ROW)
        rest = (radius, found, found.size, self.threads)
        if within is None:
            call("index_search_batch", self._model, queries, *rest)
        else:
            allowed = _native.ids(within)
            call("index_search_batch_within", self._model, queries, allowed, allowed.size, *rest)
        return found
