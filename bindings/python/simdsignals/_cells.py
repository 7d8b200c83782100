"""What one value of a table stands for, whichever type it came in."""
import datetime
import decimal
import numbers
import re
from typing import Any

import numpy as np

DATES = (datetime.date, np.datetime64)
DURATIONS = (datetime.timedelta, np.timedelta64)
NUMBERS = (numbers.Real, decimal.Decimal, np.bool_)
TRUTHS = {"false": 0, "true": 1}

# As in the library, a leading zero marks a code such as 007, which is not the number 7.
_WHOLE = re.compile(r"[+-]?(0|[1-9][0-9]*)(\.0*)?")
_FRACTION = re.compile(r"[+-]?(0|[1-9][0-9]*)?(\.[0-9]+)?(?<=[0-9])([eE][+-]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def is_gap(value: Any) -> bool:
    """None, pandas's NA, and NaN or NaT, which differ from themselves."""
    if isinstance(value, str):
        return False
    if value is None or type(value).__name__ == "NAType":
        return True
    return isinstance(value, (*NUMBERS, *DATES, *DURATIONS)) and bool(value != value)


def text(value: Any) -> str:
    return value.decode() if isinstance(value, bytes) else str(value)


def moment(value: Any) -> np.datetime64:
    """A date or a time, in UTC if it has a zone."""
    if getattr(value, "tzinfo", None) is not None:
        value = value.astimezone(datetime.timezone.utc).replace(tzinfo=None)
    return np.datetime64(value, "us")


def meaning(spelling: str) -> int | float | np.datetime64 | str:
    """Equal for all spellings of one category: True, true, 1 and 1.0, or a date with and without its midnight."""
    spelling = spelling.strip()
    if spelling.lower() in TRUTHS:
        return TRUTHS[spelling.lower()]
    if _WHOLE.fullmatch(spelling):
        return int(spelling.partition(".")[0])
    if _FRACTION.fullmatch(spelling):
        return float(spelling)
    if _DATE.match(spelling):
        try:
            return moment(datetime.datetime.fromisoformat(spelling))
        except ValueError:
            return spelling
    return spelling
