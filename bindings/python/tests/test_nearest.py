import numpy as np
import pandas
import pytest

from simdsignals import NearestIndex

NANOSECONDS = 1_700_000_000_000_000_000


@pytest.mark.parametrize("container", [np.asarray, pandas.DataFrame])
def test_large_integers_keep_every_digit(container):
    index = NearestIndex(2).fit(container([[NANOSECONDS + 1, 0], [NANOSECONDS + 9, 0], [0, 0]]))
    distances, ids = index.kneighbors(container([[NANOSECONDS + 7, 0]]))
    assert (distances.tolist(), ids.tolist()) == ([[2, 6]], [[1, 0]])


def test_large_integers_beside_fractions_are_warned_of():
    with pytest.warns(UserWarning, match="'time' lose their last digits"):
        NearestIndex().fit(pandas.DataFrame({"time": [NANOSECONDS + 1, NANOSECONDS], "size": [0.5, 1]}))
