"""Run a module of this checkout. If this Python lacks numpy 2, that is first installed into a folder of the build's."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
NUMPY = "numpy>=2.0"


def succeeds(*command: object) -> bool:
    return subprocess.run(list(map(str, command)), capture_output=True, check=False).returncode == 0


def has_numpy() -> bool:
    return succeeds(sys.executable, "-c", "import numpy; exit(int(numpy.__version__.split('.')[0]) < 2)")


def install_numpy(folder: Path) -> None:
    """With this Python's pip, or else with that of a new virtual environment."""
    python, environment = Path(sys.executable), folder / "with-pip"
    if not succeeds(python, "-m", "pip", "--version"):
        if not succeeds(python, "-m", "venv", environment):
            sys.exit(f"error: {python} has no numpy 2, pip or venv: install one, or name another Python in PYTHON")
        python = environment / "bin" / "python"
    print(f"Installing numpy into {folder}", file=sys.stderr)
    pip = [str(python), "-m", "pip", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "install", "--upgrade", "--target", str(folder), NUMPY], check=False).returncode:
        sys.exit(f"error: pip cannot install {NUMPY}: name a Python that has it in PYTHON")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("module", nargs=argparse.REMAINDER, help="and its arguments")
    arguments = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036 (make runs this with any python3)
        sys.exit("error: the C is made by Python 3.11 or later: name one in PYTHON")
    folder = arguments.folder.resolve()
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    if not has_numpy():
        install_numpy(folder)
    sys.exit(subprocess.run([sys.executable, "-B", "-m", *arguments.module], cwd=CHECKOUT, check=False).returncode)


if __name__ == "__main__":
    main()
