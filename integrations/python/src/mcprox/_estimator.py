"""What all estimators share. A fit holds its files' bytes, so it needs no folder and pickles."""

import html
import json
import os
import re
import sys
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, Literal, TypeVar

import pandas as pd

from mcprox._command import ConvergenceWarning, McproxError, respell, run
from mcprox._frames import read_table

_Self = TypeVar("_Self", bound="Estimator")


@dataclass(kw_only=True, eq=False, repr=False)
class Estimator:
    """The options of every fit, named as the command's; `lam` is --lambda.

    None leaves an option at the command's default. `progress` shows a bar, by default in a
    terminal or a notebook.
    """

    _command: ClassVar[str]

    lam: float | None = None
    select: Literal["ebic", "bic", "cv"] | None = None
    gamma: float | None = None
    gradient: Literal["auto", "mcmc", "exact"] | None = None
    tol: float | None = None
    step: str | float | None = None
    batch: str | int | None = None
    iterations: int | None = None
    average: str | float | None = None
    max_time: float | None = None
    out: str | os.PathLike[str] | None = None
    resume: bool = False
    device: str | None = None
    threads: int | None = None
    seed: int | None = None
    spark: str | None = None
    progress: bool | None = None

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The options by name."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def set_params(self: _Self, **params: object) -> _Self:
        """Changes options, for the next fit."""
        for name, value in params.items():
            if name not in self.get_params():
                raise McproxError(f"{type(self).__name__} has no option {name!r}.")
            setattr(self, name, value)
        return self

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Writes the command's files, with report.html, to a new or empty folder."""
        files = self._fitted()
        path = Path(folder)
        path.mkdir(parents=True, exist_ok=True)
        if any(path.iterdir()):
            raise McproxError(f"The folder {path} is not empty.")
        for name, content in files.items():
            (path / name).write_bytes(content)
        return path

    def table(self, name: str) -> pd.DataFrame:
        """Any CSV file of the result, such as "path" or "bootstrap"."""
        if f"{name}.csv" not in self._fitted():
            raise AttributeError(f"This fit has no table {name!r}.")
        return read_table(self.files_[f"{name}.csv"])

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "files_")

    def __sklearn_tags__(self) -> Any:
        from sklearn.base import BaseEstimator

        return BaseEstimator().__sklearn_tags__()

    def __repr__(self) -> str:
        given = [
            field.name for field in fields(self) if getattr(self, field.name) is not field.default
        ]
        options = ", ".join(f"{name}={getattr(self, name)!r}" for name in given)
        return f"{type(self).__name__}({options})"

    def __str__(self) -> str:
        return self._text if self.__sklearn_is_fitted__() else repr(self)

    def _repr_html_(self) -> str | None:
        if not self.__sklearn_is_fitted__():
            return None
        page = html.escape(self.files_["report.html"].decode())
        style = "width:100%;height:800px;border:0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def _fitted(self) -> dict[str, bytes]:
        if not self.__sklearn_is_fitted__():
            raise AttributeError(f"This {type(self).__name__} is not fitted yet: call fit first.")
        return self.files_

    def _fit(self, data: Path, scratch: Path, **changes: object) -> None:
        folder = Path(self.out or scratch / "fit").expanduser()
        options = self.get_params() | changes | {"out": folder}
        progress = options.pop("progress")
        if progress is None:
            progress = sys.stderr.isatty() or "ipykernel" in sys.modules
        text = run([self._command, data], options, progress)
        self._text = re.sub(r"\nWrote .*\n$", "\n", text)
        names = (folder / ".mcprox").read_text().splitlines()
        self.files_: dict[str, bytes] = {
            name: (folder / name).read_bytes() for name in names if (folder / name).exists()
        }
        self.summary_: dict[str, Any] = json.loads(self.files_["summary.json"])
        self.converged_: bool = self.summary_["converged"]
        self.lambda_: float = self.summary_["lambda"]
        if self.summary_["status"] not in ("converged", "schedule_completed"):
            warnings.warn(respell(self.summary_["verdict"]), ConvergenceWarning, stacklevel=3)

    def _apply(
        self, command: str, scratch: Path, words: Iterable[object] = (), **options: object
    ) -> bytes:
        """Runs `sample` or `predict`, and returns its file."""
        result = scratch / "result"
        usual = {"device": self.device, "threads": self.threads, "out": result}
        run([command, self.save(scratch / "fit"), *words], usual | options)
        return result.read_bytes()


@dataclass(kw_only=True, eq=False, repr=False)
class TableEstimator(Estimator):
    """The options of fits to a table."""

    columns: Sequence[str] | None = None
    exclude: Sequence[str] | None = None
    na: Sequence[str | float] | None = None
    blank_as: str | float | None = None
    bootstrap: int | None = None

    @property
    def bootstrap_(self) -> pd.DataFrame:
        """With `bootstrap`: each estimate's interval, and the share of replicates that keep it."""
        return self.table("bootstrap")
