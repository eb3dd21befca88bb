"""The cache of compiled kernels, seen from fresh processes."""

import os
import shutil
import subprocess
import sys
import time

import pytest
from checkout import ROOT

FILES = {
    "__init__.py": "",
    "far/__init__.py": "",
    "far/numbers.py": "ANSWER = 1\n",
    "far/factor.txt": "2",
    "far/callee.py": """
from pathlib import Path
from ringlet.compiling.jit import routine
from .numbers import ANSWER
FACTOR = int(Path(__file__).with_name("factor.txt").read_text())
@routine
def answer():
    return FACTOR * ANSWER
""",
    "unrelated.py": "",
    "caller.py": """
from ringlet.compiling.jit import kernel
from .far.callee import answer
@kernel
def ask():
    return answer()
print(ask(), len(ask.stats.cache_hits))
""",
}
LONG_AGO = (time.time() - 40 * 24 * 3600,) * 2


class Project:
    """A package with one kernel. No folder can be made in "blocked", which is a file."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache" / "ringlet"
        (folder / "blocked").touch()
        (folder / "project" / "far").mkdir(parents=True)
        for name, text in FILES.items():
            self.write(name, text)

    def write(self, name, text):
        (self.folder / "project" / name).write_text(text)

    def start(self, numba_cache="cache", user_cache="blocked", **more):
        folders = {"NUMBA_CACHE_DIR": str(self.folder / numba_cache), "XDG_CACHE_HOME": str(self.folder / user_cache)}
        environment = os.environ | folders | {"NUMBA_DISABLE_JIT": "0"} | more
        command = [sys.executable, "-B", "-m", "project.caller"]
        return subprocess.Popen(command, env=environment, cwd=self.folder, stdout=subprocess.PIPE)

    def run(self, *folders, **more):
        """The kernel's result, and whether it came from the cache."""
        return outcome(self.start(*folders, **more))


def outcome(process):
    return tuple(map(int, process.communicate()[0].split()))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


def test_a_kernel_is_compiled_again_only_when_something_that_it_uses_changes(project):
    assert project.run() == (2, 0)
    project.write("unrelated.py", "CHANGED = True")
    assert project.run() == (2, 1)
    project.write("far/numbers.py", "ANSWER = 5\n")
    assert project.run() == (10, 0)
    project.write("far/factor.txt", "3")
    assert project.run() == (15, 0)


def test_a_changed_table_reaches_the_kernels(project):
    shutil.copytree(ROOT / "codec", project.folder / "ringlet")
    project.write("far/numbers.py", "from ringlet.format.fixed_point import COSINE_Q20\nANSWER = int(COSINE_Q20[0])\n")
    assert project.run() == (2 * 2**20, 0)
    table = project.folder / "ringlet" / "tables" / "common" / "cosine.txt"
    table.write_text(table.read_text().replace(f"\n{2**20}\n", "\n7\n", 1))
    assert project.run() == (14, 0)


def test_the_users_cache_stands_in_for_an_unwritable_folder(project):
    assert [project.run("blocked", "cache") for _ in range(2)] == [(2, 0), (2, 1)]


def test_kernels_run_where_nothing_can_be_written(project):
    assert project.run("blocked", "blocked") == (2, 0)
    assert not list(project.folder.rglob("*.kernel"))


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_that_was_cut_short_is_replaced(project, kept):
    project.run()
    (path,) = project.cache.iterdir()
    os.truncate(path, int(kept * path.stat().st_size))
    assert [project.run(), project.run()] == [(2, 0), (2, 1)]


def test_two_kinds_of_cpu_that_start_at_once_each_keep_their_own(project):
    machines = [{}, {"NUMBA_CPU_NAME": "generic"}]
    assert list(map(outcome, [project.start(**machine) for machine in machines])) == [(2, 0), (2, 0)]
    assert [project.run(**machine) for machine in machines] == [(2, 1), (2, 1)]


def test_what_has_long_been_unused_is_deleted_and_nothing_else(project):
    project.run()
    (used,) = project.cache.iterdir()
    first_release, unused, foreign = (project.cache / name for name in ("0123456789abcdef", "old-1.kernel", "notes"))
    (first_release / "codec").mkdir(parents=True)
    for path in (unused, foreign):
        path.touch()
    for path in project.cache.iterdir():
        os.utime(path, LONG_AGO)
    project.run()
    project.run(NUMBA_BOUNDSCHECK="1")
    assert [path.exists() for path in (used, first_release, unused, foreign)] == [True, False, False, True]
