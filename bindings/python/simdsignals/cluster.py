"""Scoring on a Dask cluster. Dask places the work, and does it again if a worker is lost.

A partition or shard may be the data itself, a future, or a `dask.delayed` that loads it. Only the last can be loaded
again after a loss, so prefer it.
"""
import functools
import os
import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from dask.delayed import Delayed, delayed
from dask.sizeof import sizeof
from distributed import Client, Future
from numpy.typing import NDArray

from ._classifier import SignalClassifier

__all__ = ["ShardedClassifier", "predict_partitions"]

_opening = threading.Lock()


def predict_partitions(client: Client, model_path: str | os.PathLike[str], partitions: Iterable[Any]) -> list[Future]:
    """For many queries: a future of each partition's labels. Each worker maps the model file once, so all must see the path."""
    return [client.submit(_predict_from_file, os.path.abspath(model_path), _placed(client, rows), pure=False) for rows in partitions]


class ShardedClassifier:
    """For too many rows: each shard, a pair (X, y), stays on a worker.

    `template` is a local-mode classifier fitted on a sample of the rows; it fixes the scaling and gamma for all shards.
    The answers are those of `template.fit_alike` on all the shards' rows in order.
    """

    def __init__(self, client: Client, template: SignalClassifier, shards: Iterable[Any]) -> None:
        self._client, self._template = client, _placed(client, template)
        self._shards = [client.submit(_fit_shard, self._template, _placed(client, shard), pure=False) for shard in shards]
        if not self._shards:
            raise ValueError("There are no shards.")

    def predict_partitions(self, partitions: Iterable[Any]) -> list[Future]:
        """A future of each partition's labels. Only the partition's nearest rows of each class leave a shard."""
        futures = []
        for partition in partitions:
            queries = _placed(self._client, partition)
            nearest = [self._client.submit(_nearest_rows, shard, queries, pure=False) for shard in self._shards]
            futures.append(self._client.submit(_predict_from_union, self._template, nearest, queries, pure=False))
        return futures


class _Shard(NamedTuple):
    model: SignalClassifier
    rows: NDArray[Any]
    labels: NDArray[Any]


# So that Dask brings queries to a shard, and not the shard to them.
sizeof.register(_Shard, lambda shard: 2 * shard.rows.nbytes)


def _placed(client: Client, data: Any) -> Any:
    """Data in the task graph outlives any worker, which scattered data would not."""
    return data if isinstance(data, Future) else client.compute(data if isinstance(data, Delayed) else delayed(data, traverse=False))


@functools.lru_cache(maxsize=4)
def _mapped(path: str, identity: tuple[int, int]) -> SignalClassifier:
    return SignalClassifier.open(path, threads=1)


def _predict_from_file(path: str, queries: Any) -> NDArray[Any]:
    status = os.stat(path)
    with _opening:
        model = _mapped(path, (status.st_ino, status.st_mtime_ns))
    return model.predict(queries)


def _fit_shard(template: SignalClassifier, shard: tuple[Any, Any]) -> _Shard:
    return _Shard(template.fit_alike(*shard).set_params(threads=1), np.asarray(shard[0]), np.asarray(shard[1]))


def _nearest_rows(shard: _Shard, queries: Any) -> tuple[NDArray[Any], NDArray[Any]]:
    ids = shard.model.find_nearest(queries)
    return shard.rows[ids], shard.labels[ids]


def _predict_from_union(template: SignalClassifier, nearest: list[tuple[NDArray[Any], NDArray[Any]]], queries: Any) -> NDArray[Any]:
    # The rows keep their order, so ties fall as they would on one machine.
    rows, labels = (np.concatenate(parts) for parts in zip(*nearest))
    union: SignalClassifier = template.fit_alike(rows, labels).set_params(threads=1)
    return union.predict(queries)
