"""ringlet-decode as a command, and the library as it is installed."""

import os
import pty
import resource
import shutil
import signal
import subprocess

import pytest
import soundfile
from checkout import ROOT
from command_line import PATIENCE_SECONDS, names_in, wait_until
from streams import DECODER_VECTORS, speech_at, tagged_stream, vector

import ringlet
from ringlet.tools.audio.sndfile_writer import FORMS

NAME = "speech-12k-wide"
SAMPLES = DECODER_VECTORS.read(f"{NAME}.raw")


@pytest.fixture
def decode(program, tmp_path):
    (tmp_path / "in.rlt").write_bytes(vector(NAME))
    usual = {"cwd": tmp_path, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return lambda *words, **options: subprocess.run([program, *words], **(usual | options))


@pytest.fixture
def old(tmp_path):
    (tmp_path / "out.raw").write_bytes(b"old")
    return tmp_path / "out.raw"


@pytest.fixture
def mixed():
    return vector(NAME) + vector("speech-8k-narrow")


def needs(*programs):
    return pytest.mark.skipif(not all(map(shutil.which, programs)), reason=f"needs {' and '.join(programs)}")


@pytest.mark.parametrize("name", ["out.WAV", "out.wave"])
def test_a_wav_name_gives_wav(decode, tmp_path, name):
    assert decode("in.rlt", name).returncode == 0
    samples, rate = soundfile.read(tmp_path / name, dtype="int16")
    assert (samples.astype("<i2").tobytes(), rate) == (SAMPLES, 16000)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("missing.rlt old.wav", "No such file"),
        (". old.wav", "Is a directory"),
        ("old.wav out.raw", "not a Ringlet stream"),
        ("in.rlt in.rlt", "end the name in .wav or .raw"),
        ("in.rlt nowhere/out.raw", "No such file"),
        ("--strict cut.rlt old.wav", "damaged or truncated"),
        ("mixed.rlt old.wav", "one rate"),
        ("in.rlt .", "Is a directory"),
        ("in.rlt /dev/fd/987", "Bad file descriptor"),
        ("in.rlt /dev/full", "No space"),
        *((f"in.rlt out.{form}", "end the name in .wav or .raw") for form in (*FORMS, "MP3", "m4a", "ulaw")),
    ],
)
def test_a_failure_is_one_line_and_loses_nothing(decode, tmp_path, mixed, words, reason):
    files = {"cut.rlt": vector(NAME)[:900], "in.rlt": vector(NAME), "mixed.rlt": mixed, "old.wav": b"old"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    done = decode(*words.split())
    (line,) = done.stderr.splitlines()
    assert done.returncode == 1 and reason in line
    assert {name: (tmp_path / name).read_bytes() for name in names_in(tmp_path)} == files


def test_a_full_disk_leaves_the_old_output(decode, tmp_path, old):
    done = decode("in.rlt", "out.raw", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert done.returncode == 1 and "too large" in done.stderr
    assert names_in(tmp_path) == ["in.rlt", "out.raw"] and old.read_bytes() == b"old"


@pytest.mark.parametrize("name", ["out", "out.pcm", "out.s16", "talk.mp3.raw"])
def test_any_other_name_gives_headerless_samples(decode, tmp_path, name):
    assert decode("in.rlt", name, umask=0o027).stderr == ""
    assert ((tmp_path / name).read_bytes(), (tmp_path / name).stat().st_mode & 0o777) == (SAMPLES, 0o640)


def test_joined_streams_get_a_warning_only_if_their_rates_differ(c_decode, mixed):
    done = c_decode(mixed)
    assert (done.returncode, done.stdout) == (0, SAMPLES + DECODER_VECTORS.read("speech-8k-narrow.raw"))
    assert done.stderr.startswith(b"warning: standard input: the joined streams differ in rate")
    assert c_decode(vector(NAME) + vector("length-0-narrow") + vector("speech-6k-wide")).stderr == b""


def test_a_warning_stays_out_of_the_output_when_standard_error_is_closed(decode, tmp_path, old, mixed):
    (tmp_path / "in.rlt").write_bytes(mixed)
    assert decode("in.rlt", old, preexec_fn=lambda: os.close(2)).returncode == 0
    assert old.read_bytes().startswith(SAMPLES)


@pytest.mark.parametrize("mode", ["ab", "r+b"])
@pytest.mark.parametrize(
    "name", ["-", "/dev/stdout", "/dev/fd/{}", "/proc/self/fd/{}", "/proc/thread-self/fd/1", "link"]
)
def test_a_name_for_a_descriptor_is_written_where_that_stands(decode, tmp_path, old, name, mode):
    (tmp_path / "link").symlink_to("/dev/stdout")
    with old.open(mode, buffering=0) as file:
        file.seek(3)
        assert decode("in.rlt", name.format(file.fileno()), stdout=file, pass_fds=[file.fileno()]).returncode == 0
        file.write(b"end")
    assert old.read_bytes() == b"old" + SAMPLES + b"end"


def test_a_descriptor_of_another_process_is_appended_to(decode, old):
    with old.open("ab") as file:
        assert decode("in.rlt", f"{os.path.realpath('/proc/self')}/fd/{file.fileno()}").returncode == 0
    assert old.read_bytes() == b"old" + SAMPLES


def test_a_descriptor_for_reading_is_refused(decode, old):
    with old.open("rb") as file:
        assert decode("in.rlt", "/dev/stdin", stdin=file).stderr == "error: /dev/stdin: it is not open for writing\n"
    assert old.read_bytes() == b"old"


@pytest.mark.parametrize("words", ["in.rlt -", "in.rlt /dev/stdout", "in.rlt soft", "in.rlt hard", "- hard"])
def test_the_input_is_never_the_output_under_any_name(decode, tmp_path, words):
    source = tmp_path / "in.rlt"
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    with source.open("r+b") as file:
        assert "also the input" in decode(*words.split(), stdin=file, stdout=file).stderr
    assert source.read_bytes() == vector(NAME)


@pytest.mark.parametrize("target", ["out.raw", "new.raw"])
def test_symbolic_links_are_written_through_whether_or_not_their_file_exists(decode, tmp_path, old, target):
    (tmp_path / "folder").mkdir()
    (tmp_path / "folder/second").symlink_to(f"../{target}")
    (tmp_path / "first").symlink_to("folder/second")
    assert decode("in.rlt", "first").returncode == 0
    assert (tmp_path / "first").is_symlink() and (tmp_path / target).read_bytes() == SAMPLES


def test_a_loop_of_links_is_refused(decode, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert "symbolic links" in decode("in.rlt", "loop").stderr and (tmp_path / "loop").is_symlink()


def test_a_named_pipe_is_written_in_place(decode, tmp_path):
    (tmp_path / "in.rlt").write_bytes(vector("length-321-wide"))
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:  # noqa: PTH123
        assert decode("in.rlt", "pipe").returncode == 0
        assert reader.read() == DECODER_VECTORS.read("length-321-wide.raw")


@pytest.mark.parametrize(("words", "reason"), [("in.rlt /dev/stdout", "terminal"), ("- out.raw", "nothing is piped")])
def test_a_terminal_is_neither_written_nor_read(decode, words, reason):
    screen, terminal = pty.openpty()
    assert reason in decode(*words.split(), stdin=terminal, stdout=terminal, timeout=PATIENCE_SECONDS).stderr
    os.close(screen)
    os.close(terminal)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize(
    ("user", "groups", "expected"),
    [(0, [], (123, 456, 0o664)), (789, [456], (789, 456, 0o664)), (789, [], (789, 789, 0o644))],
)
def test_the_owner_is_kept_or_no_other_group_gains(decode, program, tmp_path, old, user, groups, expected):
    os.chown(old, 123, 456)
    old.chmod(0o664)
    tmp_path.chmod(0o777)
    shutil.copy(program, tmp_path / "copy")  # Only root can reach the original.
    decode("in.rlt", old.name, executable="./copy", user=user, group=user, extra_groups=groups, check=True)
    assert (old.stat().st_uid, old.stat().st_gid, old.stat().st_mode & 0o777) == expected


@pytest.mark.parametrize("sent", ["SIGINT", "SIGTERM", "SIGHUP", "SIGHUP SIGTERM"])
def test_a_signal_that_is_not_ignored_ends_it_and_leaves_the_old_file(program, tmp_path, old, sent):
    *ignored, fatal = numbers = [signal.Signals[name] for name in sent.split()]
    (tmp_path / "in.rlt").write_bytes(tagged_stream(200_000 * [b""], 16000))

    def prepare():
        for number in numbers:
            signal.signal(number, signal.SIG_IGN if number in ignored else signal.SIG_DFL)

    with subprocess.Popen([program, "--enhance", tmp_path / "in.rlt", old], preexec_fn=prepare) as process:
        wait_until(lambda: any(tmp_path.glob(".ringlet-*")))
        modes = [path.stat().st_mode & 0o777 for path in tmp_path.glob(".ringlet-*")]
        for number in numbers:
            process.send_signal(number)
    assert (process.returncode, modes) == (-fatal, [0o600])
    assert (names_in(tmp_path), old.read_bytes()) == (["in.rlt", "out.raw"], b"old")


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


def test_one_source_file_and_one_header_make_both_ends_of_a_call(make, tmp_path):
    for path in (make() / "ringlet.c", make() / "ringlet.h", ROOT / "native/programs/call.c"):
        shutil.copy(path, tmp_path)
    subprocess.run(["cc", "-I.", "call.c", "ringlet.c", "-lm", "-o", "call"], cwd=tmp_path, check=True)
    frames = speech_at(48000, 0.4).reshape(-1, 960)
    encoder, decoder = ringlet.Encoder(48000, 16), ringlet.Decoder(48000)
    expected = b"".join(decoder.decode(encoder.encode(frame)).tobytes() for frame in frames)
    assert subprocess.check_output([tmp_path / "call"], input=frames.tobytes()) == expected


@needs("nm")
@pytest.mark.skipif(os.uname().sysname != "Linux", reason="reads ELF sections")
def test_the_library_has_no_mutable_state_and_calls_nothing_but_block_copies(make):
    table = subprocess.check_output(["nm", "--format=sysv", make() / "libringlet.a"], text=True)
    rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines() if "|" in line]
    assert "T" in {row[2] for row in rows}
    assert [row[0] for row in rows if row[2] != "U" and not row[6].startswith((".text", ".rodata"))] == []
    called = {row[0] for row in rows if row[2] == "U"} - {row[0] for row in rows if row[2] != "U"}
    assert {name for name in called if not name.startswith("_")} <= {"memcpy", "memmove", "memset"}
