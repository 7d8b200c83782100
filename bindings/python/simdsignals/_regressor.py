"""The regressor, by scikit-learn's conventions."""
from __future__ import annotations

import ctypes
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import MultiOutputMixin, RegressorMixin
from sklearn.utils import validation

from . import _native, _roles
from ._model import Model
from ._native import call
from ._predictor import Contributions, Predictor
from ._settings import Projection, Scale


class SignalRegressor(MultiOutputMixin, RegressorMixin, Predictor):
    """Predicts one or several values from the nearest distinct points, with weights that add up to 1.

    A data frame may hold categories, dates and gaps. A setting that is left at None comes from the preset.

    Parameters
    ----------
    preset
        The settings to start from. "auto" chooses them from your data. "compact" does too, for a small, quick model
        that holds no rows, so that none can be added or removed. "default" has fixed ones.
    alpha
        How much the signal is smoothed. At 0 it passes through the training rows.
    gamma
        How fast a row's influence falls with distance. "auto" is 1 over the typical distance between rows.
    pool
        How many nearest points answer a query.
    scale
        How columns are scaled before distances are taken.
    projection
        The kind of linear map that takes a scaled row to a short point.
    axes
        The most axes that the projection keeps. 0 keeps all.
    rounds
        How often a weighted or learned projection is refined.
    calibrate
        Whether the fit holds out rows to calibrate standard errors and intervals.
    keep_rows
        Whether the model keeps its rows as given, so that a refit can renew everything.
    centres
        Under the compact preset, the learned points in each head. Fewer are quicker.
    settings
        Any setting that has no keyword here, by name, such as {"trend": False}.
    all_columns
        Whether to keep the columns that look like ids, which auto and compact otherwise leave out.
    shape
        The height and width of an image, if each row of a 2-D array is one.
    threads
        The most threads for a fit or a batch. 0 means every core.
    """

    _kind = 1
    _is_column = False

    def __init__(
        self,
        preset: Literal["auto", "compact", "default"] = "auto",
        *,
        alpha: float | None = None,
        gamma: float | Literal["auto"] | None = None,
        pool: int | None = None,
        scale: Scale | None = None,
        projection: Projection | None = None,
        axes: int | None = None,
        rounds: int | None = None,
        calibrate: bool | None = None,
        keep_rows: bool | None = None,
        centres: int | None = None,
        settings: dict[str, Any] | None = None,
        all_columns: bool = False,
        shape: tuple[int, int] | None = None,
        threads: int = 0,
    ) -> None:
        self.preset = preset
        self.alpha = alpha
        self.gamma = gamma
        self.pool = pool
        self.scale = scale
        self.projection = projection
        self.axes = axes
        self.rounds = rounds
        self.calibrate = calibrate
        self.keep_rows = keep_rows
        self.centres = centres
        self.settings = settings
        self.all_columns = all_columns
        self.shape = shape
        self.threads = threads

    def fit(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None = None, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> SignalRegressor:
        """Copies the rows. `y` has a number, or a row of them, for each.

        A row of `sample_weight` n counts as n copies. Rows that are held out leave with their `groups`, and are later
        in `times` than those that answer them.
        """
        draft = self._twin()
        data = _roles.attach(draft._with_values(X, y, ids, reset=True), sample_weight, groups, times)
        self._adopt(draft._new_model("model_fit_with", data, self._options()))
        self._is_column = np.asarray(y).ndim == 2
        return self

    def fit_alike(self, X: ArrayLike, y: ArrayLike) -> SignalRegressor:
        """A new regressor of other rows, with this one's settings, scaling, projection and calibration."""
        template = self._fitted()
        return self._twin()._adopt(Model("model_fit_alike", template, self._with_values(X, y, None), self.threads))

    def predict(self, X: ArrayLike, return_std: bool = False) -> Any:
        """The values for each row, and on request how far a new measurement is likely to be from each."""
        count = self._fitted().info().value_count
        rows = self._rows(X)
        values = np.empty((rows.count, count) if count > 1 or self._is_column else rows.count)
        errors = np.empty_like(values) if return_std else None
        call("regressor_predict_batch", self._model, rows, values, errors, values.size, self.threads)
        return (values, errors) if return_std else values

    def predict_interval(self, X: ArrayLike, coverage: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The low and high ends that hold the truth at a rate. They are infinite if too few rows were held out."""
        values, errors = self.predict(X, return_std=True)
        factors = np.empty(self._model.info().value_count)
        for index in range(factors.size):
            call("regressor_interval_factor", self._model, coverage, index, factors[index:])
        reach = np.where(np.isinf(factors), np.inf, np.nan_to_num(factors, posinf=1) * errors)
        return values - reach, values + reach

    def contributions(self, X: ArrayLike, value_index: int = 0) -> Contributions:
        """What each column of a table gave to one of each row's values."""
        return self._contributions(X, value_index)

    def add(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None = None, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> NDArray[np.int64]:
        """Adds rows and returns their ids. An id that is in use is an error."""
        return self._insert(_roles.attach(self._with_values(X, y, ids), sample_weight, groups, times), replaces=False)

    def upsert(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> None:
        """Adds rows, each in place of any row with its id."""
        self._insert(_roles.attach(self._with_values(X, y, ids), sample_weight, groups, times), replaces=True)

    def _with_values(self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None, reset: bool = False) -> _native.Data:
        self._check_targets(y)
        data = self._data(X, ids, reset)
        values = validation.check_array(y, ensure_2d=False, dtype=np.float64, input_name="y")
        data.own_values = _native.rows(values.reshape(len(values), -1))
        data.values = ctypes.pointer(data.own_values)
        return data
