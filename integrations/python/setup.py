"""Builds the jars into the package. A built package has them, and no repository around it."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PROGRAM = HERE / "src/mcprox/program"

if (ROOT / "integrations/python") == HERE and (ROOT / "pom.xml").exists():
    subprocess.run(["sh", ROOT / "mcprox", "--version"], check=True)
    for stale in (PROGRAM, HERE / "build"):
        shutil.rmtree(stale, ignore_errors=True)
    shutil.copytree(ROOT / "src/dist/bin", PROGRAM / "bin")
    shutil.copy(ROOT / "src/dist/THIRD-PARTY.txt", PROGRAM)
    shutil.copytree(
        ROOT / "target/launcher/lib", PROGRAM / "lib", ignore=shutil.ignore_patterns("*.jsa")
    )

setup()
