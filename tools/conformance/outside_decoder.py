"""Running someone else's decoder on one vector: with no shell, in limited time, and on a copy."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import wave
from contextlib import suppress
from io import BytesIO
from pathlib import Path

from ringlet.arrays import Pcm
from ringlet.errors import InputError

from .folder import Failure
from .streams import from_raw, summaries_of

_PLACES = re.compile(r"\{in\}|\{out\}")
_LARGEST_OUTPUT = 1 << 25
_LONGEST_TIMEOUT = 86_400
_QUOTED_BYTES = 300


class Refusal(Failure):
    """The decoder stopped of its own accord, with an error."""


class OutsideDecoder:
    def __init__(self, command: str, timeout: float) -> None:
        try:
            self._words = _split(command)
        except ValueError as error:
            raise InputError(f"--decoder cannot be split into words: {str(error).lower()}") from None
        if set(_PLACES.findall(command)) != {"{in}", "{out}"}:
            raise InputError("--decoder needs both {in} and {out}, as in --decoder './decode {in} {out}'")
        if not shutil.which(self._words[0]):
            raise InputError(f"--decoder names {self._words[0]}, which is not a program that can be run")
        if not 0 < timeout <= _LONGEST_TIMEOUT:
            raise InputError(f"--timeout must be over 0 and at most {_LONGEST_TIMEOUT} seconds, not {timeout:g}")
        self._timeout = timeout

    def __call__(self, stream: bytes) -> Pcm:
        with tempfile.TemporaryDirectory(prefix="ringlet-") as scratch:
            source, output, log = (Path(scratch, name) for name in ("in.rlt", "out.raw", "log"))
            source.write_bytes(stream)
            paths = {"{in}": str(source), "{out}": str(output)}
            status = self._run([_PLACES.sub(lambda place: paths[place[0]], word) for word in self._words], log)
            if status < 0:
                raise Failure(f"the decoder was killed by signal {-status}{_last_words(log)}")
            if status > 0:
                raise Refusal(f"the decoder exited with status {status}{_last_words(log)}")
            if not output.is_file():
                raise Failure(f"the decoder wrote nothing to {{out}}{_last_words(log)}")
            if output.stat().st_size > _LARGEST_OUTPUT:
                raise Failure(f"the decoder wrote {output.stat().st_size} bytes, far more than any vector holds")
            return _samples_in(output.read_bytes(), stream)

    def _run(self, words: list[str], log: Path) -> int:
        # A file takes its messages, since a pipe would keep us waiting for any child that it leaves behind.
        with log.open("wb") as messages:
            process = subprocess.Popen(
                words, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=messages, start_new_session=True
            )
        try:
            return process.wait(self._timeout)
        except subprocess.TimeoutExpired:
            raise Failure(f"the decoder did not finish within {self._timeout:g} s") from None
        finally:
            if process.returncode is None:
                _kill_with_children(process)


def _split(command: str) -> list[str]:
    lexer = shlex.shlex(command, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if sys.platform == "win32":  # Paths hold backslashes there, and may hold an apostrophe.
        lexer.escape = ""
        lexer.quotes = "\"'" if re.search(r"(^|[\s=])'", command) else '"'
    return list(lexer)


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    if sys.platform != "win32":
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _last_words(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(log.stat().st_size - _QUOTED_BYTES, 0))
        lines = file.read().decode(errors="replace").strip().splitlines()
    return f": {lines[-1]}" if lines else ""


def _samples_in(output: bytes, stream: bytes) -> Pcm:
    if output[:4] == b"RIFF" and output[8:12] == b"WAVE":
        output = _wav_data(output, stream)
    if len(output) % 2:
        raise Failure(f"the output has {len(output)} bytes, which is not a whole number of 16-bit samples")
    return from_raw(output)


def _wav_data(output: bytes, stream: bytes) -> bytes:
    headers = [summary.header for summary in summaries_of(stream)]
    rates = {rate for header in headers for rate in (header.coded_rate, header.source_rate)}
    try:
        with wave.open(BytesIO(output)) as wav:
            channels, bits, rate = wav.getnchannels(), 8 * wav.getsampwidth(), wav.getframerate()
            if (channels, bits) != (headers[-1].mode.channels, 16) or rate not in rates:
                wanted = f"{headers[-1].mode.channels} × 16 at {headers[-1].coded_rate}"
                raise Failure(f"the WAV is {channels} × {bits} bits at {rate} Hz, not {wanted}")
            return wav.readframes(wav.getnframes())
    except (wave.Error, EOFError, RuntimeError) as error:
        raise Failure(f"the output starts as WAV, but cannot be read as PCM: {str(error) or 'it ends early'}") from None
