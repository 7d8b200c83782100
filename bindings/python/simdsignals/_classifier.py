"""The classifier, by scikit-learn's conventions."""
from __future__ import annotations

import ctypes
import threading
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin
from sklearn.utils import validation
from sklearn.utils.metaestimators import available_if
from sklearn.utils.multiclass import check_classification_targets

from . import _native, _roles, _tables
from ._classes import Classes
from ._columns import check_names, is_frame, split
from ._model import Model
from ._native import call
from ._predictor import Contributions, Predictor
from ._settings import Projection, Scale, preset_values, spell_label

# In the order of the header's numbers for them.
_COPIES = "original turned-left turned-right moved-up moved-down moved-left moved-right".split()


class Neighbor(NamedTuple):
    """A row that took part in a prediction, and the weight that it and its identical rows gave to their class."""

    id: int
    label: Any
    distance: float
    copy: str
    weight: float


class ThresholdScore(NamedTuple):
    """What comes of answering with the positive class wherever its probability is at least a threshold."""

    threshold: float
    recall: float
    precision: float
    false_positive_rate: float


def _calibrates(classifier: SignalClassifier) -> bool:
    if classifier.__sklearn_is_fitted__():
        return bool(classifier._model.info().is_calibrated)
    given = (classifier.settings or {}).get("calibrate") if classifier.calibrate is None else classifier.calibrate
    try:
        return bool(preset_values(classifier.preset)["calibrate"] if given is None else given)
    except ValueError:
        # By scikit-learn's conventions, it is for fit to refuse a preset that does not exist.
        return False


