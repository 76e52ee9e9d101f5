"""The wheel and the sample package in a new environment, outside the checkout."""

import json
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest
from shops import ROOT

PIP = "-m", "pip", "--quiet", "--disable-pip-version-check"
OFFLINE = "--no-deps", "--no-build-isolation", "--no-index"


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_of_project(folder):
    litter = shutil.ignore_patterns(".*", "*.egg-info", "build", "__pycache__")
    return shutil.copytree(ROOT, folder / "project", ignore=litter)


def from_wheel(folder):
    run(sys.executable, *PIP, "wheel", *OFFLINE, copy_of_project(folder), cwd=folder)
    (wheel,) = folder.glob("noidle-*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert {"noidle_grammars/noidle.lark", "noidle_core/py.typed"} <= set(names)
    assert all(name.startswith("noidle") for name in names)
    modules = [
        path for part in ("noidle_core", "plugins", "grammars") for path in (ROOT / part).rglob("*.py")
    ]
    assert sum(name.endswith(".py") for name in names) == len(modules)
    return wheel


def from_git(folder):
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    project = copy_of_project(folder)
    git = "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"
    for command in (["init"], ["add", "."], ["commit", "-m", "Add everything"]):
        run(*git, *command, cwd=project)
    return f"git+{project.as_uri()}"


@pytest.mark.parametrize("origin", [from_wheel, from_git])
def test_the_sample_solver_is_listed_selected_and_used(origin, tmp_path):
    venv.create(tmp_path / "env")
    python = tmp_path / "env" / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    packages = Path(
        run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))", cwd=tmp_path).strip()
    )
    # Only the dependencies are borrowed: the editable install hangs on .pth files, which this does not run.
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    requirement, sample = origin(tmp_path), tmp_path / "project" / "docs" / "examples" / "noidle-sample"
    run(python, *PIP, "install", *OFFLINE, "--ignore-installed", requirement, sample, cwd=tmp_path)

    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    command = python.with_name("noidle")
    assert str(packages) in run(
        python, "-c", "import noidle_core; print(noidle_core.__file__)", cwd=elsewhere
    )
    assert "noidle-sample 1.0" in run(command, "solvers", cwd=elsewhere)
    run(command, "convert", "a: x(3); b: y(2) y(2)", "shop.routes", cwd=elsewhere)
    assert (
        json.loads(run(command, "explain", "shop.routes", "--json", cwd=elsewhere))["selected"]
        == "single-stage"
    )
    result = json.loads(run(command, "solve", "shop.routes", "--json", cwd=elsewhere))
    assert (result["solver"], result["status"], result["makespan"]) == ("single-stage", "optimal", 4)
    assert "2 passed" in run(python, "-m", "pytest", "-c", sample / "pyproject.toml", sample, cwd=elsewhere)
