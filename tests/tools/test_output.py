import os
import pty
import resource
import signal
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from command_line import PATIENCE_SECONDS, names_in, start, vowel, wait_until

import ringlet
from ringlet.errors import InputError, RingletError
from ringlet.tools import output
from ringlet.tools.input import Descriptor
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
@pytest.mark.spawns
def test_a_signal_ends_quietly_and_leaves_the_old_file(old, tmp_path, number):
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with start("encode", "-", old, "--raw", 16000, "--force", **options) as process:
        process.stdin.write(vowel(20).tobytes())
        process.stdin.flush()
        wait_until(lambda: any(path.stat().st_size for path in tmp_path.glob("*.part")))
        process.send_signal(number)
        assert (process.wait(PATIENCE_SECONDS), process.stderr.read()) == (-number, b"")
    assert (names_in(tmp_path), old.read_bytes()) == (["old"], b"precious")


@pytest.mark.parametrize("form", ["wav", "flac"])
@pytest.mark.spawns
def test_running_out_of_room_for_the_last_byte_leaves_the_old_file(old, tmp_path, form):
    stream = ringlet.encode(vowel(), 16000)
    whole, _ = start("decode", "-", "--format", form).communicate(stream)
    room = len(whole) - 1
    options = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))}
    process = start("decode", "-", old, "--format", form, "--force", **options)
    assert process.communicate(stream)[1].decode() == f"ringlet: error: cannot write {old}: File too large\n"
    assert (process.returncode, names_in(tmp_path), old.read_bytes()) == (1, ["old"], b"precious")


@pytest.mark.parametrize("name", ["/dev/fd/{}", "/proc/self/fd/{}", "link"])
@pytest.mark.parametrize("force", [False, True])
def test_a_name_for_a_descriptor_is_written_where_that_stands(old, tmp_path, name, force):
    with old.open("ab") as appended:
        (tmp_path / "link").symlink_to(f"/dev/fd/{appended.fileno()}")
        path = tmp_path / name.format(appended.fileno())
        with create_output(path, force=force) as file:
            file.write(b" and")
        appended.write(b" more")
        with pytest.raises(InputError, match="also the input"), create_output(path, force=force, inputs=[old]):
            pass
    assert old.read_bytes() == b"precious and more"


@pytest.mark.parametrize(("mode", "kept"), [("ab", b"precious"), ("wb", b"")])
@pytest.mark.parametrize("name", ["/dev/stdout", "/proc/{process}/fd/{number}"])
@pytest.mark.spawns
def test_a_shell_may_redirect_a_named_descriptor(old, mode, kept, name):
    stream = ringlet.encode(vowel(), 16000)
    with old.open(mode) as file:
        name = name.format(process=os.getpid(), number=file.fileno())
        start("cut", "/dev/stdin", name, "-b", 8, stdout=file).communicate(stream)
    assert old.read_bytes() == kept + ringlet.cut(stream, 8)


def test_what_replaces_a_private_file_is_private_from_the_start(old, tmp_path):
    old.chmod(0o641)
    with create_output(old, force=True) as file:
        assert os.fstat(file.fileno()).st_mode & 0o777 == 0o600
    assert old.stat().st_mode & 0o777 == 0o641
    (tmp_path / "usual").touch()
    with create_output(tmp_path / "new", force=True):
        pass
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize(("may_give_away", "expected"), [(True, (123, 456, 0o664)), (False, (0, os.getegid(), 0o644))])
def test_the_owner_is_kept_or_no_other_group_gains(old, monkeypatch, may_give_away, expected):
    os.chown(old, 123, 456)
    old.chmod(0o664)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", Mock(side_effect=PermissionError))
    with create_output(old, force=True):
        pass
    assert (old.stat().st_uid, old.stat().st_gid, old.stat().st_mode & 0o777) == expected


def test_a_descriptor_of_another_process_is_appended_to(old, monkeypatch):
    monkeypatch.setattr(output, "named_descriptor", lambda path: Descriptor(1, is_ours=False))
    monkeypatch.setattr(output, "is_pipe_name", lambda path: True)
    with create_output(old, force=False) as file:
        file.write(b"!")
    assert old.read_bytes() == b"precious!"


def test_an_error_names_the_descriptor_or_device(old):
    with old.open("rb") as read_only:
        for name in ("/dev/fd/987", f"/dev/fd/{read_only.fileno()}", "/dev/full"):
            with pytest.raises(RingletError, match=f"cannot write {name}: "), create_output(name, force=False) as file:
                file.write(b"x")


def test_a_terminal_takes_text_alone():
    screen, terminal = pty.openpty()
    with pytest.raises(InputError, match="terminal"), create_output(f"/dev/fd/{terminal}", force=False):
        pass
    with create_output(f"/dev/fd/{terminal}", force=False, text=True) as file:
        file.write("words")
    assert os.read(screen, 99) == b"words"
    os.close(screen)
    os.close(terminal)


@pytest.mark.parametrize(("source", "target", "name"), [("old", "-", "standard output"), ("-", "old", "old")])
def test_a_redirection_cannot_make_an_input_the_output(old, monkeypatch, source, target, name):
    monkeypatch.chdir(old.parent)
    with old.open("r+") as file, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout" if target == "-" else "stdin", file)
        with pytest.raises(InputError, match=f"^{name} is also the input"):
            output.check_output(Path(target), force=True, inputs=[source])


def test_text_keeps_a_file_name_that_is_not_unicode(tmp_path):
    with create_output(tmp_path / "text", force=False, text=True) as file:
        file.write(os.fsdecode(b"caf\xe9"))
    assert (tmp_path / "text").read_bytes() == rb"caf\udce9"


def test_the_group_is_asked_for_apart_from_the_owner_who_may_be_refused(old, monkeypatch):
    monkeypatch.setattr(os, "chown", chown := Mock(side_effect=PermissionError))
    with create_output(old, force=True):
        pass
    assert [each.args[1:] for each in chown.call_args_list] == [(-1, old.stat().st_gid), (old.stat().st_uid, -1)]


def test_a_temporary_that_cannot_be_removed_stops_no_other(tmp_path):
    for number in range(4):
        (tmp_path / f".ringlet-run{number}.part").touch()
        (tmp_path / f".ringlet-run{number}a.part").mkdir()
    output.remove_temporaries(tmp_path, "run")
    assert names_in(tmp_path) == []


def test_a_folder_is_no_output(tmp_path):
    with pytest.raises(InputError, match="is a folder"):
        output.check_output(tmp_path, force=True)
