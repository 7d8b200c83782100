"""A table is read by its values, whatever container and types they come in."""
import pickle
import subprocess
from pathlib import Path

import numpy as np
import pandas
import pytest
import sklearn.utils
from sklearn.model_selection import KFold, cross_val_score

from simdsignals import NearestIndex, SignalClassifier, SignalRegressor

pytestmark = pytest.mark.filterwarnings("ignore:X does not have valid feature names")

LONG = 9_007_199_254_740_993  # The first integer that a double cannot hold.
RANDOM = np.random.default_rng(1)
NUMBERS = pandas.DataFrame(RANDOM.normal(size=(90, 2)) + [0, 50], columns=["a", "b"])
SIDES = NUMBERS.a + NUMBERS.b > 50


def polars(frame):
    return pytest.importorskip("polars").from_pandas(frame)


def arrow(frame):
    return pytest.importorskip("pyarrow").Table.from_pandas(frame, preserve_index=False)


NAMED = {
    "objects": lambda frame: frame.astype(object),
    "categories": lambda frame: frame.astype("category"),
    "nullable": lambda frame: frame.convert_dtypes(),
    "strings": lambda frame: frame.astype("string"),
    "records": lambda frame: frame.to_records(index=False),
    "polars": polars,
    "pyarrow": arrow,
}
CONTAINERS = NAMED | {
    "array": lambda frame: frame.to_numpy(),
    "lists": lambda frame: frame.to_numpy().tolist(),
    "array of texts": lambda frame: frame.to_numpy().astype(str),
}


@pytest.fixture(scope="module")
def shops():
    random = np.random.default_rng(2)
    frame = pandas.DataFrame({
        "zone": pandas.Categorical(random.choice([30, 10, 20], 120)),
        "open": pandas.Categorical(random.random(120) < 0.5),
        "kind": random.choice(["bar", "cafe", "inn"], 120),
        "garden": random.random(120) < 0.5,
        "area": np.where(random.random(120) < 0.1, np.nan, random.integers(20, 90, 120) + 0.5),
        "since": pandas.to_datetime("2030-01-01") + pandas.to_timedelta(random.integers(0, 99, 120), "D"),
    })
    return frame, SignalClassifier().fit(frame, (frame.zone == 10) ^ (frame.open.astype(bool)))


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container_gives_the_same_signals(shops, container, tmp_path):
    frame, model = shops
    model.save(tmp_path / "m")
    for twin in [model, SignalClassifier.open(tmp_path / "m")]:
        np.testing.assert_array_equal(twin.signals(CONTAINERS[container](frame)), model.signals(frame))


@pytest.mark.parametrize("container", CONTAINERS)
def test_numbers_with_a_new_gap_agree_in_every_container(container):
    model = SignalClassifier().fit(NUMBERS, SIDES)
    asked = NUMBERS.assign(b=NUMBERS.b.mask(NUMBERS.index == 3))
    expected = model.signals(asked.fillna(NUMBERS.b.mean()))
    np.testing.assert_allclose(model.signals(CONTAINERS[container](asked)), expected, atol=1e-6)


@pytest.mark.parametrize("container", ["polars", "pyarrow"])
def test_other_frames_are_fitted_as_pandas_s_are(shops, container):
    frame = shops[0].astype({"zone": str, "open": bool}).astype({"zone": "category"})
    labels = frame.zone == "10"
    model = SignalClassifier().fit(NAMED[container](frame), labels)
    assert model.feature_names_in_.tolist() == list(frame)
    np.testing.assert_array_equal(model.signals(frame), SignalClassifier().fit(frame, labels).signals(frame))


@pytest.mark.parametrize("container", NAMED)
def test_another_order_of_columns_is_refused(shops, container):
    frame, model = shops
    plain = SignalClassifier().fit(NUMBERS, SIDES)
    for ask, table in [(model.predict, frame), (plain.predict, NUMBERS), (NearestIndex().fit(NUMBERS).add, NUMBERS)]:
        with pytest.raises(ValueError, match="feature names"):
            ask(NAMED[container](table.iloc[:, ::-1]))


def test_numbered_columns_must_keep_their_order_too():
    frame = pandas.DataFrame({0: ["a", "b"], 1: ["b", "a"]})
    with pytest.raises(ValueError, match="order of the fit"):
        SignalClassifier().fit(frame, [1, 2]).predict(frame[[1, 0]])


@pytest.mark.parametrize("spellings", [
    [[False, True], [0, 1], [0.0, 1.0], ["False", "True"], ["false", "true"], ["0", "1"]],
    [[LONG, LONG + 1], [str(LONG), str(LONG + 1)]],
    [[0.1 + 0.2, 0.5], ["0.30000000000000004", "0.50"]],
    [pandas.to_datetime(["2030-01-01", "2031-01-01"]), ["2030-01-01", "2031-01-01"]],
])
def test_all_spellings_of_a_value_agree(spellings):
    kinds = [lambda values: values, pandas.Categorical, lambda values: pandas.Series(list(values), dtype=object)]
    frames = [pandas.DataFrame({"x": kind(values)}) for values in spellings for kind in kinds]
    for fitted in frames:
        if str(fitted.x[0]) == str(LONG) and fitted.x.dtype.name != "category":
            continue  # As numbers, the two are nearly one.
        model = SignalClassifier().fit(fitted, ["first", "second"])
        for asked in frames:
            np.testing.assert_array_equal(model.signals(asked), model.signals(fitted))
        assert model.predict(fitted).tolist() == ["first", "second"]


