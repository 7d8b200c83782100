import os
import signal
import time

import dask
import numpy as np
import pytest
from distributed import Client, LocalCluster, wait

from simdsignals import SignalClassifier, cluster


@pytest.fixture
def client(tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None,
                      scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                      worker_dashboard_address="127.0.0.1:0", local_directory=str(tmp_path)) as workers, Client(workers) as client:
        yield client


def slowly(queries):
    def load(rows):
        time.sleep(0.2)
        return rows
    return [dask.delayed(load)(rows) for rows in np.array_split(queries, 16)]


def finish(client, futures, kill):
    """The labels; with kill, a worker of this test's cluster that holds results dies while work is left."""
    if kill:
        done = wait(futures, return_when="FIRST_COMPLETED").done
        holder = next(iter(client.who_has(list(done)).values()))[0]
        process = client.run(os.getpid)[holder]
        assert not all(future.done() for future in futures)
        os.kill(process, signal.SIGKILL)
    return np.concatenate(client.gather(futures))


@pytest.mark.parametrize("kill", [False, True])
def test_partitions_get_one_process_s_labels(client, digits, tmp_path, kill):
    images, labels, queries, _ = digits
    model = SignalClassifier("paper").fit(images, labels)
    model.save(tmp_path / "m")
    futures = cluster.predict_partitions(client, tmp_path / "m", slowly(queries))
    np.testing.assert_array_equal(finish(client, futures, kill), model.predict(queries))

    def times_opened():
        from simdsignals.cluster import _mapped
        return _mapped.cache_info().misses
    assert kill or set(client.run(times_opened).values()) == {1}


@pytest.mark.parametrize("kill", [False, True])
def test_shards_get_one_process_s_labels(client, digits, kill):
    images, _, queries, _ = digits
    rows, queries = images.reshape(-1, 64), queries.reshape(-1, 64)

    # With labels at random, the answer turns on every neighbour.
    labels = np.random.default_rng(1).choice(list("abcdef"), len(rows))
    template = SignalClassifier(neighbors=3, max_classes=4).fit(rows[:100], labels[:100])
    sharded = cluster.ShardedClassifier(client, template, zip(np.array_split(rows, 3), np.array_split(labels, 3)))
    futures = sharded.predict_partitions([*slowly(queries[:-5]), queries[-5:]])
    np.testing.assert_array_equal(finish(client, futures, kill), template.fit_alike(rows, labels).predict(queries))
