"""Other libraries' search for the k nearest rows of each class. Usage: search.py FOLDER JOB K; prints JSON."""
import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

Array = NDArray[Any]
folder, job, k = sys.argv[1], sys.argv[2], int(sys.argv[3])
rows, starts, queries = (np.load(f"{folder}/{name}.npy") for name in ("rows", "starts", "queries"))
classes = np.split(rows, starts.ravel()[1:-1])


def seconds(work: Callable[[], Any]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def alone(search: Callable[[Array], Any], count: int) -> dict[str, float]:
    """The median and p99 of single queries on one thread."""
    with threadpool_limits(1):
        times = [seconds(partial(search, queries[i:i + 1])) for i in range(min(count, len(queries)))]
    return {"single": float(np.median(times)), "p99": float(np.quantile(times, 0.99))}


def faiss_by_class() -> dict[str, float]:
    import faiss
    indexes = [faiss.IndexFlatIP(rows.shape[1]) for _ in classes]
    for index, members in zip(indexes, classes):
        index.add(members)

    def search(batch: Array) -> None:
        for index in indexes:
            index.search(batch, k)

    search(queries[:100])
    return {
        "batch": seconds(lambda: search(queries)),
        **alone(search, 9),
        "sgemv": alone(lambda query: rows @ query[0], 41)["single"],
    }


def faiss_in_one_index() -> dict[str, float]:
    import faiss
    index = faiss.IndexFlatL2(rows.shape[1])
    index.add(rows)
    return {
        "batch": seconds(lambda: index.search(queries, k)),
        **alone(lambda query: index.search(query, k), 200),
    }


def blas_scan() -> dict[str, float]:
    """The products alone, with no choice of the greatest."""
    def multiply_in_parts() -> None:
        for part in np.array_split(rows, 1 + len(rows) // 1024):
            np.matmul(queries, part.T)

    return {"batch": seconds(multiply_in_parts), **alone(lambda query: rows @ query[0], 200)}


def hnsw() -> dict[str, float]:
    import hnswlib
    units = queries / np.linalg.norm(queries, axis=1, keepdims=True)
    index = hnswlib.Index("ip", rows.shape[1])
    index.init_index(len(rows), M=16, ef_construction=100)
    build = seconds(lambda: index.add_items(rows))
    index.save_index(f"{folder}/graph")
    index.set_ef(64)
    truth = np.argpartition(-units[:500] @ rows.T, k, axis=1)[:, :k]
    answers = index.knn_query(units[:500], k)[0]
    recall = np.mean([len(set(found) & set(true)) / k for found, true in zip(answers, truth)])
    return {
        "build": build,
        "batch": seconds(lambda: index.knn_query(units, k)),
        "recall": float(recall),
        "bytes": os.path.getsize(f"{folder}/graph"),
        **alone(lambda query: index.knn_query(query, k, num_threads=1), 500),
    }


jobs = {
    "faiss": faiss_by_class,
    "faiss-one": faiss_in_one_index,
    "blas": blas_scan,
    "hnswlib": hnsw,
}
print(json.dumps(jobs[job]()))
