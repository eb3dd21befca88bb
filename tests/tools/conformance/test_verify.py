import shlex
import shutil
import sys
from hashlib import sha256
from pathlib import Path

import numpy as np
import pytest
from command_line import RINGLET, run, wait_until

import ringlet
from ringlet.tools.conformance import folder
from ringlet.tools.conformance.decoder_vectors import add_decoder_vectors
from ringlet.tools.conformance.encoder_vectors import CASES, renew_encoder_vectors
from ringlet.tools.conformance.folder import MANIFEST, VECTORS, Folder
from ringlet.tools.conformance.streams import stream_of

NAME = "length-321-wide"
RIGHT = (VECTORS / "decoder" / f"{NAME}.raw").read_bytes()


@pytest.fixture
def copied(tmp_path, monkeypatch):
    """A copy of the vectors, which `verify` then uses."""
    monkeypatch.setattr(folder, "VECTORS", shutil.copytree(VECTORS, tmp_path / "vectors"))
    return tmp_path / "vectors"


def python_decoder(code):
    prelude = f"import os, subprocess, sys, time, wave; source, out = sys.argv[1:3]; right = {RIGHT!r}\n"
    return shlex.join([sys.executable, "-c", prelude + code]) + " {in} {out}"


def wav_writer(channels, rate):
    return f"w = wave.open(out, 'wb'); w.setparams(({channels}, 2, {rate}, 0, 'NONE', '')); w.writeframes(right)"


def contents(path):
    return {file.name: file.read_bytes() for file in path.iterdir()}


def test_the_installed_codec_passes_every_vector(capsys):
    assert run("verify", "--threads", 2) == 0
    count = len(list(VECTORS.glob("*/*.rlt")))
    assert capsys.readouterr().out.splitlines()[-1] == f"{count} of {count} vectors passed."


def test_the_decoder_vectors_are_those_that_were_released():
    # A new vector changes this digest. Check that the manifest has only gained lines before you change it here.
    manifest = (VECTORS / "decoder" / MANIFEST).read_bytes()
    assert sha256(manifest).hexdigest() == "9d10978a006e6faaf20702f182bf7ea0652cb783e81d8f1fa8ad5e26f6dbd2e6"


def test_the_vectors_are_small_and_the_manifests_list_them_all():
    assert sum(path.stat().st_size for path in VECTORS.glob("??coder*/*")) < 4_000_000
    for kind in ("decoder", "encoder", "decoder2", "encoder2"):
        listed = (VECTORS / kind / MANIFEST).read_text().split()[1::2]
        assert {*listed, MANIFEST} == set(contents(VECTORS / kind))


def test_only_chooses_vectors_and_must_match_one(capsys):
    assert run("verify", "--only", "length-[13]-*wide") == 0
    assert capsys.readouterr().out.splitlines()[:-1] == [
        "ok   decoder/length-1-wide",
        "ok   encoder/length-3-frames-wide",
    ]
    assert run("verify", "--only", "nothing-*") == 1
    assert "no vector matches 'nothing-*'" in capsys.readouterr().err


@pytest.mark.parametrize("file", [f"decoder/{NAME}.rlt", f"decoder/{NAME}.raw", "encoder/input-speech-wide.raw"])
def test_an_altered_or_missing_file_fails(copied, capsys, file):
    path = copied / file
    path.write_bytes(path.read_bytes() + b"\0\0")
    assert run("verify", "--only", "length-*") == 1
    assert f"{path.name} has been altered" in capsys.readouterr().out
    path.unlink()
    assert run("verify", "--only", "length-*") == 1
    assert f"{path.name} is missing" in capsys.readouterr().out


def test_nothing_passes_without_the_manifest_or_the_folder(copied, capsys):
    (copied / "decoder" / MANIFEST).unlink()
    shutil.rmtree(copied / "encoder")
    assert run("verify", "--format-version", 1) == 1
    count = len(list(VECTORS.glob("??coder/*.rlt")))
    assert f"{count} of {count} vectors failed" in capsys.readouterr().err


def test_an_encoder_failure_names_the_frame_and_the_byte_and_renewing_mends_it(copied, capsys):
    encoder, name = Folder(copied / "encoder"), "length-3-frames-narrow"
    packets = ringlet.packets(encoder.read(f"{name}.rlt"))
    right = packets[1][4]
    packets[1] = packets[1][:4] + bytes([right ^ 1]) + packets[1][5:]
    encoder.write(f"{name}.rlt", stream_of(packets, 8000), force=True)
    assert run("verify", "--only", name) == 1
    assert f"FAIL encoder/{name}: frame 1, byte 4: expected {right ^ 1:02x}, got {right:02x}" in capsys.readouterr().out
    assert list(renew_encoder_vectors(encoder)) == list(CASES)
    assert contents(copied / "encoder") == contents(VECTORS / "encoder")


def test_adding_decoder_vectors_makes_only_those_that_never_were(copied):
    decoder, new = copied / "decoder", "source-44100-wide"
    (decoder / f"{NAME}.raw").write_bytes(b"altered")
    for path in [*decoder.glob(f"{new}.*"), *decoder.glob("loss-wide.*")]:
        path.unlink()
    lines = (decoder / MANIFEST).read_text().splitlines(keepends=True)
    (decoder / MANIFEST).write_text("".join(line for line in lines if new not in line))
    before = contents(decoder)
    assert list(add_decoder_vectors(Folder(decoder))) == [new]
    after = contents(decoder)
    assert {name for name in after if after[name] != before.get(name)} == {f"{new}.rlt", f"{new}.raw", MANIFEST}


