import csv
import gzip
import multiprocessing
import os
import pickle
import subprocess
import tracemalloc
from pathlib import Path

import numpy as np
import pandas
import pytest
from sklearn.model_selection import cross_val_score
from sklearn.utils.estimator_checks import check_estimator

import simdsignals
from simdsignals import DataSignal, SignalClassifier


@pytest.mark.parametrize("mode", ["local", "global"])
def test_scikit_learn_conventions(mode):
    check_estimator(SignalClassifier(mode=mode))


def test_the_wheel_carries_the_library_of_its_version():
    from importlib.metadata import version
    assert simdsignals.__version__ == version("simdsignals")


def test_signals_are_the_formula():
    random = np.random.default_rng(1)
    rows = random.normal(size=(30, 4))
    labels = random.integers(0, 3, 30)
    query = random.normal(size=(1, 4))
    kernel = np.exp(-0.7 * np.linalg.norm(np.vstack([rows, query])[:, None] - rows, axis=2))
    expected = kernel[-1:] @ np.linalg.solve(kernel[:-1] + 0.2 * np.eye(30), np.eye(3)[labels])
    model = SignalClassifier(alpha=0.2, gamma=0.7, neighbors=30, scale="none").fit(rows, labels)
    np.testing.assert_allclose(model.signals(query), expected, atol=1e-6)
    assert np.cumsum([n.weight for n in model.explain(query) if n.label == 1])[-1] == model.signals(query)[0, 1]
    assert model.predict_details(query)["strength"] == pytest.approx(expected.sum(), abs=1e-6)

    signal = DataSignal(rows, np.eye(3)[labels], alpha=0.2, gamma=0.7)
    np.testing.assert_allclose(signal.evaluate(query), expected, atol=1e-12)
    differences = (signal.evaluate(query + 1e-7 * np.eye(4)) - expected) / 1e-7
    np.testing.assert_allclose(signal.gradient(query[0]).T, differences, atol=1e-5)
    np.testing.assert_allclose(DataSignal(rows, labels, alpha=0, neighbors=5).evaluate(rows), labels, atol=1e-9)


def test_every_layout_and_type_gives_the_same_signals(digits):
    images, labels, queries, truth = digits
    model = SignalClassifier("digits", grid=4).fit(images, labels)
    assert model.score(queries, truth) > 0.95
    flat = queries.reshape(-1, 64)
    expected = model.signals(queries)
    strided = np.repeat(flat, 2, axis=1)[:, ::2]
    for form in [np.asfortranarray(flat), strided, flat.astype("f2"), flat.astype(">i4"), queries.tolist()]:
        np.testing.assert_array_equal(model.signals(form), expected)
    np.testing.assert_array_equal(model.signals(flat[::-1]), expected[::-1])
    np.testing.assert_array_equal(model.signals(np.broadcast_to(flat[3], (2, 64))), expected[[3, 3]])
    np.testing.assert_array_equal(model.signals(queries[3:4]), expected[3:4])


@pytest.mark.parametrize("kind", ["u1", "i2", "f4", "f8"])
def test_a_contiguous_array_is_not_copied(kind):
    rows = np.random.default_rng(2).integers(0, 100, (2000, 1000)).astype(kind)
    tracemalloc.start()
    SignalClassifier().fit(rows, np.arange(2000) % 2).predict(rows[:500])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < rows[:500].nbytes


def test_pickling_saving_adding_and_removing(digits, tmp_path):
    images, labels, queries, _ = digits
    model = SignalClassifier("paper").fit(images, np.char.add("é", labels.astype(str)))
    expected = model.signals(queries)
    ids = model.add(np.full((1, 8, 8), 9), ["a longer name"])
    model.save(tmp_path / "m")
    for other in [pickle.loads(pickle.dumps(model)), SignalClassifier.open(tmp_path / "m")]:
        assert other.classes_[:2].tolist() == ["a longer name", "é0"]
        assert other.explain(np.ones(64))[0][:2] == (1300, "a longer name")
        other.remove(ids)
        np.testing.assert_array_equal(other.signals(queries)[:, 1:], expected)


