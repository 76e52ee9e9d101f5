"""Mocks of what Windows does otherwise. The tests run commands without a shell, so none expands a pattern."""

import errno
import os
import subprocess
import sys

import pytest

import noidle_core as noidle
from noidle_core.files.disk import check_writable, file_error

CLOSED_PIPES = """
import errno, io, sys
from noidle_core import cli

class Closed(io.FileIO):
    has_failed = False

    def write(self, content):
        if self.has_failed or not content:  # by now it leads nowhere, as the exit code shows
            return super().write(content)
        self.has_failed = True
        raise OSError(errno.EINVAL, "Invalid argument")

sys.stdout, sys.stderr = (io.TextIOWrapper(Closed(n, "w", closefd=False), write_through=True) for n in (1, 2))
cli.reserve_standard_output = lambda: None
cli.main()
"""


@pytest.fixture
def shops(tmp_path):
    (tmp_path / "in [old]").mkdir()
    for name in ("a1", "b2"):
        (tmp_path / "in [old]" / f"{name}.txt").write_text(f"{name}: x(1)")


def test_batch_and_convert_expand_patterns(noidle_command, tmp_path, shops):
    assert noidle_command("batch", "in [old]/*.txt").stdout.splitlines()[1].split()[:3] == ["auto", "2", "2"]
    assert noidle_command("convert", "*/??.txt", "out", "--to=json").returncode == 0
    assert sorted(os.listdir(tmp_path / "out")) == ["a1.json", "b2.json"]


def test_a_command_for_one_file_takes_a_pattern_with_one_match(noidle_command, shops):
    assert "a1 0-1" in noidle_command("solve", "*/a*").stdout
    assert "matches 2 files" in noidle_command("explain", "*/*.txt").stderr


def test_a_pattern_without_a_match_is_named(noidle_command):
    done = noidle_command("batch", "*.txt")
    assert done.returncode == 2 and "*.txt: cannot read it" in done.stderr
    assert "no file matches" in str(file_error("read", "*.txt", OSError(errno.EINVAL, "Invalid argument")))


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (["solve", "a: x(1)", "-o", "out.csv"], 0),
        (["batch", "in [old]", "-o", "out.csv"], 0),
        (["--help"], 1),
        (["--version"], 1),
    ],
)
def test_a_closed_pipe_is_quiet_and_costs_no_file(tmp_path, shops, arguments, code):
    done = subprocess.run([sys.executable, "-c", CLOSED_PIPES, *arguments], capture_output=True, cwd=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (code, b"", b"")
    assert code or "optimal" in (text := (tmp_path / "out.csv").read_text()) or "a,1,x,0,1" in text


def test_a_file_that_excel_holds_is_refused_before_the_search(tmp_path, monkeypatch):
    (path := tmp_path / "plan.xlsx").touch()
    real_open = os.open

    def open_unless_held(name, *rest):
        if os.fspath(name) == str(path):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real_open(name, *rest)

    with monkeypatch.context() as patch, pytest.raises(noidle.InputError, match="open in Excel"):
        patch.setattr(os, "open", open_unless_held)
        patch.setattr(sys, "platform", "win32")
        check_writable(path)
