import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile
from command_line import PATIENCE_SECONDS, names_in, run, start, vowel, wait_until, write_vowel
from recordings import muxed

import ringlet
from ringlet.settings import Settings
from ringlet.tools.batch.conversions import Cut, Encode
from ringlet.tools.batch.folders import convert
from ringlet.tools.batch.plan import Job
from ringlet.tools.batch.workers import Outcome, Task, run_locally
from ringlet.tools.output import create_output

OUTPUTS = ["a [1].rlt", "deep/er/b.rlt", "deep/take.1.rlt", "stereo.rlt"]


@pytest.fixture(autouse=True)
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_vowel(Path("in/a [1].WAV"))
    write_vowel(Path("in/deep/er/b.flac"), format="FLAC")
    write_vowel(Path("in/deep/take.1"))
    soundfile.write("in/stereo.wav", np.stack([vowel()] * 2, axis=1), 16000)
    Path("in/notes.txt").write_text("not audio")
    Path("in/._stereo.wav").write_text("left by macOS")
    Path("in/deep/loop").symlink_to("..")


def contents(folder):
    return {name: Path(folder, name).read_bytes() for name in names_in(Path(folder))}


def expected_streams(kbps=12):
    mono = ringlet.encode(vowel(), 16000, kbps)
    with pytest.warns(ringlet.RingletWarning):
        return dict.fromkeys(OUTPUTS, mono) | {"stereo.rlt": ringlet.encode(np.stack([vowel()] * 2), 16000, kbps)}


@pytest.mark.spawns
def test_each_verb_mirrors_the_tree(capsys):
    expected = expected_streams(24)
    capsys.readouterr()
    assert run("encode", "in", "coded", "-b", 24, "-j", 2) == 0
    assert capsys.readouterr().err.splitlines() == [
        "ringlet: warning: in/stereo.wav: mixing 2 channels down to mono: --channels 2 keeps left and right apart",
        "ringlet: 4 written, 1 passed over as of another kind",
    ]
    assert contents("coded") == expected
    assert run("cut", "coded", "small", "-b", 8, "-j", 1) == 0
    assert contents("small") == {name: ringlet.cut(stream, 8) for name, stream in expected.items()}
    assert run("decode", "small", "back", "--format", "flac", "-j", 1) == 0
    assert names_in(Path("back")) == [name.replace(".rlt", ".flac") for name in OUTPUTS]


def test_a_rerun_does_only_what_is_missing_unless_forced(capsys):
    run("encode", "in", "in/coded", "-j", 1)
    Path("in/coded/stereo.rlt").unlink()
    os.utime("in/coded/a [1].rlt", (0, 0))
    capsys.readouterr()
    assert run("encode", "in", "in/coded", "-j", 1) == 0
    errors = capsys.readouterr().err
    assert "1 written, 3 skipped as already done, 1 passed over" in errors
    assert "in/a [1].WAV: it is newer than its output" in errors
    assert Path("in/coded/a [1].rlt").stat().st_mtime == 0
    assert run("encode", "in", "in/coded", "-j", 1, "-b", 8, "--force") == 0
    assert contents("in/coded") == expected_streams(8)


def test_failures_and_shared_names_are_listed_last_and_stop_nothing(capsys):
    Path("in/0 empty.wav").touch()
    Path("in/memo.m4a").write_bytes(b"\0\0\0\x20ftypM4A ")
    write_vowel(Path("in/twin.wav"))
    write_vowel(Path("in/twin.flac"), format="FLAC")
    assert run("encode", "in", "coded", "-j", 1) == 1
    assert names_in(Path("coded")) == OUTPUTS
    empty, memo, *twins, last = capsys.readouterr().err.splitlines()[-5:]
    assert empty == "ringlet: failed: in/0 empty.wav: it is empty"
    assert "in/memo.m4a: its header is damaged" in memo
    assert all(name in line for line in twins for name in ("in/twin.wav", "in/twin.flac", "coded/twin.rlt"))
    assert last == "ringlet: error: 4 files failed"


def test_cutting_a_folder_onto_itself_destroys_nothing():
    run("encode", "in", "coded", "-j", 1)
    before = contents("coded")
    assert run("cut", "coded", "coded", "-b", 8) == run("cut", "coded", "coded", "-b", 8, "--force") == 1
    assert contents("coded") == before


def crash_on_size_two(job):
    if job.size == 2:
        os._exit(1)
    return Outcome()


@pytest.mark.spawns
def test_a_worker_that_dies_costs_one_file():
    jobs = [Job(Path("in"), Path("out"), size) for size in range(4)]
    failed = {job.size: outcome.failure is not None for job, outcome in run_locally(crash_on_size_two, jobs, 2)}
    assert failed == {0: False, 1: False, 2: True, 3: False}


