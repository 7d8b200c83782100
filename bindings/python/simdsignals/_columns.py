"""Takes a frame of pandas, polars or pyarrow, or an array, apart into columns, without importing those packages."""
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.utils import check_array


class Series(NamedTuple):
    """A column as it was given. Its values are numbers, dates or durations in NumPy's types, or else any objects."""

    name: str
    values: NDArray[Any]
    is_category: bool = False


def is_pandas(data: Any) -> bool:
    return hasattr(data, "iloc") and data.ndim == 2


def is_frame(data: Any) -> bool:
    """Whether it is a table whose columns have labels."""
    return _labels(data) is not None


def names_of(data: Any) -> list[str] | None:
    """The columns of a frame, or the index of one of its rows, where all of them are texts."""
    is_row = hasattr(data, "iloc") and data.ndim == 1
    names = list(data.index) if is_row else _labels(data)
    return names if names and all(isinstance(name, str) for name in names) else None


def check_names(data: Any, fitted: Iterable[str] | None) -> None:
    """Values are taken by place, so named ones must come in the fitted order."""
    given = names_of(data)
    if given is None or fitted is None:
        return
    for place, (name, expected) in enumerate(zip(given, fitted)):
        if name != expected:
            raise ValueError(
                f"The feature names must be those of the fit, in order: column {place} is {name!r}, not {expected!r}.")


def split(data: Any) -> list[Series]:
    """The columns. Those with no label are named by their places."""
    labels = _labels(data)
    if labels is None:
        columns = [_of_array(str(place), values) for place, values in enumerate(_as_array(data).T)]
    elif is_pandas(data):
        columns = [_of_pandas(str(label), data.iloc[:, place]) for place, label in enumerate(labels)]
    elif isinstance(data, np.ndarray):
        columns = [_of_array(label, data[label]) for label in labels]
    else:
        columns = [_of_arrow(label, data[label]) for label in labels]
    if not columns or not len(columns[0].values):
        raise ValueError("The table needs at least one row and one column.")
    return columns


def _labels(data: Any) -> list[Any] | None:
    if isinstance(data, np.ndarray):
        return list(data.dtype.names) if data.dtype.names and data.ndim == 1 else None
    if hasattr(data, "column_names") and hasattr(data, "schema"):
        return list(data.column_names)
    return list(data.columns) if is_pandas(data) or hasattr(data, "get_column") else None


def _as_array(data: Any) -> NDArray[Any]:
    # Left to itself, NumPy would turn the numbers and gaps of a list that has one text into texts.
    array = np.asarray(data, object if isinstance(data, (list, tuple)) else None)
    if array.ndim != 2:
        # scikit-learn knows what to say about sparse matrices and flat rows.
        check_array(data, dtype=None)
        raise ValueError(f"Expected a row for each record, in 2 dimensions, but got the shape {array.shape}.")
    return array


def _of_array(name: str, values: NDArray[Any]) -> Series:
    if values.dtype.kind == "c":
        raise ValueError(f"Complex data not supported, as in column {name!r}.")
    return Series(name, values if values.dtype.kind in "biufMm" else values.astype(object))


def _of_pandas(name: str, series: Any) -> Series:
    gaps = series.isna().to_numpy()
    kind = series.dtype.kind
    if kind == "M":
        # Nanoseconds would overflow after the year 2262, and tables often write "never" as 9999.
        return Series(name, series.to_numpy("datetime64[us]", na_value=np.datetime64("NaT", "us")))
    if isinstance(series.dtype, np.dtype) and kind != "O":
        return _of_array(name, series.to_numpy())
    if kind == "f":
        return Series(name, series.to_numpy(np.float64, na_value=np.nan))
    if kind in "biu" and not gaps.any():
        return Series(name, series.to_numpy(getattr(series.dtype, "numpy_dtype", None)))

    # By way of objects, long integers beside a gap keep all their digits.
    values = np.where(gaps, np.array(None), series.astype(object).to_numpy())
    return Series(name, values, series.dtype.name == "category" or series.dtype.name.startswith("dictionary"))


def _of_arrow(name: str, column: Any) -> Series:
    """A column of polars or pyarrow."""
    is_polars = hasattr(column, "dtype")
    type_name = str(column.dtype if is_polars else column.type).lower()
    has_gaps = column.null_count() if is_polars else column.null_count
    if type_name.startswith(("float", "double")) or (type_name.startswith(("int", "uint", "bool")) and not has_gaps):
        return Series(name, np.asarray(column))
    values = np.fromiter(column.to_list() if is_polars else column.to_pylist(), object, len(column))
    return Series(name, values, type_name.startswith(("categorical", "enum", "dictionary")))
