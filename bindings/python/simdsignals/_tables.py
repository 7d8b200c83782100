"""Columns with categories, dates and gaps, as the library takes them."""
import ctypes
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _cells
from ._columns import Series
from ._model import Model, SchemaColumn
from ._native import Column, call

# The header's numbers for a column's kind.
_INFER = -1
_NUMBER = 0
_CATEGORY = 1
_DATE = 3
_IGNORED = 4

# The header's numbers for the warnings of an id and of the rows' order.
_ID_WARNINGS = (0, 1)

# The library's code for a category that the model does not list.
_UNSEEN = -1


def are_plain(table: Sequence[Series]) -> bool:
    """Whether the columns hold numbers alone, with no gap."""
    return all(series.values.dtype.kind in "biuf" and not has_gaps(series.values) for series in table)


def has_gaps(array: NDArray[Any]) -> bool:
    """It makes no array of the same size, as isnan would."""
    return array.dtype.kind == "f" and array.size > 0 and bool(np.isnan(array.min()))


def as_array(table: Sequence[Series]) -> NDArray[Any]:
    """For a model of plain rows: the numbers, with NaN for a gap."""
    return np.column_stack([_parsed(series) for series in table])


def columns(table: Sequence[Series], schema: Sequence[SchemaColumn] | None) -> ctypes.Array[Column]:
    """A view of each column, for a first fit or under a model's schema. It keeps what it points to alive."""
    if schema is None:
        views = [_first_column(series) for series in table]
    else:
        _check_order(table, schema)
        views = [_later_column(series, fitted) for series, fitted in zip(table, schema)]
    array = (Column * len(views))(*views)
    setattr(array, "owner", views)
    return array


def encode(model: Model, table: Sequence[Series]) -> NDArray[np.float64]:
    """The rows of codes that queries take."""
    schema = model.schema()
    codes = np.empty((len(table[0].values), len(table)))
    call("model_encode", model, columns(table, schema), len(table), len(codes), codes)
    for series, fitted, own in zip(table, schema, codes.T):
        if fitted.kind == _CATEGORY and (unseen := np.flatnonzero(own == _UNSEEN)).size:
            warnings.warn(
                f"Column {fitted.name!r} has a category that the model does not know in {unseen.size} of {len(own)} "
                f"rows, such as {_cells.text(series.values[unseen[0]])!r}.")
    return codes


def give_warnings(model: Model) -> None:
    """Those of the fit, and one for the columns that were ignored before it began."""
    found = model.warnings()
    for warning in found:
        warnings.warn(warning.message)
    ids = {warning.column for warning in found if warning.kind in _ID_WARNINGS}
    schema = model.schema() if model.info().has_schema else []
    names = [repr(column.name) for place, column in enumerate(schema) if column.kind == _IGNORED and place not in ids]
    if names:
        warnings.warn(f"These columns look like ids, names or free text, and are left out: {', '.join(names)}.")


def _check_order(table: Sequence[Series], schema: Sequence[SchemaColumn]) -> None:
    """This covers labels that are not feature names: numbers, and those of a model that .NET or C fitted."""
    given = [series.name for series in table]
    fitted = [column.name for column in schema]
    is_by_place = given == [str(place) for place in range(len(given))]
    if given != fitted and sorted(given) == sorted(fitted) and not is_by_place:
        raise ValueError(f"The columns must come in the order of the fit: {', '.join(fitted)}.")


def _kind(series: Series) -> int:
    """What the type of the values says of them."""
    if series.is_category:
        return _CATEGORY
    if _holds_only(series, _cells.DATES):
        return _DATE
    return _NUMBER if _holds_only(series, _cells.NUMBERS + _cells.DURATIONS) else _INFER


def _holds_numbers(series: Series) -> bool:
    """NumPy counts its durations among the integers."""
    return _holds_only(series, _cells.NUMBERS) and not _holds_only(series, _cells.DURATIONS)


def _types(series: Series) -> set[type]:
    """Those of the values that are not gaps."""
    if series.values.dtype != object:
        return set() if np.isnan(series.values).all() else {series.values.dtype.type}
    return {
        kind for kind in set(map(type, series.values))
        if any(type(value) is kind and not _cells.is_gap(value) for value in series.values)}


def _holds_only(series: Series, wanted: tuple[type, ...]) -> bool:
    found = _types(series)
    return bool(found) and all(issubclass(kind, wanted) for kind in found)


