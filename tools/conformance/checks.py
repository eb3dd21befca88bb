"""One check per vector. Each returns if the vector passes, and raises an error that says where it does not."""

from collections.abc import Callable, Iterable
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import numpy as np

import ringlet
from ringlet.arrays import Pcm
from ringlet.errors import InputError
from ringlet.format.limits import FRAMES_PER_SECOND
from ringlet.mode import Mode

from .decoder_vectors import RECIPES_BY_VERSION, is_damaged
from .encoder_vectors import CASES_BY_VERSION, Case
from .folder import Failure, Folder, folder_name
from .outside_decoder import Refusal
from .streams import decode_normative, stream_of, summaries_of

Decode = Callable[[bytes], Pcm]
Check = Callable[[], None]


def list_checks(
    vectors: Path, *, outside: Decode | None = None, threads: int = 1, only: str = "*", versions: Iterable[int] = (1,)
) -> dict[str, Check]:
    """The checks of an outside decoder, or else of the installed decoder and encoder, by the names of their vectors.

    The names come from the code, so a vector that has left both its folder and the manifest is still missed.
    """
    checks: dict[str, Check] = {}
    for version in versions:
        folder = Folder(vectors / (kind := folder_name("decoder", version)))
        for name in RECIPES_BY_VERSION[version]:
            checks[f"{kind}/{name}"] = partial(_check_decoder, folder, name, outside)
        if outside is None:
            folder = Folder(vectors / (kind := folder_name("encoder", version)))
            for name, case in CASES_BY_VERSION[version].items():
                checks[f"{kind}/{name}"] = partial(_check_encoder, folder, name, case, threads)
    chosen = {name: check for name, check in checks.items() if _matches(name, only)}
    if not chosen:
        raise InputError(f"no vector matches {only!r}: names are like {next(iter(checks))}")
    return chosen


def _matches(name: str, glob: str) -> bool:
    return fnmatchcase(name, glob) or fnmatchcase(name.partition("/")[2], glob)


def _check_decoder(folder: Folder, name: str, outside: Decode | None) -> None:
    stream, expected = folder.read(f"{name}.rlt"), folder.read_samples(name)
    decode = outside or partial(decode_normative, damaged=is_damaged(name))
    try:
        samples = decode(stream)
    except Refusal:
        if is_damaged(name) and _is_strict(decode):
            return
        raise
    summary = summaries_of(stream)[-1]
    if len(samples) == summary.length and not expected.any():
        expected = np.zeros_like(samples)  # The vectors whose source has another rate are silent, at either rate.
    _compare_samples(samples, expected, summary.header.mode)


def _is_strict(decode: Decode) -> bool:
    """The container allows a reader that refuses all damage, even where no audio is lost, but not one that picks."""
    sound = stream_of([b""], 8000)
    decode(sound)
    try:
        decode(sound + b"stray bytes")
    except Refusal:
        return True
    return False


def _compare_samples(samples: Pcm, expected: Pcm, mode: Mode) -> None:
    index = _first_difference(samples, expected)
    if index is None:
        return
    frame, sample = divmod(index // mode.channels, mode.coded_rate // FRAMES_PER_SECOND)
    channel = f", channel {index % mode.channels}" if mode.channels > 1 else ""
    place = f"frame {frame}, sample {sample}{channel} (sample {index} of the output)"
    if index < min(len(samples), len(expected)):
        raise Failure(f"{place}: expected {expected[index]}, got {samples[index]}")
    raise Failure(f"{place}: expected a length of {len(expected)}, got {len(samples) or 'empty output'}")


def _check_encoder(folder: Folder, name: str, case: Case, threads: int) -> None:
    expected, stream = folder.read(f"{name}.rlt"), case.encode(folder, threads)
    for frame, packets in enumerate(zip(ringlet.packets(stream), ringlet.packets(expected), strict=False)):
        index = _first_difference(*(np.frombuffer(packet, np.uint8) for packet in packets))
        if index is not None:
            got, wanted = (packet[index : index + 1].hex() or "the packet's end" for packet in packets)
            raise Failure(f"frame {frame}, byte {index}: expected {wanted}, got {got}")
    if stream != expected:
        raise Failure("the packets agree as far as both go, but the files differ")


def _first_difference(first: np.ndarray, second: np.ndarray) -> int | None:
    common = min(len(first), len(second))
    differences = np.flatnonzero(first[:common] != second[:common])
    if len(differences):
        return int(differences[0])
    return None if len(first) == len(second) else common
