"""Settings by name."""
import numpy as np
import pytest
from sklearn.base import clone

from simdsignals import SignalClassifier, SignalRegressor

ROWS = np.random.default_rng(1).normal(size=(20, 2))
LABELS = [0, 1] * 10


def test_values_come_back_exactly_and_in_their_own_types():
    given = {"alpha": np.float32(0.1), "gamma": 2, "neighbors": np.int8(3), "scale": "rank", "keep_rows": np.True_}
    chosen = SignalClassifier(**given).fit(ROWS, LABELS).chosen_settings()
    assert {name: chosen[name] for name in given} == given
    assert [type(chosen[name]) for name in given] == [float, float, int, str, bool]


def test_a_setting_with_no_keyword_survives_cloning_and_opening(digits, tmp_path):
    images, labels = digits[0][:60], digits[1][:60]
    model = clone(SignalRegressor("default", pool=8, settings={"features": "gradients", "grid": 3})).fit(images, labels)
    model.save(tmp_path / "m")
    again = clone(SignalRegressor.open(tmp_path / "m")).fit(images, labels)
    for fitted in model, again:
        assert [fitted.chosen_settings()[name] for name in ("features", "grid")] == ["gradients", 3]


@pytest.mark.parametrize("error, saying, given", [
    (ValueError, "no setting 'gama'", {"settings": {"gama": 1}}),
    (ValueError, "given twice", {"alpha": 1, "settings": {"alpha": 2}}),
    (ValueError, "above 0, or 'auto'", {"gamma": 0}),
    (ValueError, "Alpha must be a finite", {"alpha": np.inf}),
    (ValueError, "no preset 'best'", {"preset": "best"}),
    (TypeError, "integer", {"neighbors": 2.5}),
    (TypeError, "integer", {"deskew": "no"}),
])
def test_a_wrong_setting_is_refused_by_fit(error, saying, given):
    model = SignalClassifier(**given)
    assert not hasattr(model, "predict_proba")
    with pytest.raises(error, match=saying):
        model.fit(ROWS, LABELS)
