import os
import resource
import signal

import pytest
from command_line import PATIENCE_SECONDS, names_in, start, vowel, wait_until

import ringlet
from ringlet.errors import InputError
from ringlet.tools.output import create_output


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old").write_bytes(b"precious")
    return tmp_path / "old"


def test_a_file_changes_only_when_forced_and_whole(old, tmp_path):
    with pytest.raises(InputError, match="--force"), create_output(old, force=False):
        pass
    with pytest.raises(KeyboardInterrupt), create_output(old, force=True) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert (names_in(tmp_path), old.read_bytes()) == (["old"], b"precious")
    old.chmod(0o600)
    with create_output(old, force=True, text=True) as file:
        file.write("é\n")
    assert (names_in(tmp_path), old.read_bytes(), old.stat().st_mode & 0o777) == (["old"], b"\xc3\xa9\n", 0o600)


def test_a_file_that_appears_meanwhile_is_kept(tmp_path):
    with pytest.raises(InputError, match="exists"), create_output(tmp_path / "new", force=False):
        (tmp_path / "new").write_bytes(b"theirs")
    assert (tmp_path / "new").read_bytes() == b"theirs"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_never_the_output_under_any_name(old, tmp_path, link):
    link(old, tmp_path / "alias")
    with pytest.raises(InputError, match="also the input"), create_output(tmp_path / "alias", force=True, inputs=[old]):
        pass


def test_links_and_named_pipes_are_written_through_and_not_replaced(old, tmp_path):
    (tmp_path / "link").symlink_to(old)
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    for name in ("link", "pipe"):
        with create_output(tmp_path / name, force=True) as file:
            file.write(b"new")
    assert old.read_bytes() == os.read(reader, 9) == b"new"
    os.close(reader)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_quietly_and_leaves_the_old_file(old, tmp_path, number):
    ringlet.encode(vowel(0.1), 16000)  # So that there is no notice of compiling.
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start("encode", "-", old, "--raw", 16000, "--force", **options) as process:
        process.stdin.write(vowel(20).tobytes())
        process.stdin.flush()
        wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("*.part")))
        process.send_signal(number)
        assert (process.wait(PATIENCE_SECONDS), process.stderr.read()) == (-number, b"")
    assert (names_in(tmp_path), old.read_bytes()) == (["old"], b"precious")


@pytest.mark.parametrize("form", ["wav", "flac"])
def test_running_out_of_room_for_the_last_byte_leaves_the_old_file(old, tmp_path, form):
    stream = ringlet.encode(vowel(), 16000)
    whole, _ = start("decode", "-", "--format", form).communicate(stream)
    room = len(whole) - 1
    options = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))}
    process = start("decode", "-", old, "--format", form, "--force", **options)
    assert process.communicate(stream)[1].decode() == f"ringlet: error: cannot write {old}: File too large\n"
    assert (process.returncode, names_in(tmp_path), old.read_bytes()) == (1, ["old"], b"precious")
