"""Scoring on a Dask cluster. Dask places the work, and does it again if a worker is lost.

A partition or shard may be the data itself, a future, or a `dask.delayed` that loads it. Only the last can be loaded
again after a loss, so prefer it. Any of them may be empty, as after a filter.
"""
import functools
import os
import threading
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from dask.delayed import Delayed, delayed
from dask.sizeof import sizeof
from distributed import Client, Future
from numpy.typing import NDArray

from ._classifier import SignalClassifier
from ._columns import is_pandas
from ._model import Model
from ._native import file_name
from ._nearest import NearestIndex
from ._regressor import SignalRegressor

__all__ = ["ShardedClassifier", "ShardedIndex", "ShardedRegressor", "predict_partitions"]

# How many model files a worker keeps open.
_OPEN_MODELS = 4

_opening = threading.Lock()

_Predictor = SignalClassifier | SignalRegressor


def predict_partitions(client: Client, model_path: str | os.PathLike[str], partitions: Iterable[Any]) -> list[Future]:
    """For many queries: a future of each partition's answers. Each worker opens the file once; all must see it."""
    path = os.path.abspath(model_path)
    return [client.submit(_predict_from_file, path, _as_future(client, rows), pure=False) for rows in partitions]


class _ShardedPredictor:
    """For too many rows: each shard, a pair (X, y), stays on a worker.

    `template` is a local-mode model fitted on a sample of the rows; it fixes the pipeline for all shards.
    The answers are those of `template.fit_alike` on all the shards' rows in order.
    """

    def __init__(self, client: Client, template: _Predictor, shards: Iterable[Any]) -> None:
        self._client = client
        self._template = _as_future(client, template)
        self._shards = [self._submit(_fit_shard, self._template, _as_future(client, shard)) for shard in shards]
        if not self._shards:
            raise ValueError("There are no shards.")

    def predict_partitions(self, partitions: Iterable[Any]) -> list[Future]:
        """A future of each partition's answers. Only the partition's nearest rows leave a shard."""
        futures = []
        for partition in partitions:
            queries = _as_future(self._client, partition)
            nearest = [self._submit(_nearest_rows, shard, queries) for shard in self._shards]
            futures.append(self._submit(_predict_from_union, self._template, nearest, queries))
        return futures

    def _submit(self, *call: Any) -> Future:
        return self._client.submit(*call, pure=False)


class ShardedClassifier(_ShardedPredictor):
    """Shards of a classifier, under either rule. The answers are those of `template.fit_alike` on all their rows."""


class ShardedRegressor(_ShardedPredictor):
    """Shards of a regressor. The answers are those of `template.fit_alike` on all their rows."""


class ShardedIndex:
    """Exact nearest rows over shards, each a pair (X, ids) that stays on a worker. Ids must differ across shards."""

    def __init__(self, client: Client, shards: Iterable[Any], metric: Any = "euclidean") -> None:
        self._client = client
        self._shards = [client.submit(_index_shard, _as_future(client, shard), metric, pure=False) for shard in shards]
        if not self._shards:
            raise ValueError("There are no shards.")

    def kneighbors_partitions(self, partitions: Iterable[Any], n_neighbors: int) -> list[Future]:
        """A future of each partition's distances and ids, nearest first."""
        futures = []
        for partition in partitions:
            queries = _as_future(self._client, partition)
            found = [self._client.submit(_search, shard, queries, n_neighbors, pure=False) for shard in self._shards]
            futures.append(self._client.submit(_merge_nearest, found, queries, n_neighbors, pure=False))
        return futures


class _Shard(NamedTuple):
    model: _Predictor
    rows: Any  # An array, or a pandas frame, which keeps its column names.
    labels: NDArray[Any]


# So that Dask brings queries to a shard, and not the shard to them. It holds its rows twice: raw, and in the model.
sizeof.register(_Shard, lambda shard: 2 * sizeof(shard.rows))
sizeof.register(NearestIndex, lambda index: 4 * index.n_features_in_ * index._fitted().info().count)


def _as_future(client: Client, data: Any) -> Any:
    """Data in the task graph outlives any worker, which scattered data would not."""
    if isinstance(data, Future):
        return data
    return client.compute(data if isinstance(data, Delayed) else delayed(data, traverse=False))


@functools.lru_cache(maxsize=_OPEN_MODELS)
def _open_once(path: str, identity: tuple[int, int]) -> _Predictor:
    is_regressor = Model("model_open", file_name(path), 0).info().kind == SignalRegressor._kind
    return SignalRegressor.open(path, threads=1) if is_regressor else SignalClassifier.open(path, threads=1)


def _predict_from_file(path: str, queries: Any) -> NDArray[Any]:
    status = os.stat(path)
    with _opening:
        model = _open_once(path, (status.st_ino, status.st_mtime_ns))
    return _predict(model, queries)


def _predict(model: _Predictor, queries: Any) -> NDArray[Any]:
    if len(queries):
        return np.asarray(model.predict(queries))
    if isinstance(model, SignalClassifier):
        return model.classes_[:0]
    count = model._fitted().info().value_count
    return np.empty((0, count) if count > 1 else 0)


def _fit_shard(template: _Predictor, shard: tuple[Any, Any]) -> _Shard | None:
    rows, labels = shard
    if len(rows) == 0 and len(labels) == 0:
        return None
    model = template.fit_alike(rows, labels).set_params(threads=1)
    return _Shard(model, rows if is_pandas(rows) else np.asarray(rows), np.asarray(labels))


def _nearest_rows(shard: _Shard | None, queries: Any) -> tuple[Any, NDArray[Any]] | None:
    if shard is None or len(queries) == 0:
        return None
    ids = shard.model.find_nearest(queries)
    return shard.rows.take(ids, axis=0), shard.labels[ids]


def _predict_from_union(
    template: _Predictor, nearest: list[tuple[Any, NDArray[Any]] | None], queries: Any,
) -> NDArray[Any]:
    if len(queries) == 0:
        return _predict(template, queries)
    found = [part for part in nearest if part is not None]
    if not found:
        raise ValueError("Every shard is empty.")

    # The rows keep their order, so ties fall as they would on one machine.
    rows, labels = zip(*found)
    union = template.fit_alike(_concatenate(rows), np.concatenate(labels)).set_params(threads=1)
    return _predict(union, queries)


def _index_shard(shard: tuple[Any, Any], metric: Any) -> NearestIndex | None:
    rows, ids = shard
    return NearestIndex(metric=metric, threads=1).fit(rows, ids=ids) if len(rows) else None


def _search(index: NearestIndex | None, queries: Any, count: int) -> Any:
    if index is None or len(queries) == 0:
        return None
    return index.kneighbors(queries, min(count, index._fitted().info().count))


def _merge_nearest(found: list[Any], queries: Any, count: int) -> tuple[NDArray[Any], NDArray[Any]]:
    if len(queries) == 0:
        return np.empty((0, count)), np.empty((0, count), np.int64)
    parts = [part for part in found if part is not None]
    if sum(ids.shape[1] for _, ids in parts) < count:
        raise ValueError(f"The shards hold fewer than {count} rows.")
    distances, ids = (np.hstack(columns) for columns in zip(*parts))
    order = np.lexsort((ids, distances))[:, :count]
    return np.take_along_axis(distances, order, 1), np.take_along_axis(ids, order, 1)


def _concatenate(parts: Sequence[Any]) -> Any:
    if not all(map(is_pandas, parts)):
        return np.concatenate(parts)
    import pandas  # Only those who give frames need it.
    return pandas.concat(parts)