def _first_column(series: Series) -> Column:
    kind = _kind(series)
    if series.values.dtype != object:
        # Its type holds even if it has only gaps so far.
        kind = _DATE if series.values.dtype.kind == "M" else _NUMBER
    if kind in (_NUMBER, _DATE):
        # The library leaves out an id only if it told the column's kind itself.
        may_be_id = _holds_numbers(series)
        return _view(series.name, _INFER if may_be_id else kind, numbers=_numbers(series))
    return _view(series.name, kind, texts=_spelled(series, []) if kind == _CATEGORY else _texts(series))


def _later_column(series: Series, fitted: SchemaColumn) -> Column:
    name, kind, categories = fitted
    if kind == _IGNORED:
        return _view(name, kind, numbers=np.full(len(series.values), np.nan))
    if kind == _CATEGORY:
        are_words = categories and all(isinstance(_cells.meaning(category), str) for category in categories)
        if are_words and _holds_numbers(series):
            raise ValueError(f"Column {name!r} takes categories such as {categories[0]!r}, not numbers or codes.")
        return _view(name, kind, texts=_spelled(series, categories))
    given = _kind(series._replace(is_category=False))
    if given == _INFER:
        return _view(name, kind, texts=_texts(series, truths_as_numbers=kind == _NUMBER))
    if (given == _DATE) != (kind == _DATE):
        raise ValueError(f"Column {name!r} takes {'dates, not numbers' if kind == _DATE else 'numbers, not dates'}.")
    return _view(name, kind, numbers=_numbers(series))


def _numbers(series: Series) -> NDArray[np.float64]:
    """Numbers as they are, dates as days since 1970 began, and durations as seconds."""
    values = series.values
    if values.dtype == object:
        return np.array([_number(value) for value in values], np.float64)
    if values.dtype.kind == "M":
        return np.asarray((values.astype("datetime64[us]") - np.datetime64(0, "us")) / np.timedelta64(1, "D"))
    return np.asarray(values / np.timedelta64(1, "s") if values.dtype.kind == "m" else values, np.float64)


def _number(value: Any) -> float:
    if _cells.is_gap(value):
        return np.nan
    if isinstance(value, _cells.DATES):
        return float((_cells.moment(value) - np.datetime64(0, "us")) / np.timedelta64(1, "D"))
    return float(np.timedelta64(value, "us") / np.timedelta64(1, "s") if isinstance(value, _cells.DURATIONS) else value)


def _parsed(series: Series) -> NDArray[Any]:
    if series.values.dtype.kind in "biuf":
        return series.values
    given = _kind(series._replace(is_category=False))
    if given == _DATE:
        raise ValueError(f"Column {series.name!r} takes numbers, not dates.")
    if given == _NUMBER:
        return _numbers(series)
    try:
        return np.array(_texts(series, truths_as_numbers=True), object).astype(np.float64)
    except ValueError as error:
        raise ValueError(f"Column {series.name!r} takes numbers: {error}.") from None


def _texts(series: Series, truths_as_numbers: bool = False) -> list[str | None]:
    # Python's own numbers are written alike, whichever of NumPy's types held them.
    values = series.values.tolist() if series.values.dtype.kind in "biuf" else series.values
    texts = [None if _cells.is_gap(value) else _cells.text(value) for value in values]
    if not truths_as_numbers:
        return texts
    return [text and str(_cells.TRUTHS.get(text.strip().lower(), text)) for text in texts]


def _spelled(series: Series, categories: Sequence[str]) -> list[str | None]:
    """Each value as the model spells its category, or else as the column first does."""
    texts = _texts(series)
    listed = set(categories)
    by_meaning = {_cells.meaning(category): category for category in reversed(categories)}
    spellings = {
        text: by_meaning.setdefault(_cells.meaning(text), text)
        for text in dict.fromkeys(texts) if text is not None and text not in listed}
    return [text and spellings.get(text, text) for text in texts]


def _view(
    name: str, kind: int, *, numbers: NDArray[np.float64] | None = None, texts: Sequence[str | None] = (),
) -> Column:
    if numbers is not None:
        packed = np.ascontiguousarray(numbers)
        view = Column(name.encode(), packed.ctypes.data, None, kind)
        view.owner = packed
        return view
    if any(text and "\0" in text for text in texts):
        raise ValueError(f"Column {name!r} holds a zero character.")
    encoded = [None if text is None else text.encode() for text in texts]
    return Column(name.encode(), None, (ctypes.c_char_p * len(encoded))(*encoded), kind)