def test_errors_say_what_is_wrong(digits, tmp_path):
    images, labels, _, _ = digits
    (tmp_path / "m").write_text("x,y")
    table = pandas.DataFrame({"a": [0.0, 0.0], "b": [1.0, 1.0]})
    model = SignalClassifier().fit(images, labels)
    for error, saying, work in [
        (ValueError, "Alpha must be", lambda: SignalClassifier(alpha=-1).fit(images, labels)),
        (ValueError, "scale must be one of", lambda: SignalClassifier(scale="big").fit(images, labels)),
        (ValueError, "out of range", lambda: SignalClassifier(neighbors=2 ** 32 + 1).fit(images, labels)),
        (ValueError, "out of range", lambda: SignalClassifier(neighbors=np.int64(2 ** 32 + 1)).fit(images, labels)),
        (ValueError, "the model takes 8x8", lambda: model.predict(np.ones((1, 4, 16)))),
        (ValueError, "the model takes 8x8", lambda: model.explain(np.ones((4, 16)))),
        (ValueError, "masked", lambda: model.predict(np.ma.masked_equal(images, 16))),
        (ValueError, "masked", lambda: model.add(images, np.ma.masked_equal(labels, 9))),
        (ValueError, "masked", lambda: DataSignal([[0], [1]], np.ma.masked_less([-999, 1], 0), alpha=0)),
        (ValueError, "feature names", lambda: SignalClassifier().fit(table, [1, 2]).predict(table[["b", "a"]])),
        (ValueError, "not a SimdSignals model", lambda: SignalClassifier.open(tmp_path / "m")),
        (OSError, "absent", lambda: SignalClassifier.open(tmp_path / "absent")),
        (np.linalg.LinAlgError, "Rows 0 and 1", lambda: SignalClassifier(alpha=0, mode="global").fit(table, [1, 2])),
    ]:
        with pytest.raises(error, match=saying):
            work()


@pytest.mark.parametrize("labels", [
    [True, False], [3.0, -1.0], [b"a", b"b"], ["é".encode(), b"b"], np.array(["1", "02"], object),
    np.array([9, 200], "u1")])
def test_labels_come_back_as_given(labels):
    found = SignalClassifier().fit([[0], [1]], labels).predict([[0], [1]])
    assert (found.tolist(), found.dtype) == (list(labels), np.asarray(labels).dtype)


def test_joblib_s_workers_can_use_it(digits):
    assert cross_val_score(SignalClassifier(), digits[0], digits[1], cv=2, n_jobs=2).min() > 0.9


def fit_two_rows():
    return SignalClassifier().fit([[0], [1]], [5, 6]).predict([[1]])[0]


def test_a_forked_child_is_refused_instead_of_hanging():
    with multiprocessing.get_context("fork").Pool(1) as pool, pytest.raises(RuntimeError, match="spawn"):
        pool.apply(fit_two_rows)


@pytest.mark.skipif("SIMDSIGNALS_TEST_DATA" not in os.environ, reason="SIMDSIGNALS_TEST_DATA is not set")
def test_the_native_library_gives_the_managed_answers_on_all_of_mnist(tmp_path, tool):
    folder = Path(os.environ["SIMDSIGNALS_TEST_DATA"], "data", "mnist")
    subprocess.run([*tool, "evaluate", folder, "--preset", "paper", "--predictions", tmp_path / "p.csv"], check=True)
    managed = np.array(list(csv.reader((tmp_path / "p.csv").read_text().splitlines()))[1:], float)

    def read(name, header):
        return np.frombuffer(gzip.decompress((folder / f"{name}-ubyte.gz").read_bytes()), "u1", offset=header)

    images = read("train-images-idx3", 16).reshape(-1, 28, 28)
    model = SignalClassifier("paper").fit(images, read("train-labels-idx1", 8))
    signals = model.signals(read("t10k-images-idx3", 16).reshape(-1, 28, 28))
    np.testing.assert_array_equal(signals.argmax(axis=1), managed[:, 0])
    np.testing.assert_allclose(signals, managed[:, 1:], rtol=0, atol=1e-12)
