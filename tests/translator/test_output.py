"""The C as an embedder meets it: its words, its warnings and its symbols."""

import platform
import shutil
import subprocess
import sys

import pytest
from checkout import ROOT

from translator.program import translate

WARNINGS = ["-std=c99", "-Wall", "-Wextra", "-Wpedantic", "-Wconversion", "-Wshadow"]
# With no extension of C99, a helper cannot be marked as one that may go unused.
PATHS = {"baseline": [], "plain": ["-DRL_PLAIN_C", "-Wno-unused-function"]}
if platform.machine() == "x86_64":
    PATHS["avx2"] = ["-mavx2", "-mfma", "-DRL_WITH_AVX2", "-DRL_AS_AVX2"]

DOCUMENTED = '''
_CEILING = 100
"""No level is higher."""

class Meter(Record):
    """What has been heard."""

    peak_level: int  # of all frames so far

@routine
def _limited(level: int) -> int:
    return min(level, _CEILING)

@kernel
def note_levels(levels: Integers, meter: Meter) -> None:
    """Raise the peak."""
    # Each frame has its say.
    for frame in range(len(levels)):
        meter.peak_level = max(meter.peak_level, _limited(levels[frame]))  # it never falls
'''


def test_names_comments_and_places_are_kept(kernels_in):
    path, kernels = kernels_in(DOCUMENTED)
    files = translate(kernels)
    assert "// No level is higher.\nenum { CEILING = 100 };" in files["kernels.h"]
    assert (
        "// What has been heard.\ntypedef struct {\n    int64_t peak_level;  // of all frames so far\n} rl_Meter;"
    ) in files["kernels.h"]
    assert files["kernels.c"].splitlines()[-7:] == [
        "// Raise the peak.",
        "void rl_note_levels(const int64_t *levels, int64_t levels_length, rl_Meter *meter) {"
        f"  // {path.resolve().as_posix()}:15",
        "    // Each frame has its say.",
        "    for (int64_t frame = 0; frame < levels_length; frame++) {",
        "        meter->peak_level = max_int(meter->peak_level, rl_limited(levels[frame]));  // it never falls",
        "    }",
        "}",
    ]


def test_of_two_definitions_the_later_holds(kernels_in):
    twice = "".join(f"@routine\ndef number() -> int:\n    return {number}\n" for number in (1234, 5678))
    text = translate(kernels_in(f"{twice}@kernel\ndef sample() -> int:\n    return number()")[1])["kernels.c"]
    assert ("return 1234;" in text, "return 5678;" in text) == (False, True)


def run(tool, *arguments, folder):
    if not shutil.which(tool):
        pytest.skip(f"needs {tool}")
    done = subprocess.run([tool, *arguments], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def real_c(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    run(sys.executable, "-m", "translator", "c", folder, folder=ROOT)
    return folder


@pytest.mark.spawns
@pytest.mark.parametrize("compiler", ["gcc", "clang"])
@pytest.mark.parametrize("path", PATHS)
def test_the_real_kernels_have_no_warnings(real_c, compiler, path):
    sources = ["kernels.c", "tables.c"] if path == "baseline" else ["kernels.c"]
    assert run(compiler, *WARNINGS, *PATHS[path], "-fsyntax-only", *sources, folder=real_c).stderr == ""


@pytest.fixture(scope="module", params=["gcc", "clang"])
def optimised(real_c, request):
    """The name of an object file, and the warnings. gcc finds some faults only as it optimises."""
    flags = [*WARNINGS, "-O2", "-ffreestanding", "-fno-math-errno", "-fno-stack-protector", "-r", "-nostdlib"]
    name = f"{request.param}.o"
    return name, run(request.param, *flags, "kernels.c", "tables.c", "-o", name, folder=real_c).stderr


@pytest.mark.spawns
def test_the_real_kernels_have_no_warnings_when_optimised(optimised):
    warnings = [line for line in optimised[1].splitlines() if "warning:" in line]
    if warnings and all("narrow" in line and "maybe-uninitialized" in line for line in warnings):
        pytest.xfail("gcc cannot tell that `narrow` in codec/format/transform.py is set")
    assert warnings == []


@pytest.mark.spawns
@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF symbols")
def test_the_real_kernels_are_freestanding_and_have_no_writable_globals(real_c, optimised):
    kinds = dict(line.split()[:2] for line in run("nm", "-P", optimised[0], folder=real_c).stdout.splitlines())
    assert kinds["rl_decode_packet"] == "T"
    assert {name for name in kinds if kinds[name] not in "TtRr"} <= {"memcpy", "memmove", "memset"}
