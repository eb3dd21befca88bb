"""Where outputs go, what a folder's run reports, and what the progress bar is told."""

import io
import os
import sys
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import Mock, call

import numpy as np
import pytest
import soundfile
from command_line import names_in, run, vowel, write_vowel
from recordings import written

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.pieces import PieceReader
from ringlet.bitstream.writer import write_stream
from ringlet.errors import InputError, RingletError
from ringlet.files import encoding
from ringlet.files.seeking import Excerpt
from ringlet.mode import Mode
from ringlet.settings import Settings
from ringlet.tools.batch import conversions, folders, plan, walk
from ringlet.tools.batch.conversions import Cut, Decode, Encode
from ringlet.tools.batch.workers import Outcome
from ringlet.tools.output import temporary_label

STREAM = b"".join(write_stream(Header(Mode("narrow"), 8000), {}, [b""] * 60, lambda: 9600))
LONG_STREAM = STREAM * 400  # More than is copied in one piece.
PLAIN = {"force": False, "jobs": 3, "scheduler": None, "quiet": False}


@pytest.fixture(autouse=True)
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    Path("in/a.rlt").write_bytes(STREAM)


@pytest.fixture
def cut():
    return Mock(wraps=Cut(8, False), input_suffixes={".rlt"}, output_suffix=".new", run=Mock(return_value=None))


@pytest.mark.parametrize(
    ("source", "output", "target"),
    [
        ("in/a.rlt", None, "in/a.new"),
        ("in/a.rlt", "b", "b"),
        ("in/a.rlt", "in", "in/a.new"),
        ("in/a.rlt", "in/", "in/a.new"),
        ("in/a.rlt", "x/y/", "x/y/a.new"),
        ("in/a.rlt", "-", "-"),
        ("-", None, "-"),
        ("-", "in", "in"),
        ("/dev/fd/63", None, "-"),
    ],
)
def test_where_the_output_goes(cut, source, output, target):
    folders.convert(cut, Path(source), output, **PLAIN)
    bar = source == "in/a.rlt"
    assert cut.run.call_args == call(Path(source), Path(target), force=False, threads=3, bar=bar)
    assert Path(target).parent.is_dir()


@pytest.mark.parametrize(("affinity", "count", "expected"), [({0, 5}, 8, 2), (None, 8, 8), (None, None, 1)])
def test_all_the_cores_that_we_may_use_are_the_default(cut, monkeypatch, affinity, count, expected):
    monkeypatch.setattr(os, "cpu_count", lambda: count)
    monkeypatch.setattr(os, "sched_getaffinity", {0: affinity}.get, raising=False)
    if not affinity:
        monkeypatch.delattr(os, "sched_getaffinity")
    folders.convert(cut, Path("in/a.rlt"), None, **PLAIN | {"jobs": None, "force": True, "quiet": True})
    assert cut.run.call_args.kwargs == {"force": True, "threads": expected, "bar": False}


def test_a_scheduler_takes_a_folder_and_not_a_file(cut, monkeypatch):
    cluster = Mock(side_effect=lambda task, jobs, address: ((job, Outcome("no")) for job in jobs))
    monkeypatch.setattr(folders, "run_on_cluster", cluster)
    with pytest.raises(RingletError, match=r"^1 file failed"):
        folders.convert(cut, Path("in"), None, **PLAIN | {"scheduler": "there"})
    task, (job,), address = cluster.call_args.args
    assert (task.conversion, job.target, address) == (cut, Path("in/a.new"), "there")
    with pytest.raises(InputError, match=r"in/a\.rlt is not one"):
        folders.convert(cut, Path("in/a.rlt"), None, **PLAIN | {"scheduler": "there"})


@pytest.mark.parametrize(
    ("conversion", "cause"),
    [
        (Encode(Settings(kbps=5), None, 8000, None), None),
        (Encode(Settings(kbps=6, redundancy=3), None, None, None), None),
        (Encode(Settings(kbps=5), "wide", None, None), "6 to 48"),
        (Encode(Settings(kbps=90), None, None, None, channels=2), None),
        (Encode(Settings(kbps=12), "full", None, None, channels=2), "20 to 128"),
        (Encode(Settings(), None, None, None, packet_ms=50), "not 50"),
        (Cut(None, False, top_band=False), None),
        (Encode(Settings(), None, 5, None), "not 5"),
        (Decode(99, 8000, "flac", None, False, Excerpt()), None),
        (Decode(3, None, None, None, False, Excerpt()), "4 to 32"),
        (Decode(None, 5, None, None, False, Excerpt()), "not 5"),
        (Cut(4, False), None),
    ],
)
def test_options_that_would_fail_on_every_file_are_refused_first(conversion, cause):
    with pytest.raises(InputError, match=cause or "holds no file"):
        Path("empty").mkdir()
        folders.convert(conversion, Path("empty"), None, **PLAIN)


def test_a_folder_that_is_done_is_no_error_and_each_stale_output_is_named(capsys):
    Path("out").mkdir()
    for name, age in (("a", 0), ("b", 1), ("c", 1)):
        for path, time in ((Path(f"in/{name}.rlt"), 9), (Path(f"out/{name}.rlt"), 9 - age)):
            path.touch()
            os.utime(path, (time, time))
    assert run("cut", "in", "out", "-b", 8) == 0
    assert capsys.readouterr().err.splitlines() == [
        *(
            f"ringlet: warning: in/{name}.rlt: it is newer than its output, which only --force replaces"
            for name in "bc"
        ),
        "ringlet: 0 written, 3 skipped as already done",
    ]


