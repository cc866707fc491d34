"""Set up .venv if needed, then run a varsub-edu command. Try: python run.py read"""

# Old Pythons must be able to parse this file, so that they reach the version message.
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def works(*arguments: str) -> bool:
    """Say whether the environment's Python runs with these arguments."""
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def install(extra: str) -> None:
    """Install the project, with an optional extra, unless a stamp says that it is there."""
    files = [ROOT / "pyproject.toml", *sorted(ROOT.glob("requirements*.txt"))]
    recipe = b"".join(file.read_bytes() for file in files)
    wanted = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp, busy = VENV / ("installed-" + (extra or "book")), VENV / "installing"
    if PYTHON.exists() and not busy.exists() and stamp.exists() and stamp.read_text() == wanted:
        return

    # An install that was cut short can leave half a package, which pip would take for a whole one.
    if busy.exists() or not works("-m", "pip", "--version"):
        print("Making a fresh environment in", VENV, flush=True)
        subprocess.run([sys.executable, "-m", "venv", "--clear", str(VENV)], check=True)
    print("Installing what is missing. The first time takes a few minutes.", flush=True)
    uv = shutil.which("uv")
    command = (
        [uv, "pip", "install", "--compile-bytecode", "--python", str(PYTHON)]
        if uv
        else [str(PYTHON), "-m", "pip", "install"]
    )
    command += ["-r", "requirements.txt"] + (
        ["-r", "requirements-" + extra + ".txt"] if extra else []
    )
    busy.touch()
    subprocess.run(command, cwd=ROOT, check=True)
    for done in (stamp, VENV / "installed-book"):
        done.write_text(wanted)
    busy.unlink()


def main(arguments: "list[str]") -> "int | str":
    """Return the command's exit status, or a message for the user."""
    if tuple(sys.version_info[:2]) < OLDEST_PYTHON:
        message = (
            "varsub-edu needs Python {}.{} or newer, and this is {}.{}. See python.org/downloads."
        )
        return message.format(*OLDEST_PYTHON, *sys.version_info[:2])
    try:
        install("test" if arguments[:1] == ["test"] else "")
    except subprocess.CalledProcessError:
        return "The install failed, for the reason above. Mend that and run the same command again."
    except KeyboardInterrupt:
        return "The install was interrupted. Run the same command again to start it afresh."

    command = [str(PYTHON), "-m", "varsub_edu", *arguments]
    # As if .venv were activated: nbgrader, for one, looks for its helper programs on PATH.
    search = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])
    with subprocess.Popen(command, env=dict(os.environ, PATH=search)) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue  # the command hears Ctrl-C too, and JupyterLab asks before it stops


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