@pytest.mark.parametrize("code", ["open(out, 'wb').write(right)", wav_writer(1, 16000) + "; w.close()"])
def test_an_outside_decoder_may_write_raw_samples_or_wav(code):
    assert run("verify", "--decoder", python_decoder(code), "--only", NAME) == 0


def test_an_outside_decoder_gets_only_format_1_unless_it_asks(capsys):
    command = shlex.join(RINGLET) + " decode {in} {out}"
    assert run("verify", "--decoder", command, "--only", "joined-wide") == 0
    assert capsys.readouterr().out.splitlines()[:-1] == ["ok   decoder/joined-wide"]
    assert run("verify", "--decoder", command, "--only", "joined-wide", "--format-version", 2) == 0
    assert capsys.readouterr().out.splitlines()[:-1] == ["ok   decoder2/joined-wide"]


def test_a_wrong_sample_in_stereo_is_named_with_its_channel(capsys):
    right = VECTORS / "decoder2" / "skip-wide.raw"
    code = f"raw = bytearray(open({str(right)!r}, 'rb').read()); raw[4 * 325 + 2] ^= 1; open(out, 'wb').write(raw)"
    assert run("verify", "--decoder", python_decoder(code), "--only", "skip-wide", "--format-version", 2) == 1
    assert "frame 1, sample 5, channel 1 (sample 651 of the output)" in capsys.readouterr().out


@pytest.mark.parametrize("names", ["source-44100-wide", "joined-bands-*"])
def test_our_own_command_passes_as_an_outside_decoder_though_it_resamples(names):
    assert run("verify", "--decoder", shlex.join(RINGLET) + " decode {in} {out}", "--only", names) == 0


@pytest.mark.parametrize(
    ("refuses", "status"),
    [("not data.endswith(b'\\0')", 0), ("len(data) > 1000", 1), ("True", 1)],
    ids=["all damage", "only this damage", "everything"],
)
def test_only_a_strict_decoder_may_refuse_a_damaged_vector(refuses, status):
    code = f"data = open(source, 'rb').read(); open(out, 'wb'); sys.exit({refuses})"
    assert run("verify", "--decoder", python_decoder(code), "--only", "damaged-lost-page-*") == status


def test_a_wrong_sample_is_named_with_its_frame(capsys):
    wrong = np.frombuffer(RIGHT, "<i2").copy()
    wrong[320] += 1
    assert run("verify", "--decoder", python_decoder(f"open(out, 'wb').write({wrong.tobytes()})"), "--only", NAME) == 1
    place = "frame 1, sample 0 (sample 320 of the output)"
    assert capsys.readouterr().out == f"FAIL decoder/{NAME}: {place}: expected {wrong[320] - 1}, got {wrong[320]}\n"


@pytest.mark.parametrize(
    ("code", "reason"),
    [
        ("pass", "wrote nothing"),
        ("open(out, 'wb')", "expected a length of 321, got empty output"),
        ("open(out, 'wb').write(right[:-2])", "expected a length of 321, got 320"),
        ("open(out, 'wb').write(right + bytes(2))", "expected a length of 321, got 322"),
        ("open(out, 'wb').write(right + bytes(1))", "not a whole number of 16-bit samples"),
        ("open(out, 'wb').truncate(1 << 26)", "far more than any vector"),
        ("open(out, 'wb').write(b'RIFF0000WAVE')", "cannot be read as PCM"),
        (wav_writer(1, 8000) + "; w.close()", "at 8000 Hz, not 1 × 16 at 16000"),
        ("open(out, 'wb').write(right); sys.exit('bad \\x1b[2J')", "exited with status 1: bad \\x1b[2J"),
        ("os.kill(os.getpid(), 9)", "killed by signal 9"),
    ],
)
def test_a_faulty_outside_decoder_fails(capsys, code, reason):
    assert run("verify", "--decoder", python_decoder(code), "--only", NAME) == 1
    assert reason in capsys.readouterr().out


@pytest.mark.parametrize("name", ["length-0-wide", "source-44100-wide"])
def test_a_decoder_that_does_nothing_fails_even_the_silent_vectors(name):
    assert run("verify", "--decoder", python_decoder("pass"), "--only", name) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="looks for the child in /proc")
def test_a_hanging_decoder_fails_and_is_stopped_with_its_children(tmp_path, capsys):
    code = f"p = subprocess.Popen(['sleep', '600']); open({str(tmp_path / 'pid')!r}, 'w').write(str(p.pid)); p.wait()"
    assert run("verify", "--decoder", python_decoder(code), "--only", NAME, "--timeout", 3) == 1
    assert "did not finish within 3 s" in capsys.readouterr().out

    def has_ended():
        try:
            return ") Z " in Path("/proc", (tmp_path / "pid").read_text(), "stat").read_text()
        except (FileNotFoundError, ProcessLookupError):
            return True

    wait_until(has_ended)


def test_the_command_meets_no_shell_and_cannot_harm_the_vectors(tmp_path):
    code = "assert sys.argv[3:] == ['$HOME', '>', 'x', '--to=' + out]; os.remove(source); open(out, 'wb').write(right)"
    assert run("verify", "--decoder", python_decoder(code) + " $HOME > x --to={out}", "--only", NAME) == 0
    assert run("verify", "--only", NAME) == 0


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--decoder", "cp {in}"], "needs both {in} and {out}"),
        (["--decoder", ""], "needs both {in} and {out}"),
        (["--decoder", "cp '{in} {out}"], "no closing quotation"),
        (["--decoder", "./no-such-decoder {in} {out}"], "not a program that can be run"),
        (["--decoder", "cp {in} {out}", "--timeout", "nan"], "--timeout must be over 0"),
    ],
)
def test_a_bad_command_is_refused_in_one_line(capsys, options, reason):
    assert run("verify", *options) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert reason in line