def test_links_are_followed_and_what_cannot_be_read_is_a_failure_or_passed_over(monkeypatch):
    for folder in ("elsewhere", "in/locked"):
        Path(folder).mkdir()
    Path("elsewhere/b").write_bytes(STREAM)
    Path("in/link").symlink_to("../elsewhere")
    Path("in/gone.rlt").symlink_to("nowhere")
    Path("in/gone").symlink_to("nowhere")
    os.mkfifo("in/pipe.rlt")
    scandir = os.scandir
    monkeypatch.setattr(os, "scandir", lambda path: scandir("in/a.rlt" if str(path).endswith("locked") else path))
    found = plan.plan_folder(Path("in"), Path("out"), Cut(8, False), force=False)
    assert [job.target for job in found.jobs] == [Path("out/a.rlt"), Path("out/link/b.rlt")]
    assert (found.failures, found.passed_over) == (
        ["in/gone.rlt: No such file or directory", "in/a.rlt: Not a directory"],
        2,
    )


@pytest.mark.parametrize("ignores_case", [False, True])
def test_names_that_differ_in_case_clash_only_where_the_system_ignores_it(monkeypatch, ignores_case):
    monkeypatch.setattr(walk, "_IGNORES_CASE", ignores_case)
    Path("in/A").write_bytes(STREAM)
    found = plan.plan_folder(Path("in"), Path("out"), Cut(8, False), force=False)
    assert (len(found.jobs), len(found.failures)) == ((0, 2) if ignores_case else (2, 0))


@pytest.fixture
def bars(monkeypatch):
    """For each progress bar: its description, its total, how far it got, and its other options."""
    seen = []

    @contextmanager
    def progress(description, total, **options):
        steps = []
        yield steps.append
        if description:
            seen.append((description, total, sum(steps), options))

    for module in (conversions, folders):
        monkeypatch.setattr(module, "progress", progress)
    return seen


@pytest.mark.parametrize(
    ("command", "description", "total", "options"),
    [
        ("encode b.wav out", "encoding b.wav", 1600, {}),
        ("decode in/a.rlt out", "decoding a.rlt", 9600, {}),
        ("cut long.rlt out -b 8", "cutting long.rlt", len(LONG_STREAM), {}),
        ("cut in out -b 8", "cutting in", len(STREAM), {"after": 0}),
    ],
)
def test_the_bar_runs_to_its_end_unless_quiet(bars, command, description, total, options):
    write_vowel(Path("b.wav"), 0.1)
    Path("long.rlt").write_bytes(LONG_STREAM)
    assert run(*command.split()) == run(*command.split(), "--quiet", "--force") == 0
    assert bars == [(description, total, total, options)]


def test_decode_honours_its_format_and_states_the_length_on_a_pipe():
    assert run("decode", "in/a.rlt", "out.wav", "--format", "flac") == 0
    assert soundfile.info("out.wav").format == "FLAC"
    reading, writing = os.pipe()
    assert run("decode", "in/a.rlt", f"/dev/fd/{writing}") == 0
    assert os.read(reading, 44)[36:] == b"data" + (19200).to_bytes(4, "little")
    os.close(reading)
    os.close(writing)


def test_decode_never_replaces_its_input(capsys):
    assert run("decode", "in/a.rlt", "in/a.rlt", "--format", "wav", "--force") == 1
    assert "also the input" in capsys.readouterr().err


def test_cut_counts_from_where_standard_input_stands(monkeypatch):
    stdin = io.BytesIO(b"before" + STREAM)
    stdin.seek(6)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stdin))
    assert "nothing to cut" in Cut(8, False).run(Path("-"), Path("out"), force=False).remark


def test_cut_copies_a_file_and_reads_a_real_pipe(monkeypatch):
    with_trailer = STREAM + b"stray"
    Path("in/a.rlt").write_bytes(with_trailer)
    reading, writing = os.pipe()
    os.write(writing, with_trailer)
    os.close(writing)
    with os.fdopen(reading) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert run("cut", "in/a.rlt", "copy", "-b", 8) == run("cut", "-", "piped", "-b", 8) == 0
    assert (Path("copy").read_bytes(), Path("piped").read_bytes()) == (with_trailer, STREAM)


def test_the_temporaries_of_this_run_alone_are_removed(cut):
    cut.run = lambda source, target, force: Path(f"out/.ringlet-{temporary_label.get()}1.part").touch()
    Path("out").mkdir()
    Path("out/.ringlet-other.part").touch()
    folders.convert(cut, Path("in"), "out", **PLAIN)
    assert names_in(Path("out")) == [".ringlet-other.part"]


def test_encode_takes_raw_samples_one_channel_and_its_threads(monkeypatch):
    samples = vowel(0.1)
    Path("a.raw").write_bytes(samples.tobytes())
    soundfile.write("b.wav", np.stack([samples // 2, samples], axis=1), 16000)
    monkeypatch.setattr(encoding, "encode_stream", encode := Mock(wraps=encoding.encode_stream))
    assert run("encode", "a.raw", "--raw", 16000) == run("encode", "b.wav", "--channel", 2, "-j", 3) == 0
    assert ringlet.packets(Path("a.rlt").read_bytes()) == ringlet.packets(Path("b.rlt").read_bytes())
    assert encode.call_args.kwargs["threads"] == 3


def test_ogg_of_another_codec_is_not_a_stream():
    Path("in/other").write_bytes(written(format="OGG"))
    assert plan.plan_folder(Path("in"), Path("out"), Cut(8, False), force=False).passed_over == 1


def test_pieces_are_read_as_a_file():
    reader = PieceReader([b"abcde", b"", b"f"])
    assert [reader.read(2) for _ in range(5)] == [b"ab", b"cd", b"e", b"f", b""]