@pytest.mark.spawns
def test_ctrl_c_stops_every_worker_and_leaves_no_part():
    Path("long").mkdir()
    for name in "abc":
        soundfile.write(f"long/{name}.wav", np.tile(vowel(), 600), 16000)
    options = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start("encode", "long", "coded", "-j", 2, **options) as process:
        wait_until(lambda: len(list(Path("coded").glob("*.part"))) == 2)
        os.killpg(process.pid, signal.SIGINT)
        # The pipes close only when the workers have gone too.
        assert process.communicate(timeout=PATIENCE_SECONDS) == (b"", b"")
    assert (process.returncode, names_in(Path("coded"))) == (-signal.SIGINT, [])


@pytest.mark.spawns
def test_a_dask_cluster_does_the_same_work(capsys):
    distributed = pytest.importorskip("distributed", reason="needs the cluster extra")
    Path("in/bad.wav").touch()
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        os.chdir("in")  # The worker stays behind, so relative paths would fail.
        assert run("encode", ".", "../coded", "--scheduler", cluster.scheduler_address) == 1
        assert cluster.scheduler.n_tasks == 5
    assert contents("../coded") == expected_streams()
    errors = capsys.readouterr().err
    assert "warning: stereo.wav: mixing 2 channels" in errors
    assert "failed: bad.wav: it is empty" in errors


def test_videos_are_encoded_unless_they_are_silent_or_their_sound_lies_beside_them(capsys):
    Path("clips").mkdir()
    for name in ("meeting.mp4", "twin.mp4", "nameless"):
        Path("clips", name).write_bytes(muxed("mp4", "aac", video=True))
    write_vowel(Path("clips/twin.wav"))
    Path("clips/mute.mkv").write_bytes(muxed("matroska", None, video=True))
    Path("clips/photo.heic").write_bytes(b"\0\0\0\x18ftypheic" + bytes(40))
    assert run("encode", "clips", "coded", "-j", 1) == 0
    assert names_in(Path("coded")) == ["meeting.rlt", "nameless.rlt", "twin.rlt"]
    assert Path("coded/twin.rlt").read_bytes() == ringlet.encode(vowel(), 16000)
    assert capsys.readouterr().err.splitlines() == [
        "ringlet: warning: clips/twin.mp4: it is passed over for clips/twin.wav, of the same name",
        "ringlet: warning: clips/mute.mkv: it has no sound",
        "ringlet: 3 written, 3 passed over as of another kind",
    ]


def test_decoding_beside_the_originals_never_advises_force(capsys):
    os.utime("in/stereo.wav", (0, 0))
    run("encode", "in", "-j", 1)
    assert run("decode", "in", "-j", 1) == 0
    errors = capsys.readouterr().err
    assert "in/stereo.rlt: it is newer than its output, which may be the original recording" in errors
    assert "--force" not in errors


def test_a_job_that_is_run_again_after_it_finished_is_no_failure():
    task, job = Task(Encode(Settings(), None, None, None), force=False), Job(Path("in/a [1].WAV"), Path("a.rlt"), 1)
    assert (task(job).failure, task(job).failure) == (None, None)


class Killed(Cut):
    def run(self, source, target, **options):
        with create_output(target, force=False):
            os._exit(1)


@pytest.mark.spawns
def test_what_a_killed_worker_began_is_removed_and_nothing_else():
    Path("coded").mkdir()
    for name in ("in/a.rlt", "in/b.rlt", "coded/.ringlet-of-another-run.part"):
        Path(name).touch()
    with pytest.raises(ringlet.RingletError, match="2 files failed"):
        convert(Killed(8, strict=False), Path("in"), "coded", force=False, jobs=2, scheduler=None, quiet=True)
    assert names_in(Path("coded")) == [".ringlet-of-another-run.part"]


@pytest.fixture
def scheduler_without_ringlet():
    pytest.importorskip("distributed", reason="needs the cluster extra")
    script = """
import asyncio, sys
sys.modules["ringlet"] = None
from distributed import Scheduler
async def serve():
    async with Scheduler(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0") as scheduler:
        print(scheduler.address, flush=True)
        await scheduler.finished()
asyncio.run(serve())
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as scheduler:
        yield scheduler.stdout.readline().strip()
        scheduler.kill()


@pytest.mark.parametrize("worker_has_ringlet", [True, False])
@pytest.mark.spawns
def test_only_dasks_workers_need_ringlet(scheduler_without_ringlet, worker_has_ringlet, capsys):
    script = f"""
import asyncio, sys
if not {worker_has_ringlet}:
    sys.modules["ringlet"] = None
from distributed import Worker
async def work():
    async with Worker(sys.argv[1], nthreads=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as worker:
        await worker.finished()
asyncio.run(work())
"""
    with subprocess.Popen([sys.executable, "-c", script, scheduler_without_ringlet]) as worker:
        try:
            status = run("encode", "in", "coded", "--scheduler", scheduler_without_ringlet)
        finally:
            worker.kill()
    assert (status, names_in(Path("coded"))) == ((0, OUTPUTS) if worker_has_ringlet else (1, []))
    assert ("its worker lacks Ringlet" in capsys.readouterr().err) != worker_has_ringlet
