"""A fitted model's handle, which pickles as its model file."""
import ctypes
import json
import tempfile
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from ._native import Handle, Info, Options, call, file_name

Scale = Literal["auto", "none", "unit", "standard", "balanced", "rank"]
Projection = Literal["none", "principal", "whitened", "weighted", "learned"]

# Each word stands at the place of its number in the header.
CHOICES = {
    "mode": ["local", "global"],
    "scale": list(get_args(Scale)),
    "projection": list(get_args(Projection)),
    "augment": ["none", "paper"],
    "features": ["pixels", "gradients"],
}
METRICS = ["euclidean", "cosine"]
SETTINGS = [field[0] for field in Options._fields_[1:-1]]

# Each stands at the place of its bit in the options' `choose`.
_CHOSEN = "features deskew grid scale projection rounds axes gamma alpha columns keep_rows".split()
_INDEX_KIND = 2

# The command line keeps column names in the first note, one to a line. Names that a line cannot hold go in the second.
_COLUMNS = b"columns"
_COLUMNS_AS_JSON = b"columns-json"

# A model of plain rows has no schema to fill gaps by, so this note keeps each column's mean.
_MEANS = b"column-means"


class SchemaColumn(NamedTuple):
    """How a model of a table reads one column."""

    name: str
    kind: int
    categories: list[str]


class FitWarning(NamedTuple):
    """Something in the training data that may not be what was meant."""

    kind: int
    column: int
    message: str


def options(preset: str, settings: dict[str, Any], all_columns: bool = False) -> Options:
    """The preset, with each setting that is not None in its place."""
    result = Options()
    call("options_init", result, ctypes.sizeof(result), preset.encode())
    if all_columns:
        result.choose &= ~(1 << _CHOSEN.index("columns"))
    for name, value in settings.items():
        if value is None:
            continue
        number = _as_number(name, value)
        setattr(result, name, number)
        if name in _CHOSEN:
            result.choose &= ~(1 << _CHOSEN.index(name))
        if hasattr(number, "__index__") and getattr(result, name) != number:
            raise ValueError(f"{name} is out of range: {value}.")
    return result


def _as_number(name: str, value: Any) -> Any:
    if name in CHOICES:
        if value not in CHOICES[name]:
            raise ValueError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}.")
        return CHOICES[name].index(value)
    if name == "gamma" and value == 0:
        raise ValueError("gamma must be above 0, or 'auto'.")
    return 0 if name == "gamma" and value == "auto" else value


class Model(Handle):
    """Pickles name this class and call its constructor, so neither may change."""

    def info(self) -> Info:
        info = Info(ctypes.sizeof(Info))
        call("classifier_info", self, info)
        return info

    def settings(self) -> dict[str, Any]:
        info = self.info()
        if info.kind == _INDEX_KIND:
            return {"metric": METRICS[info.metric]}
        fitted = Options(ctypes.sizeof(Options))
        call("classifier_options", self, fitted)
        values = {name: getattr(fitted, name) for name in SETTINGS}
        words = {name: choices[values[name]] for name, choices in CHOICES.items()}
        flags = {name: bool(values[name]) for name in ("deskew", "calibrate", "keep_rows")}
        shape = (info.image_height, info.width // info.image_height) if info.image_height else None
        return values | words | flags | {"shape": shape}

    def label(self, index: int) -> int | str:
        length = ctypes.c_size_t()
        is_text = ctypes.c_int32()
        call("classifier_label", self, index, None, 0, length, is_text)
        text = ctypes.create_string_buffer(length.value + 1)
        call("classifier_label", self, index, text, len(text), None, None)
        return text.raw[:-1].decode() if is_text else int(text.value)

    def columns(self) -> list[str] | None:
        """The names of the fitted columns, if the model has them."""
        as_json = self._note(_COLUMNS_AS_JSON)
        as_lines = self._note(_COLUMNS)
        names = json.loads(as_json) if as_json else as_lines.split("\n") if as_lines else None
        return names if isinstance(names, list) and len(names) == self.info().width else None

    def set_columns(self, names: list[str]) -> None:
        if all(name and name.isprintable() for name in names):
            call("classifier_set_note", self, _COLUMNS, "\n".join(names).encode())
        else:
            call("classifier_set_note", self, _COLUMNS_AS_JSON, json.dumps(names).encode())

    def schema(self) -> list[SchemaColumn]:
        return [self._column(place) for place in range(self.info().width)]

    def means(self) -> NDArray[np.float64] | None:
        """What fills a gap in each column of plain rows, if the fit noted that."""
        means = np.array(self._note(_MEANS).split(), np.float64)
        return means if len(means) == self.info().width else None

    def set_means(self, means: NDArray[np.float64]) -> None:
        call("classifier_set_note", self, _MEANS, " ".join(map(repr, means.tolist())).encode())

    def _column(self, place: int) -> SchemaColumn:
        kind = ctypes.c_int32()
        length = ctypes.c_size_t()
        call("model_column", self, place, kind, None, 0, length)
        while True:
            # Another thread may add a category between the two calls.
            text = ctypes.create_string_buffer(length.value + 1)
            try:
                call("model_column", self, place, kind, text, len(text), length)
                name, *categories = text.raw[:length.value].decode().split("\0")
                return SchemaColumn(name, kind.value, categories)
            except ValueError:
                if length.value < len(text):
                    raise

    def warnings(self) -> list[FitWarning]:
        """What the fit left out, and what looked wrong in its data."""
        count = ctypes.c_size_t()
        call("model_warning_count", self, count)
        return [self._warning(place) for place in range(count.value)]

    def _warning(self, place: int) -> FitWarning:
        kind = ctypes.c_int32()
        column = ctypes.c_int32()
        length = ctypes.c_size_t()
        call("model_warning", self, place, kind, column, None, 0, length)
        text = ctypes.create_string_buffer(length.value + 1)
        call("model_warning", self, place, None, None, text, len(text), None)
        return FitWarning(kind.value, column.value, text.raw[:-1].decode())

    def _note(self, name: bytes) -> str:
        length = ctypes.c_size_t()
        call("classifier_note", self, name, None, 0, length)
        text = ctypes.create_string_buffer(length.value + 1)
        call("classifier_note", self, name, text, len(text), None)
        return text.raw[:-1].decode()

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model")
            call("classifier_save", self, file_name(path), 0)
            content = path.read_bytes()
        return Model, ("model_open_bytes", content, len(content))