def test_what_cannot_be_a_column_s_value_is_refused_or_named(shops):
    frame, model = shops
    for asked, saying in [
        (frame.assign(kind=1).to_numpy(), "'kind' takes categories such as"),
        (frame.assign(since=5), "'since' takes dates"),
        (frame.assign(area=frame.since), "'area' takes numbers"),
        (frame.assign(area="wide"), "'area' takes a number"),
        (frame.to_numpy()[:, 1:], "has 5 features"),
        (frame[:0], "at least one row"),
    ]:
        with pytest.raises(ValueError, match=saying):
            model.predict(asked)
    with pytest.warns(UserWarning, match="'zone' has a category that the model does not know in 120 of 120"):
        model.predict(frame.assign(zone=0))


def test_rows_are_explained_and_added_by_their_values(shops):
    frame, model = shops
    for row in [frame.iloc[7], frame.iloc[7:8], frame.iloc[7].tolist(), frame.to_numpy()[7]]:
        assert min(model.explain(row), key=lambda neighbor: neighbor.distance).id == 7
    by_frame, by_array = pickle.loads(pickle.dumps(model)), pickle.loads(pickle.dumps(model))
    by_frame.add(frame[:9], [True] * 9)
    by_array.add(frame[:9].to_numpy(), [True] * 9)
    np.testing.assert_array_equal(by_array.signals(frame), by_frame.signals(frame))


def test_a_file_from_the_command_line_reads_values(tool, tmp_path):
    loans = Path(__file__).parents[3] / "samples/tables/loans.csv"
    subprocess.run([*tool, "fit", loans, "-o", tmp_path / "m"], check=True)
    model = SignalClassifier.open(tmp_path / "m")
    frame = pandas.read_csv(loans).drop(columns="outcome")
    typed = frame.assign(applied=pandas.to_datetime(frame.applied), owns_home=frame.owns_home == "yes")
    for asked in [typed, typed.to_numpy(), frame.to_numpy().tolist()]:
        np.testing.assert_array_equal(model.signals(asked), model.signals(frame))


@pytest.mark.parametrize("model", [SignalClassifier(), SignalClassifier("auto"), SignalRegressor()])
@pytest.mark.parametrize("container", [pandas.DataFrame, np.asarray])
def test_one_gap_does_not_stop_cross_validation(model, container):
    rows = NUMBERS.copy()
    rows.iloc[0, 0] = np.nan
    targets = SIDES if isinstance(model, SignalClassifier) else NUMBERS.a + NUMBERS.b
    assert cross_val_score(model, container(rows), targets, cv=KFold(3), error_score="raise").min() > 0.7


@pytest.mark.parametrize("container", [pandas.DataFrame, np.asarray])
def test_auto_leaves_out_an_id_and_says_so(container):
    rows = NUMBERS.assign(row_id=np.arange(90))
    with pytest.warns(UserWarning, match="Column ('row_id'|2) looks like a row id, so it is left out"):
        model = SignalClassifier("auto").fit(container(rows), rows.row_id < 45)
    np.testing.assert_array_equal(model.signals(container(rows.assign(row_id=0))), model.signals(container(rows)))


def test_auto_keeps_rows_unless_told_not_to():
    assert SignalRegressor().fit(NUMBERS, NUMBERS.a).chosen_settings()["keep_rows"]
    assert not SignalRegressor(keep_rows=False).fit(NUMBERS, NUMBERS.a).chosen_settings()["keep_rows"]


def allows_nan(model):
    get_tags = getattr(sklearn.utils, "get_tags", None)
    return get_tags(model).input_tags.allow_nan if get_tags else model._get_tags()["allow_nan"]


def test_the_tag_says_whether_gaps_are_taken(tool, tmp_path):
    rows = RANDOM.random((20, 4))
    labels = np.arange(20) % 2
    gapped = np.array([[0, np.nan, 0, 0]])
    for model in [SignalClassifier(), SignalRegressor()]:
        assert allows_nan(model)
        twin = pickle.loads(pickle.dumps(model.fit(rows, labels)))
        assert allows_nan(twin)
        assert np.isfinite(twin.predict(gapped)).all()

    np.savez(tmp_path / "rows.npz", x=rows, y=labels)
    subprocess.run([*tool, "fit", tmp_path / "rows.npz", "-o", tmp_path / "m"], check=True)
    assert not allows_nan(SignalClassifier(shape=(2, 2)))
    for model in [
        SignalClassifier().fit(rows.reshape(20, 2, 2), labels),
        SignalClassifier.open(tmp_path / "m"),
        NearestIndex().fit(rows),
    ]:
        assert not allows_nan(model)
        with pytest.raises(ValueError, match="NaN in row 0, column 1"):
            getattr(model, "predict", getattr(model, "kneighbors", None))(gapped)
