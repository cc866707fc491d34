"""The package outside its checkout, and the launcher."""

import importlib.util
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_builds_its_book(tmp_path, source):
    """The dependencies are borrowed from this environment, and only one page is built."""
    project, home = tmp_path / "project", tmp_path / "home"
    shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
    if source == "git":
        if not shutil.which("git"):
            pytest.skip("git is not on PATH")
        for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
            run("git", "-c", "user.name=test", "-c", "user.email=", *step, cwd=project)
        target = f"git+{project.as_uri()}"
    else:
        run(sys.executable, "-m", "build", "--no-isolation", project)  # by way of the sdist
        (target,) = (project / "dist").glob("*.whl")
    site = tmp_path / "site"
    run(
        sys.executable,
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        site,
        target,
    )
    home.mkdir()
    options = {"cwd": home, "env": os.environ | {"PYTHONPATH": str(site)}}
    script = site / Path(sysconfig.get_path("scripts")).name / "varsub-edu"

    assert str(site) in run(sys.executable, "-c", "import varsub_edu; print(varsub_edu)", **options)
    run(script, "init", "course", **options)
    pages = {path.name for path in (home / "course/book").glob("*.*")}
    assert pages == {path.name for path in (ROOT / "book").glob("[!.]*.*")}
    for page in (home / "course/book").glob("*.ipynb"):
        if page.stem != "welcome":
            page.unlink()
    (home / "course/_toc.yml").write_text("format: jb-book\nroot: book/welcome\n")
    options["cwd"] = home / "course"
    assert "Building" in run(script, "read", "--no-browser", **options)
    assert "vs-explorer" in (home / "course/_build/html/book/welcome.html").read_text(
        encoding="utf-8"
    )
    assert "Building" not in run(script, "read", "--no-browser", **options)


def test_importing_the_package_loads_nothing_heavy():
    loaded = run(sys.executable, "-c", "import sys, varsub_edu; print(*sys.modules)").split()
    assert not {"numpy", "scipy", "pandas", "matplotlib", "sympy"} & set(loaded)


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """Load run.py in an empty project, and record the commands that it would run."""
    for name in ("run.py", "pyproject.toml", "requirements.txt"):
        shutil.copy(ROOT / name, tmp_path)
    spec = importlib.util.spec_from_file_location("launcher", tmp_path / "run.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.calls, module.interrupt = [], False

    def pretend(command, **options):
        if "venv" in command:
            module.calls.append("venv")
            module.PYTHON.parent.mkdir(parents=True, exist_ok=True)
            module.PYTHON.touch()
        elif "install" in command:
            module.calls.append(Path(command[0]).stem)
            if module.interrupt:
                raise KeyboardInterrupt
        return subprocess.CompletedProcess(command, int(not module.PYTHON.exists()))

    monkeypatch.setattr(subprocess, "run", pretend)
    monkeypatch.setattr(shutil, "which", lambda name: None)
    return module


def test_an_interrupted_install_starts_afresh_and_a_whole_one_is_kept(launcher):
    launcher.interrupt = True
    assert "interrupted" in launcher.main(["read"])
    launcher.interrupt = False
    launcher.install("")
    launcher.install("")
    assert launcher.calls == ["venv", "python", "venv", "python"]


def test_uv_is_used_when_present(launcher, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda name: name)
    launcher.install("")
    assert launcher.calls == ["venv", "uv"]


def test_an_old_python_is_told_so(launcher, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 8, 0))
    assert "needs Python 3.11 or newer, and this is 3.8" in launcher.main(["read"])
