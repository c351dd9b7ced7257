"""Runs the program. Its warnings and errors become Python's, with options spelled as arguments."""

import os
import re
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

import numpy as np

_FLAGS = {"lam": "lambda"}
_NAMES = {flag: name for name, flag in _FLAGS.items()}
_NEGATED = ("standardize", "header")
_VALUE = r"[0-9.]*\d|ordinal|potts|ising|poisson|negbin|cv|bic|ebic|mcmc|exact|cpu|none|linear|free"
_OPTION = re.compile(
    rf"(?<![\w-])--(?:exclude (?P<list>[^ ']+(?=, or)|'[^']*')"
    rf"|(?P<name>[a-z][a-z-]*)(?: (?P<value>{_VALUE})(?!\w))?)"
)
_DONE, _NOT_CONVERGED = 0, 3
_SECONDS_TO_SAVE = 5


class McproxError(ValueError):
    """A bad option or input, or a missing Java or device."""


class McproxWarning(UserWarning):
    """Something about the data or the result that needs a look."""


class ConvergenceWarning(McproxWarning):
    """The fit stopped before it met its tolerance."""


def respell(text: str) -> str:
    """Writes the command line's options as Python's arguments."""

    def argument(found: re.Match[str]) -> str:
        if found["list"]:
            return "exclude=" + repr(found["list"].strip("'").split(","))
        flag, value = found["name"], found["value"]
        if flag.removeprefix("no-") in _NEGATED and flag.startswith("no-"):
            return flag.removeprefix("no-") + "=False"
        name = _NAMES.get(flag, flag.replace("-", "_"))
        return f"{name}={repr(value) if value.isalpha() else value}" if value else f"`{name}`"

    text = re.sub(r"\s*See 'mcprox [a-z]* ?--help'\.", "", text)
    return _OPTION.sub(argument, re.sub(r"\S*[/\\]data\.frame", "the data", text))


def _words(name: str, value: object) -> list[str]:
    flag = "--" + _FLAGS.get(name, name.replace("_", "-"))
    if value is None:
        return []
    if isinstance(value, bool | np.bool_):
        return [flag] if value else [f"--no-{name}"] if name in _NEGATED else []
    if isinstance(value, str) or not isinstance(value, Iterable):
        return [f"{flag}={value}"]
    items = list(value)
    if any(isinstance(item, list | tuple) for item in items):
        return [word for item in items for word in _words(name, item)]
    texts = [str(item).replace(",", "\\,") if name == "order" else str(item) for item in items]
    return [f"{flag}={','.join(texts)}"] if texts else []


def _launcher() -> list[str]:
    folder = Path(__file__).parent / "program/bin"
    if os.name == "nt":
        return [str(folder / "mcprox.cmd")]
    return ["/bin/sh", str(folder / "mcprox")]


def _listen(stream: IO[bytes]) -> str:
    """Returns all that was said, and meanwhile shows the progress bar."""
    said = b""
    while piece := os.read(stream.fileno(), 1 << 16):
        said += piece
        for bar in re.findall(rb"\r[\[ ][^\r\n]{78}", piece)[-1:]:
            print(bar.decode(errors="replace"), end="\r", file=sys.stderr, flush=True)
    return said.decode(errors="replace")


def _end(process: "subprocess.Popen[bytes]") -> None:
    """Gives the program a moment to save its checkpoint, and then ends it and its children."""
    try:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_TO_SAVE)
    finally:
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], check=False)
        else:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run(words: Iterable[object], options: Mapping[str, object], progress: bool = False) -> str:
    """Runs a command, and returns what it printed."""
    command = [*_launcher(), *map(str, words)]
    command += [word for name, value in options.items() for word in _words(name, value)]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "mcprox"
    terminal = f"{os.environ.get('JAVA_OPTS', '')} -Dmcprox.terminal={str(progress).lower()}"
    with (
        tempfile.TemporaryFile() as printed,
        subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=subprocess.PIPE,
            env={"MCPROX_CACHE": str(cache), **os.environ, "JAVA_OPTS": terminal, "TERM": "xterm"},
            start_new_session=True,
        ) as process,
    ):
        try:
            assert process.stderr is not None
            said = _listen(process.stderr)
            status = process.wait()
        except BaseException:
            _end(process)
            raise
        printed.seek(0)
        text = printed.read().decode(errors="replace")
    _report([line.rpartition("\r")[2] for line in re.split(r"\r?\n", said)], status)
    return respell(text)


def _report(lines: list[str], status: int) -> None:
    for line in lines:
        if line.startswith("Warning: "):
            warnings.warn(respell(line.removeprefix("Warning: ")), McproxWarning, stacklevel=5)
    if status not in (_DONE, _NOT_CONVERGED):
        starts = [at for at, line in enumerate(lines) if re.match("mcprox: (?!preparing)", line)]
        cause = "\n".join(lines[min(starts, default=0) :]).removeprefix("mcprox: ").strip()
        raise McproxError(respell(cause) or f"mcprox ended with {status}")


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder that is removed afterwards."""
    with tempfile.TemporaryDirectory(prefix="mcprox") as folder:
        yield Path(folder)
