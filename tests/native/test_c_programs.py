"""ringlet-decode as a command, and the library as it is installed."""

import os
import resource
import shutil
import subprocess

import pytest
import soundfile
from checkout import ROOT
from command_line import names_in
from streams import DECODER_VECTORS, speech_packets, tagged_stream, vector

NAME = "speech-12k-wide"
SAMPLES = DECODER_VECTORS.read(f"{NAME}.raw")


@pytest.fixture
def decode(program, tmp_path):
    (tmp_path / "in.rlt").write_bytes(vector(NAME))
    return lambda *words, **options: subprocess.run(
        [program, *words], cwd=tmp_path, capture_output=True, text=True, **options
    )


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {' and '.join(programs)}")


def test_a_wav_name_gives_wav(decode, tmp_path):
    assert decode("in.rlt", "out.WAV").returncode == 0
    samples, rate = soundfile.read(tmp_path / "out.WAV", dtype="int16")
    assert (samples.astype("<i2").tobytes(), rate) == (SAMPLES, 16000)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("missing.rlt old.wav", "No such file"),
        (". old.wav", "Is a directory"),
        ("old.wav out.raw", "not a Ringlet stream"),
        ("in.rlt in.rlt", "also the input"),
        ("in.rlt nowhere/out.raw", "No such file"),
        ("--strict cut.rlt old.wav", "damaged or truncated"),
        ("mixed.rlt old.wav", "one rate"),
    ],
)
def test_a_failure_is_one_line_and_loses_nothing(decode, tmp_path, words, reason):
    mixed = vector(NAME) + tagged_stream(speech_packets("speech-8k-narrow"), 8000)
    files = {"cut.rlt": vector(NAME)[:900], "in.rlt": vector(NAME), "mixed.rlt": mixed, "old.wav": b"old"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    done = decode(*words.split())
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and reason in line
    assert {name: (tmp_path / name).read_bytes() for name in names_in(tmp_path)} == files


def test_a_full_disk_leaves_the_old_output(decode, tmp_path):
    (tmp_path / "out.raw").write_bytes(b"old")
    done = decode("in.rlt", "out.raw", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert done.returncode == 1 and "too large" in done.stderr
    assert names_in(tmp_path) == ["in.rlt", "out.raw"] and (tmp_path / "out.raw").read_bytes() == b"old"


@pytest.mark.parametrize("words", ["", "in.rlt", "in.rlt a b", "--fast in.rlt out.raw"])
def test_a_bad_command_line_shows_the_usage(decode, words):
    done = decode(*words.split())
    assert done.returncode == 2 and done.stderr.startswith("usage:")


@needs("pkg-config")
def test_the_example_builds_against_the_installed_library(make, tmp_path):
    prefix = tmp_path / "prefix"
    make("install", f"PREFIX={prefix}")
    environment = os.environ | {"PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig", "LD_LIBRARY_PATH": f"{prefix}/lib"}
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "ringlet"], env=environment, text=True)
    subprocess.run(["cc", ROOT / "native/programs/example.c", *flags.split(), "-o", tmp_path / "example"], check=True)
    assert subprocess.check_output([tmp_path / "example"], input=vector(NAME), env=environment) == SAMPLES
    make("uninstall", f"PREFIX={prefix}")
    assert names_in(prefix) == []


@needs("nm")
@pytest.mark.skipif(os.uname().sysname != "Linux", reason="reads ELF sections")
def test_the_library_has_no_mutable_state_and_calls_nothing_but_block_copies(make):
    table = subprocess.check_output(["nm", "--format=sysv", make() / "libringlet.a"], text=True)
    rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines() if "|" in line]
    sections = {row[6] for row in rows}
    assert ".text" in sections and not sections & {".data", ".bss", ".data.rel", ".data.rel.local", "*COM*"}
    called = {row[0] for row in rows if row[2] == "U"} - {row[0] for row in rows if row[2] != "U"}
    assert {name for name in called if not name.startswith("_")} <= {"memcpy", "memmove", "memset"}
