"""Hands a data frame to the program with its types, and reads the tables that come back."""

import csv
import io
import math
import re
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import numpy.typing as npt
import pandas as pd

from mcprox._command import McproxError

Data: TypeAlias = pd.DataFrame | npt.NDArray[Any]

_NUMBERS, _TEXT, _UNORDERED, _ORDERED = range(4)
_NUMERIC = ("integer", "floating", "mixed-integer-float", "decimal", "empty")
_EXACT_INTEGERS = 2**53
_TEXT_COLUMNS = {
    "from",
    "to",
    "node",
    "state",
    "fromState",
    "toState",
    "term",
    "other",
    "group",
    "level",
    "measure",
    "stage",
    "kind",
    "name",
    "mutant",
    "fit",
}


def named(data: Data) -> pd.DataFrame:
    """The data as a frame whose columns' names are text."""
    return pd.DataFrame(data).rename(columns=str)


def _text(value: str) -> bytes:
    encoded = value.encode()
    return struct.pack(">i", len(encoded)) + encoded


def _label(value: object) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _column(column: "pd.Series[Any]") -> bytes:
    kind = _TEXT
    inferred = pd.api.types.infer_dtype(column)
    if isinstance(column.dtype, pd.CategoricalDtype):
        kind = _ORDERED if column.dtype.ordered else _UNORDERED
    elif inferred in _NUMERIC:
        values = column.to_numpy(dtype=float, na_value=np.nan)
        # Whole numbers that a double would merge are identifiers.
        if inferred != "integer" or not (np.abs(values) >= _EXACT_INTEGERS).any():
            return struct.pack(">i", _NUMBERS) + values.astype(">f8").tobytes()
    try:
        labels = column.astype("category").cat
    except TypeError as cause:
        raise McproxError(f"Column {column.name!r} holds neither numbers nor labels.") from cause
    return b"".join(
        [
            struct.pack(">ii", kind, len(labels.categories)),
            *(_text(_label(label)) for label in labels.categories),
            labels.codes.to_numpy().astype(">i4").tobytes(),
        ]
    )


def write_frame(data: Data, folder: Path) -> Path:
    """Writes the data into the folder, and returns the file."""
    frame = named(data)
    path = folder / "data.frame"
    with path.open("wb") as out:
        out.write(b"mcprox-frame-1\n" + struct.pack(">ii", *frame.shape))
        for name, column in frame.items():
            out.write(_text(str(name)) + _column(column))
    return path


def _unguard(cell: str) -> str:
    """The apostrophe keeps a spreadsheet from running the text."""
    return cell[1:] if re.match(r"'+[-=+@\t\r].", cell, re.DOTALL) else cell


def _numbers(cells: list[str]) -> list[float] | list[bool]:
    if cells and set(cells) <= {"true", "false"}:
        return [cell == "true" for cell in cells]
    return [float(cell) if cell else math.nan for cell in cells]


def read_table(
    content: bytes, is_text: Callable[[int, str], bool] = lambda _, name: name in _TEXT_COLUMNS
) -> pd.DataFrame:
    """Reads one of the program's CSV files. A column's place and name say whether it is text."""
    header, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    columns = []
    for at, name in enumerate(map(_unguard, header)):
        cells = [row[at] for row in rows]
        values = [_unguard(cell) for cell in cells] if is_text(at, name) else _numbers(cells)
        columns.append(pd.Series(values, name=name, dtype=None if rows else object))
    return pd.concat(columns, axis=1)


def read_square(content: bytes) -> pd.DataFrame:
    """Reads a matrix whose first column names its rows."""
    table = read_table(content, lambda at, _: at == 0)
    return table.iloc[:, 1:].set_axis(table.columns[1:], axis=0)


def like_column(text: "pd.Series[Any]", model: "pd.Series[Any]") -> "pd.Series[Any]":
    """Gives labels the type of the column that they were drawn for."""
    values = {_label(value): value for value in model.dropna()}
    if all(isinstance(value, bool | np.bool_) for value in values.values()):
        values |= {"0": False, "1": True}
    return text.map(lambda cell: values[cell] if cell in values else float(cell)).astype(
        model.dtype
    )
