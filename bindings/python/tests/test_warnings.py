"""What a fit leaves out, and what it warns of."""
import numpy as np
import pandas as pd
import pytest

from simdsignals import SignalClassifier, SignalRegressor

NOISE = np.random.default_rng(0).random(200)
SORTED_LABELS = np.arange(200) // 100


@pytest.mark.parametrize("rows", [
    pd.DataFrame({"customer_id": np.arange(200), "noise": NOISE}),
    np.column_stack([np.arange(200), NOISE]),
])
def test_auto_leaves_out_ids(rows):
    with pytest.warns(UserWarning, match="looks like a row id, so it is left out"):
        model = SignalClassifier("auto").fit(rows, SORTED_LABELS)
    assert model.held_out_score_ < 0.75
    assert len(model.predict(rows)) == 200
    assert model.refit() == "all"


def test_what_the_caller_gave_stays():
    frame = pd.DataFrame({"customer_id": np.arange(200), "noise": NOISE})
    with pytest.warns(UserWarning, match="but is used as a feature"):
        model = SignalClassifier("auto", all_columns=True, keep_rows=False).fit(frame, SORTED_LABELS)
    assert model.held_out_score_ > 0.9
    assert not model.chosen_settings()["keep_rows"]


def test_a_wild_target_is_named():
    with pytest.warns(UserWarning, match="-9999 in row 7,"):
        SignalRegressor().fit(NOISE[:, None], np.where(np.arange(200) == 7, -9999, NOISE))
