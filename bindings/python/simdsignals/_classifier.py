"""The classifier, by scikit-learn's conventions."""
from __future__ import annotations

import copy
import ctypes
import os
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import validation
from sklearn.utils.multiclass import check_classification_targets

from . import _native
from ._model import SETTINGS, Model, file_name, options
from ._native import call

_COPIES = "original turned-left turned-right moved-up moved-down moved-left moved-right".split()


class Neighbor(NamedTuple):
    """A row that took part in a prediction, and the weight that it gave to its class's signal."""

    id: int
    label: Any
    distance: float
    copy: str
    weight: float


class SignalClassifier(ClassifierMixin, BaseEstimator):
    """Finds a query's exact nearest rows of each class, solves one small system, and takes the strongest signal.

    A setting left at None comes from the preset; docs/library.md describes each. Rows are a 2-D array, or grey images in
    a 3-D one; `shape` declares 2-D rows to be images. Arrays of any real type are read in place, and uint8 is fastest.
    `threads` of 0 means every core. Threads may share a fitted classifier.
    """

    classes_: NDArray[Any]

    def __init__(
        self, preset: Literal["default", "paper", "digits", "images"] = "default", *,
        alpha: float | None = None, gamma: float | Literal["auto"] | None = None, neighbors: int | None = None,
        max_classes: int | None = None, scale: Literal["auto", "none", "unit", "standard"] | None = None,
        augment: Literal["none", "paper"] | None = None, features: Literal["pixels", "gradients"] | None = None,
        deskew: bool | None = None, grid: int | None = None, directions: int | None = None, blur: float | None = None,
        mode: Literal["local", "global"] | None = None, unknown_rate: float | None = None,
        shape: tuple[int, int] | None = None, threads: int = 0,
    ) -> None:
        self.preset, self.alpha, self.gamma, self.neighbors, self.max_classes = preset, alpha, gamma, neighbors, max_classes
        self.scale, self.augment, self.features, self.deskew, self.grid = scale, augment, features, deskew, grid
        self.directions, self.blur, self.mode, self.unknown_rate = directions, blur, mode, unknown_rate
        self.shape, self.threads = shape, threads

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, in_memory: bool = False, skip_checksums: bool = False, threads: int = 0) -> SignalClassifier:
        """Maps a model file, so that processes share one copy. Columns are taken by place, not by name."""
        model = Model("classifier_open", file_name(path), in_memory + 2 * skip_checksums)
        info = model.info()
        shape = (info.image_height, info.width // info.image_height) if info.image_height else None
        return cls(**model.settings(), shape=shape, threads=threads)._adopt(model)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a model file, which .NET, C and the command line can open too. A failure leaves any old file whole."""
        call("classifier_save", self._fitted(), file_name(path), self.threads)

    def fit(self, X: ArrayLike, y: ArrayLike) -> SignalClassifier:
        """Copies the rows, whose ids are their places, from 0. Labels are whole numbers or texts."""
        settings = options(self.preset, {name: getattr(self, name) for name in SETTINGS})
        rows, labels = self._labelled(X, y, reset=True)
        return self._adopt(Model("classifier_fit", rows, _native.labels(labels), settings, self.threads), labels)

    def fit_alike(self, X: ArrayLike, y: ArrayLike) -> SignalClassifier:
        """A new classifier of other rows, with this one's settings, scaling, gamma and order of classes."""
        model = self._fitted()
        rows, labels = self._labelled(X, y)
        return copy.copy(self)._adopt(Model("classifier_fit_alike", model, rows, _native.labels(labels), self.threads), labels, self.classes_)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """The class with the strongest signal, for each row."""
        indexes = self._ask(X)[0]["class_index"]
        return np.take(self.classes_, indexes)

    def predict_details(self, X: ArrayLike) -> dict[str, NDArray[Any]]:
        """Columns of label, signal, margin, strength, nearest_label and is_unknown, ready for pandas.DataFrame."""
        answers = self._ask(X)[0]
        return {"label": self.classes_[answers["class_index"]], **{name: answers[name] for name in ("signal", "margin", "strength")},
                "nearest_label": self.classes_[answers["nearest_class_index"]], "is_unknown": answers["is_unknown"] != 0}

    def signals(self, X: ArrayLike) -> NDArray[np.float64]:
        """Each row's signal for each of classes_. They are not probabilities."""
        return self._ask(X, with_signals=True)[1]

    def decision_function(self, X: ArrayLike) -> NDArray[np.float64]:
        """The signals; with two classes, the second's lead over the first."""
        signals = self.signals(X)
        return signals[:, 1] - signals[:, 0] if signals.shape[1] == 2 else signals

    def explain(self, row: ArrayLike) -> list[Neighbor]:
        """One query's neighbours, the nearest class first. A class's weights add up to its signal."""
        model, query = self._fitted(), _native.numbers(row).ravel()
        found, count = np.empty(model.info().max_neighbors, _native.NEIGHBOR), ctypes.c_size_t()
        call("classifier_explain", model, query, _native.TYPES.index(query.dtype), query.size, np.empty(1, _native.PREDICTION), found, len(found), count)
        return [Neighbor(id_, self.classes_[index], distance, _COPIES[which], weight) for id_, index, which, distance, weight in found[:count.value].tolist()]

    def find_nearest(self, X: ArrayLike) -> NDArray[np.int64]:
        """The ids, ascending, of the rows that are among the nearest of any class for any of the queries."""
        model = self._fitted()
        ids, count = np.empty(model.info().count, np.int64), ctypes.c_size_t()
        call("classifier_find_nearest", model, self._rows(X), ids, len(ids), count, self.threads)
        return ids[:count.value].copy()

    def add(self, X: ArrayLike, y: ArrayLike) -> NDArray[np.int64]:
        """Adds rows and returns their ids. New classes go to the end of classes_; scaling and gamma stay as fitted."""
        model, first = self._fitted(), ctypes.c_int64()
        rows, labels = self._labelled(X, y)
        call("classifier_add", model, rows, _native.labels(labels), self.threads, first)
        self._adopt(model, labels, self.classes_)
        return first.value + np.arange(len(labels), dtype=np.int64)

    def remove(self, ids: ArrayLike) -> None:
        """Removes rows by id. The others keep theirs."""
        unwanted = np.asarray(ids).ravel()
        if unwanted.size:
            call("classifier_remove", self._fitted(), unwanted.astype(np.int64, casting="same_kind"), unwanted.size, self.threads)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def _fitted(self) -> Model:
        validation.check_is_fitted(self)
        return self._model

    def _adopt(self, model: Model, *given: NDArray[Any]) -> SignalClassifier:
        """Takes over a model, with its classes in the type of the given labels where they are all of one kind."""
        info = model.info()
        labels = [model.label(index) for index in range(info.class_count)]
        is_mixed = len(set(map(type, labels))) > 1
        kind = object if is_mixed else np.result_type(*given) if given else None
        self._model: Model = model
        self.classes_, self.n_features_in_ = np.array(labels, kind), info.width
        return self

    def _labelled(self, X: ArrayLike, y: ArrayLike, reset: bool = False) -> tuple[_native.Rows, NDArray[Any]]:
        if y is None:
            raise ValueError("SignalClassifier requires y to be passed, but the target y is None")
        rows, labels = self._rows(X, reset), validation.column_or_1d(y, warn=True)
        validation.assert_all_finite(labels, input_name="y")
        check_classification_targets(labels)
        if len(labels) != rows.count:
            raise ValueError(f"There are {rows.count} rows but {len(labels)} labels.")
        return rows, labels

    def _rows(self, X: Any, reset: bool = False) -> _native.Rows:
        shape = self.shape
        if isinstance(X, list):
            X = np.asarray(X)
        if getattr(X, "ndim", 2) == 3:
            X, shape = np.reshape(X, (len(X), -1)), X.shape[1:]
        # scikit-learn 1.6 made the method a function.
        validate = getattr(validation, "validate_data", None) or BaseEstimator._validate_data
        array = validate(self, X, reset=reset, dtype="numeric")
        if shape is not None and shape[0] * shape[1] != array.shape[1]:
            raise ValueError(f"Rows of {array.shape[1]} values are not images of {shape[0]}x{shape[1]}.")
        return _native.rows(array, shape[0] if shape else 0)

    def _ask(self, X: ArrayLike, with_signals: bool = False) -> tuple[NDArray[Any], NDArray[np.float64]]:
        model = self._fitted()
        rows = self._rows(X)
        answers, signals = np.empty(rows.count, _native.PREDICTION), np.empty((rows.count, len(self.classes_) * with_signals))
        if rows.count == 1 and rows.column_stride == rows.owner.itemsize and rows.image_height in (0, model.info().image_height):
            call("classifier_predict", model, rows.data, rows.type, rows.width, answers, signals, signals.size)
        else:
            call("classifier_predict_batch", model, rows, answers, len(answers), signals, signals.size, self.threads)
        if max(answers["class_index"].max(), answers["nearest_class_index"].max()) >= len(self.classes_):
            self._adopt(model)  # Another thread has just added a class.
        return answers, signals
