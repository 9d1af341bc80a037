"""Fixtures that run the built program as a user would, in a folder of its own."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def program():
    return os.environ.get("JDNA_WORKFLOW", str(ROOT / "build/bin/workflow"))


@pytest.fixture
def workflow(program, tmp_path, monkeypatch):
    """workflow(*arguments, status=0, stdin=b"") runs the program and checks its exit status.

    The result has `stdout` (bytes), and `out` and `err` (text).
    """
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0, stdin=b"", **options):
        done = subprocess.run(
            [program, *map(str, arguments)], input=stdin, capture_output=True, **options
        )
        done.out = done.stdout.decode(errors="replace")
        done.err = done.stderr.decode(errors="replace")
        assert done.returncode == status, done.err
        return done

    return run


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("JDNA_TEST_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("JDNA_TEST_DATA does not name the folder of test data")
    return Path(folder).resolve()
