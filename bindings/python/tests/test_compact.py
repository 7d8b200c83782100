"""The compact preset."""
import pickle

import numpy as np
import pandas
import pytest
from sklearn.base import clone
from sklearn.utils.estimator_checks import check_estimator

from simdsignals import SignalClassifier, SignalRegressor

SIZES = np.random.default_rng(1).uniform(0, 10, 120)
FRAME = pandas.DataFrame({"size": SIZES, "colour": ["red", "blue"] * 60})
KINDS = [(SignalClassifier, np.where(SIZES < 5, "small", "large")), (SignalRegressor, 3 * SIZES)]


@pytest.mark.parametrize("kind", [SignalClassifier, SignalRegressor])
def test_scikit_learn_conventions(kind):
    check_estimator(kind("compact", centres=32))


@pytest.mark.parametrize("kind, targets", KINDS)
def test_a_model_survives_pickling_opening_and_cloning(kind, targets, tmp_path):
    model = kind("compact", centres=32).fit(FRAME, targets)
    assert model.score(FRAME, targets) > 0.95
    assert model.feature_importances_[0] > 0.9
    model.save(tmp_path / "m")
    opened = kind.open(tmp_path / "m")
    assert (opened.preset, opened.centres) == ("compact", 32)
    for other in pickle.loads(pickle.dumps(model)), opened, clone(opened).fit(FRAME, targets):
        np.testing.assert_array_equal(other.predict(FRAME), model.predict(FRAME))
    with pytest.raises(NotImplementedError, match="fit it again"):
        model.add(FRAME, targets)


def test_explain_gives_every_centre_with_the_greatest_weight_first():
    model = SignalClassifier("compact").fit(FRAME, KINDS[0][1])
    centres = model.explain(FRAME[:1])
    sizes = [abs(centre.weight) for centre in centres]
    assert sizes == sorted(sizes, reverse=True)
    assert sorted(centre.id for centre in centres) == list(range(len(centres)))
    assert len(centres) >= model.chosen_settings()["centres"] > 0
