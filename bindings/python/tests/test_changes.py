"""Adding and removing rows."""
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas
import pytest

from simdsignals import SignalClassifier

ROWS = np.arange(6.0)[:, None] + 0.5
MASK = [False, False, False, True, True, False]


@pytest.mark.parametrize("ids", [
    MASK, np.array(MASK), pandas.Series(MASK), pandas.array(MASK, "boolean"), True, [True, 4], [1.0], ["1"]])
def test_only_integers_name_rows(ids):
    model = SignalClassifier().fit(ROWS, [0, 0, 0, 1, 1, 1])
    with pytest.raises(TypeError, match="boolean mask|integers"):
        model.remove(ids)
    assert model.find_nearest(ROWS).tolist() == [0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("ids", [np.flatnonzero(MASK), np.argwhere(MASK), range(3, 5), np.array([4, 3], "u1")])
def test_ids_of_any_integer_type_are_removed(ids):
    model = SignalClassifier().fit(ROWS, [0, 0, 0, 1, 1, 1])
    model.remove([])
    model.remove(ids)
    assert model.find_nearest(ROWS).tolist() == [0, 1, 2, 5]


@pytest.mark.parametrize("first, added, expected", [
    ([5, 9], 7, [5, 7, 9]),
    (["m", "z"], "apple", ["apple", "m", "z"]),
    (["m", "z"], 3, [3, "m", "z"]),
    (["\uff21", "\U0001f600"], "b", ["b", "\uff21", "\U0001f600"]),
])
def test_classes_stay_sorted_and_signals_follow_them(first, added, expected, tmp_path):
    model = SignalClassifier().fit(ROWS[:2], first)
    model.add(ROWS[2:3], [added])
    model.save(tmp_path / "m")
    truth = [*first, added]
    for other in [model, pickle.loads(pickle.dumps(model)), SignalClassifier.open(tmp_path / "m")]:
        assert other.classes_.tolist() == expected
        assert other.predict(ROWS[:3]).tolist() == truth
        assert other.classes_[other.decision_function(ROWS[:3]).argmax(axis=1)].tolist() == truth
        assert other.predict_details(ROWS[:3])["nearest_label"].tolist() == truth
        assert [other.explain(row)[0].label for row in ROWS[:3]] == truth


def test_the_decision_of_two_classes_favours_the_later_one():
    model = SignalClassifier(gamma=1, scale="none").fit(ROWS[:2], ["yes", "yes"])
    alike = model.fit_alike(ROWS[[0, 1, 5]], ["yes", "yes", "no"])
    model.add(ROWS[5:], ["no"])
    for other in [model, alike]:
        assert other.classes_.tolist() == ["no", "yes"]
        assert np.sign(other.decision_function(ROWS[[0, 5]])).tolist() == [1, -1]


def test_threads_add_classes_while_others_predict():
    model = SignalClassifier(gamma=1, scale="none").fit([[0.5], [1.5]], [1000, 1001])

    def add_and_ask(number):
        model.add([[10.5 * number]], [-number])
        return model.predict([[10.5 * number], [10.5 * (number + 1)]])[0]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(add_and_ask, range(1, 61))) == list(range(-1, -61, -1))
    assert model.classes_.tolist() == [*range(-60, 0), 1000, 1001]


def test_refit_learns_the_categories_that_were_added():
    def table(colours):
        return pandas.DataFrame({"size": np.arange(60) % 7 + 0.5, "colour": colours * 30})

    model = SignalClassifier("auto").fit(table(["red", "blue"]), ["warm", "cold"] * 30)
    later = table(["orange", "teal"])
    truth = ["warm", "cold"] * 30
    model.add(later, truth)
    assert model.score(later, truth) < 1
    assert model.refit() == "all"
    assert model.predict(later).tolist() == truth
