"""A fitted classifier's handle, which pickles as its model file."""
import ctypes
import os
import tempfile
from pathlib import Path
from typing import Any

from ._native import Handle, Info, Options, call

WORDS = {"mode": ["local", "global"], "scale": ["auto", "none", "unit", "standard"],
         "augment": ["none", "paper"], "features": ["pixels", "gradients"]}
SETTINGS = [field[0] for field in Options._fields_[1:]]


def options(preset: str, settings: dict[str, Any]) -> Options:
    """The preset, with each setting that is not None in its place."""
    result = Options()
    call("options_init", result, ctypes.sizeof(result), preset.encode())
    for name, value in settings.items():
        if value is None:
            continue
        if name in WORDS and value not in WORDS[name]:
            raise ValueError(f"{name} must be one of {', '.join(WORDS[name])}, not {value!r}.")
        if name == "gamma" and value == 0:
            raise ValueError("gamma must be above 0, or 'auto'.")
        wanted = WORDS[name].index(value) if name in WORDS else 0 if (name, value) == ("gamma", "auto") else value
        setattr(result, name, wanted)
        if isinstance(wanted, int) and getattr(result, name) != wanted:
            raise ValueError(f"{name} is out of range: {value}.")
    return result


def file_name(path: str | os.PathLike[str]) -> bytes:
    name = os.fsencode(path)
    if b"\0" in name:
        raise ValueError("A path cannot hold a zero character.")
    return name


class Model(Handle):
    def info(self) -> Info:
        info = Info(ctypes.sizeof(Info))
        call("classifier_info", self, info)
        return info

    def settings(self) -> dict[str, Any]:
        fitted = Options(ctypes.sizeof(Options))
        call("classifier_options", self, fitted)
        values = {name: getattr(fitted, name) for name in SETTINGS}
        return values | {name: words[values[name]] for name, words in WORDS.items()} | {"deskew": bool(fitted.deskew)}

    def label(self, index: int) -> int | str:
        length, is_text = ctypes.c_size_t(), ctypes.c_int32()
        call("classifier_label", self, index, None, 0, length, is_text)
        text = ctypes.create_string_buffer(length.value + 1)
        call("classifier_label", self, index, text, len(text), None, None)
        return text.raw[:-1].decode() if is_text else int(text.value)

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "model")
            call("classifier_save", self, file_name(path), 0)
            content = path.read_bytes()
        return Model, ("classifier_open_bytes", content, len(content))
