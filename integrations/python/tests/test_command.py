import re
import shutil
import signal
import subprocess
import sys

import pytest
from sklearn.base import clone

from mcprox import ConvergenceWarning, McproxError, McproxWarning, Mixed, Network, Protein
from mcprox._command import run

NOT_FOR_FRAMES = {"help", "quiet", "delimiter", "decimal", "encoding", "sheet"}


@pytest.mark.parametrize("estimator", [Network(), Mixed("y ~ x"), Protein()], ids=repr)
def test_every_option_of_the_command_is_a_parameter(estimator):
    flags = re.findall(r"^ {2,6}(?:-\w, )?`?(\w+)", run([estimator._command, "--help"], {}), re.M)
    options = {flag for flag in flags if flag != "mcprox" and flag.islower()} - NOT_FOR_FRAMES
    assert len(options) > 20
    assert options - set(clone(estimator).get_params()) == set()


def test_errors_and_warnings_are_in_pythons_spelling(items):
    with pytest.raises(McproxError, match="`lam`"):
        Network(lam=-1).fit(items)
    with pytest.raises(McproxError, match=r"exclude=\['k'\].*`drop_unusable`"):
        Network().fit(items.assign(k=1))
    with pytest.warns(McproxWarning, match=r"with `na`.*exclude=\['b', 'c'\]"):
        Network(model="potts").fit(items)
    with pytest.warns(ConvergenceWarning):
        assert not Network(gradient="mcmc", tol=1e-4, max_time=0.3).fit(items).converged_


def test_a_missing_java_says_what_to_install(items, monkeypatch, tmp_path):
    (tmp_path / "dirname").symlink_to(shutil.which("dirname"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    with pytest.raises(McproxError, match="install Java 17"):
        Network().fit(items)


def test_an_interrupt_at_the_progress_bar_leaves_no_process(items, monkeypatch, request):
    # A job in the background starts with this signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))

    def javas():
        return subprocess.run(
            ["pgrep", "-f", "bootstrap=98764"], capture_output=True
        ).stdout.split()

    class Terminal:
        def write(self, text):
            assert re.match(r"\r\[[#-]{20}\]", text)
            assert len(javas()) == 1
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt):
        Network(bootstrap=98764, progress=True).fit(items)
    assert javas() == []