class SignalClassifier(ClassifierMixin, Predictor):
    """Finds a query's exact nearest rows of each class, solves one small system, and takes the strongest signal.

    Rows are a 2-D array, grey images in a 3-D one, or a data frame, which may hold categories, dates and gaps. Arrays
    of any real type are read in place, and uint8 is fastest. Threads may share a fitted classifier. A setting that is
    left at None comes from the preset. For your own data, take "auto" or "compact", which also give probabilities.

    Parameters
    ----------
    preset
        The settings to start from. "auto" chooses them from your data. "compact" does too, for a small, quick model
        that holds no rows, so that none can be added or removed. The others are fixed: "default" for any data, "paper"
        for the paper's MNIST run, "digits" for handwriting and "images" for other small pictures.
    alpha
        How much the signal is smoothed. At 0 it passes through the training rows.
    gamma
        How fast a row's influence falls with distance. "auto" is 1 over the typical distance between rows.
    neighbors
        Without a pool, how many nearest rows are taken from each class.
    max_classes
        Without a pool, how many of the nearest classes compete.
    scale
        How columns are scaled before distances are taken.
    augment
        "paper" adds six turned and moved copies of each training image.
    features
        Whether images are compared by their pixels, or by their gradients, which are the directions of their edges.
    deskew
        Whether each image is first sheared upright.
    grid
        For gradients, the cells along each side of an image.
    directions
        For gradients, the directions in a full turn.
    blur
        For gradients, how far a cell reaches, as a standard deviation in cells.
    mode
        "local" solves a small system for each query, "global" one over all rows, and "compact" learns a few centres.
    unknown_rate
        About the share of known queries that are called unknown, so that strangers are too. 0 turns this off.
    pool
        How many nearest points of any class answer a query. 0 takes `neighbors` from each class instead.
    agreement
        With a pool, a query is answered at once if this many nearest points have one class. 0 never does that.
    projection
        The kind of linear map that takes a scaled row to a short point.
    axes
        The most axes that the projection keeps. 0 keeps all.
    rounds
        How often a weighted or learned projection is refined.
    calibrate
        Whether the fit holds out rows to calibrate probabilities and label sets.
    keep_rows
        Whether the model keeps its rows as given, so that a refit can renew everything.
    centres
        Under the compact preset, the learned points in each head. Fewer are quicker.
    positive
        The class that is looked for, such as fraud. By default it is the rarest.
    threshold
        `predict` gives the positive class wherever its probability is at least this.
    recall
        Chooses the threshold that finds this share of the positive class.
    precision
        Chooses the threshold at which this share of the positive answers are right.
    settings
        Any setting that has no keyword here, by name, such as {"trend": False}.
    all_columns
        Whether to keep the columns that look like ids, which auto and compact otherwise leave out.
    shape
        The height and width of an image, if each row of a 2-D array is one.
    threads
        The most threads for a fit or a batch. 0 means every core.
    """

    classes_: NDArray[Any]
    _kind = 0

    # Release 1.0's pickles lack these.
    pool: int | None = None
    agreement: int | None = None
    projection: Projection | None = None
    axes: int | None = None
    rounds: int | None = None
    calibrate: bool | None = None
    keep_rows: bool | None = None
    positive: Any = None
    threshold: float | None = None
    recall: float | None = None
    precision: float | None = None

    def __init__(
        self,
        preset: Literal["auto", "compact", "default", "paper", "digits", "images"] = "default",
        *,
        alpha: float | None = None,
        gamma: float | Literal["auto"] | None = None,
        neighbors: int | None = None,
        max_classes: int | None = None,
        scale: Scale | None = None,
        augment: Literal["none", "paper"] | None = None,
        features: Literal["pixels", "gradients"] | None = None,
        deskew: bool | None = None,
        grid: int | None = None,
        directions: int | None = None,
        blur: float | None = None,
        mode: Literal["local", "global", "compact"] | None = None,
        unknown_rate: float | None = None,
        pool: int | None = None,
        agreement: int | None = None,
        projection: Projection | None = None,
        axes: int | None = None,
        rounds: int | None = None,
        calibrate: bool | None = None,
        keep_rows: bool | None = None,
        centres: int | None = None,
        positive: Any = None,
        threshold: float | None = None,
        recall: float | None = None,
        precision: float | None = None,
        settings: dict[str, Any] | None = None,
        all_columns: bool = False,
        shape: tuple[int, int] | None = None,
        threads: int = 0,
    ) -> None:
        self.preset = preset
        self.alpha = alpha
        self.gamma = gamma
        self.neighbors = neighbors
        self.max_classes = max_classes
        self.scale = scale
        self.augment = augment
        self.features = features
        self.deskew = deskew
        self.grid = grid
        self.directions = directions
        self.blur = blur
        self.mode = mode
        self.unknown_rate = unknown_rate
        self.pool = pool
        self.agreement = agreement
        self.projection = projection
        self.axes = axes
        self.rounds = rounds
        self.calibrate = calibrate
        self.keep_rows = keep_rows
        self.centres = centres
        self.positive = positive
        self.threshold = threshold
        self.recall = recall
        self.precision = precision
        self.settings = settings
        self.all_columns = all_columns
        self.shape = shape
        self.threads = threads

    @property
    def decision_(self) -> ThresholdScore | None:
        """The threshold of the decision rule, and how it did on held-out rows; None if there is no rule."""
        return self._decision()[1]

    def fit(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None = None, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> SignalClassifier:
        """Copies the rows. Labels are whole numbers or texts.

        A row of `sample_weight` n counts as n copies. Rows that are held out leave with their `groups`, and are later
        in `times` than those that answer them.
        """
        settings = self._options()

        # Checking the rows records their width and names, which a failed fit must not leave beside the old model.
        draft = self._twin()
        data, labels = draft._labelled(X, y, ids, reset=True)
        _roles.attach(data, sample_weight, groups, times)
        return self._adopt(draft._new_model("model_fit_with", data, settings), labels)

    def fit_alike(self, X: ArrayLike, y: ArrayLike) -> SignalClassifier:
        """A new classifier of other rows, with this one's settings, scaling, projection, columns and classes."""
        template = self._fitted()
        data, labels = self._labelled(X, y, None)
        return self._twin()._adopt(Model("model_fit_alike", template, data, self.threads), labels, self.classes_)

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        """For each row, the class with the strongest signal, or that of the decision rule."""
        answers = self._predict(X)[0]
        return self._labels(answers["class_index"])

    @available_if(_calibrates)  # type: ignore[misc]
    def predict_proba(self, X: ArrayLike) -> NDArray[np.float64]:
        """Each row's probability for each of classes_. It needs the auto or the compact preset, or `calibrate`."""
        self._fitted()
        order = self._classes.sorted_indexes
        return self._probabilities(X, len(order)).take(order, axis=1)

    def predict_sets(self, X: ArrayLike, coverage: float, per_class: bool = False) -> list[NDArray[Any]]:
        """For each row, the labels that hold the truth at a rate, the most probable first."""
        sets = []
        count = ctypes.c_size_t()
        for row in self._probabilities(X, self._fitted().info().class_count):
            classes = np.empty(row.size, np.int32)
            call("classifier_label_set", self._model, row, row.size, coverage, per_class, classes, count)
            sets.append(self._labels(classes[:count.value]))
        return sets

    def predict_details(self, X: ArrayLike) -> dict[str, NDArray[Any]]:
        """Columns of label, signal, margin, strength, nearest_label and is_unknown, ready for pandas.DataFrame."""
        answers = self._predict(X)[0]
        return {
            "label": self._labels(answers["class_index"]),
            "signal": answers["signal"],
            "margin": answers["margin"],
            "strength": answers["strength"],
            "nearest_label": self._labels(answers["nearest_class_index"]),
            "is_unknown": answers["is_unknown"] != 0,
        }

    def signals(self, X: ArrayLike) -> NDArray[np.float64]:
        """Each row's signal for each of classes_. Except in a compact model, they are not probabilities."""
        self._fitted()
        order = self._classes.sorted_indexes
        signals = self._predict(X, signal_count=len(order))[1]
        is_sorted = np.array_equal(order, np.arange(len(order)))
        return signals if is_sorted else signals.take(order, axis=1)

    def decision_function(self, X: ArrayLike) -> NDArray[np.float64]:
        """The signals, or the probabilities if there are any; with two classes, the second's lead over the first.

        Under a decision rule the lead is over the threshold, so that its sign still gives the label.
        """
        signals: NDArray[np.float64] = self.predict_proba(X) if _calibrates(self) else self.signals(X)
        positive, rule = self._decision()
        if rule is not None and signals.shape[1] == 2:
            is_second = self._classes.sorted_indexes[1] == positive
            return signals[:, 1] - rule.threshold if is_second else rule.threshold - signals[:, 0]
        return signals[:, 1] - signals[:, 0] if signals.shape[1] == 2 else signals

    def contributions(self, X: ArrayLike, positive: Any = None) -> Contributions:
        """What each column of a table gave to the log odds of a class, or to its signal if there are no probabilities.

        The class is the one that is given, or else the model's positive class, or else each row's predicted one.
        """
        self._fitted()
        names = [spell_label(label) for label in self._classes.by_index]
        if positive is not None and spell_label(positive) not in names:
            raise ValueError(f"The model has no class {positive!r}.")
        return self._contributions(X, -1 if positive is None else names.index(spell_label(positive)))

    def explain(self, row: ArrayLike) -> list[Neighbor]:
        """One query's neighbours, the nearest class first. A class's weights add up to its signal.

        A compact model gives its centres, the weights of greatest size first. A centre's label is the class that it
        gives most to, and its weight is what it adds to the winner's logit over the runner-up's.
        """
        model = self._fitted()
        info = model.info()
        check_names(row, getattr(self, "feature_names_in_", None))
        query = self._record(row) if info.has_schema or is_frame(row) else _native.numbers(row)
        _check_image_size(query, info)
        query = query.ravel()
        if _tables.has_gaps(query) and query.size == info.width:
            query = self._filled(query)
        prediction = np.empty(1, _native.PREDICTION)
        found = np.empty(info.max_neighbors, _native.NEIGHBOR)
        count = ctypes.c_size_t()
        element_type = _native.TYPES.index(query.dtype)
        call("classifier_explain", model, query, element_type, query.size, prediction, found, len(found), count)
        found = found[:count.value]
        return [
            Neighbor(row_id, label, distance, _COPIES[which], weight)
            for (row_id, _, which, distance, weight), label in zip(found.tolist(), self._labels(found["class_index"]))]

    def add(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None = None, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> NDArray[np.int64]:
        """Adds rows and returns their ids. Scaling and gamma stay as fitted, and an id that is in use is an error.

        A new class takes its sorted place in classes_, and so among the columns of `signals`.
        """
        data, labels = self._labelled(X, y, ids)
        return self._insert_labelled(_roles.attach(data, sample_weight, groups, times), labels, replaces=False)

    def upsert(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike, *,
        sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None, times: ArrayLike | None = None,
    ) -> None:
        """Adds rows, each in place of any row with its id."""
        data, labels = self._labelled(X, y, ids)
        self._insert_labelled(_roles.attach(data, sample_weight, groups, times), labels, replaces=True)

    def correct(self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None = None) -> NDArray[np.int64]:
        """Adds rows, each with about the least weight at which it gets its own label, and returns their ids.

        A row with an id takes the place of any row with that id.
        """
        data, labels = self._labelled(X, y, ids)
        first = ctypes.c_int64()
        with self._adding:
            call("classifier_correct", self._model, data, self.threads, first)
            self._set_classes(Classes.of(self._model, labels, self.classes_))
        return self._added_ids(data, first)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name not in ("_classes", "_adding")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if self.__sklearn_is_fitted__():
            # Release 1.0 kept column names in the pickle alone.
            if hasattr(self, "feature_names_in_"):
                self._model.set_columns(self.feature_names_in_.tolist())
            self._adopt(self._model, self.classes_)

    def _adopt(self, model: Model, *given_labels: NDArray[Any]) -> SignalClassifier:
        """Takes over a model, with its classes in the type of the given labels."""
        self._set_classes(Classes.of(model, *given_labels))
        self._adding = threading.Lock()
        return super()._adopt(model)

    def _record(self, row: Any) -> NDArray[Any]:
        """One row of a table, which may be a frame or a flat list of its values, as a query."""
        if is_frame(row):
            return np.asarray(self._rows(row).owner)
        _native.refuse_masked(row)
        values = np.asarray(row, object).reshape(1, -1)
        if values.size != self.n_features_in_:
            raise ValueError(f"The row has {values.size} values, but the model takes {self.n_features_in_}.")
        return _tables.encode(self._model, split(values))

    def _insert_labelled(self, data: _native.Data, labels: NDArray[Any], replaces: bool) -> NDArray[np.int64]:
        model = self._fitted()
        with self._adding:
            added = self._insert(data, replaces)
            self._set_classes(Classes.of(model, labels, self.classes_))
        return added

    def _decision(self) -> tuple[int, ThresholdScore | None]:
        """The index of the positive class, and the rule."""
        positive = ctypes.c_int32()
        rule = np.empty(len(ThresholdScore._fields))
        call("classifier_decision", self._fitted(), positive, rule)
        return positive.value, None if np.isnan(rule[0]) else ThresholdScore(*rule.tolist())

    def _probabilities(self, X: ArrayLike, class_count: int) -> NDArray[np.float64]:
        rows = self._rows(X)
        chances = np.empty((rows.count, class_count))
        call("classifier_predict_probabilities_batch", self._model, rows, chances, chances.size, self.threads)
        return chances

    def _set_classes(self, classes: Classes) -> None:
        self._classes = classes
        self.classes_ = classes.sorted()

    def _labels(self, indexes: NDArray[Any]) -> NDArray[Any]:
        if indexes.max() >= len(self._classes.by_index):
            # Another thread has just added this class, and will know its label by the time it lets go of the lock.
            with self._adding:
                return self._classes.by_index.take(indexes)
        return self._classes.by_index.take(indexes)

    def _labelled(
        self, X: ArrayLike, y: ArrayLike, ids: ArrayLike | None, reset: bool = False,
    ) -> tuple[_native.Data, NDArray[Any]]:
        self._check_targets(y)
        data = self._data(X, ids, reset)
        labels = validation.column_or_1d(y, warn=True)
        validation.assert_all_finite(labels, input_name="y")
        # Recent releases of scikit-learn refuse bytes, which are labels here.
        if not (len(labels) and isinstance(labels[0], bytes)):
            check_classification_targets(labels)
        if len(labels) != data.row_count:
            raise ValueError(f"There are {data.row_count} rows but {len(labels)} labels.")
        data.own_labels = _native.labels(labels)
        data.labels = ctypes.pointer(data.own_labels)
        return data, labels

    def _predict(self, X: ArrayLike, signal_count: int = 0) -> tuple[NDArray[Any], NDArray[np.float64]]:
        """The library's predictions, and each row's first `signal_count` signals, by class index."""
        model = self._fitted()
        rows = self._rows(X)
        answers = np.empty(rows.count, _native.PREDICTION)
        signals = np.empty((rows.count, signal_count))
        is_one_packed_row = rows.count == 1 and rows.column_stride == rows.owner.itemsize
        if is_one_packed_row and rows.image_height in (0, model.info().image_height):
            call("classifier_predict", model, rows.data, rows.type, rows.width, answers, signals, signals.size)
        else:
            call("classifier_predict_batch", model, rows, answers, len(answers), signals, signals.size, self.threads)
        return answers, signals


def _check_image_size(query: NDArray[Any], info: _native.Info) -> None:
    """A single query goes to the library as a flat row, where an image of another shape would pass unseen."""
    image = query.squeeze()
    if info.image_height and image.ndim == 2 and len(image) != info.image_height:
        fitted = f"{info.image_height}x{info.width // info.image_height}"
        raise ValueError(f"The image is {image.shape[0]}x{image.shape[1]}, but the model takes {fitted}.")
