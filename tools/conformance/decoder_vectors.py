"""The recipes for the decoder vectors. Each is used once: after that the files are normative, and the recipe is not."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from random import Random

import numpy as np

import ringlet
from ringlet.format.limits import FRAMES_PER_SECOND, MAX_PACKET_BYTES
from ringlet.format.redundancy import MARK, join_packet
from ringlet.settings import BAND_RATES, KBPS_RANGES, band_name

from . import format2_vectors, signals
from .corner_vectors import corner_recipes
from .folder import Folder
from .random_encoder import EXTREME, MODERATE, Choices, random_packets
from .streams import decode_normative, stream_of

_KBPS = {"narrow": (4, 8, 16, 32), "wide": (6, 12, 24, 48)}


def add_decoder_vectors(folder: Folder, version: int = 1) -> Iterator[str]:
    """Make the vectors of which the folder has no trace, and yield their names. No other is touched."""
    for name, make in RECIPES_BY_VERSION[version].items():
        if not folder.knows(f"{name}.rlt") and not folder.knows(folder.samples_file(name)):
            stream = make()
            samples = decode_normative(stream, damaged=is_damaged(name))
            folder.write(f"{name}.rlt", stream)
            folder.write_samples(name, samples)
            yield name


def is_damaged(name: str) -> bool:
    return name.startswith("damaged-")


def _speech(rate: int, kbps: int, start: float) -> bytes:
    return ringlet.encode(signals.speech(rate, start, 1.0), rate, kbps)


def _length(rate: int, length: int) -> bytes:
    return ringlet.encode(signals.speech(rate, 0.3, 1.0)[:length], rate)


def _constant(rate: int) -> bytes:
    return ringlet.encode(signals.speech(rate, 0.0, 0.6), rate, 10, constant=True)


def _rate_sweep(rate: int) -> bytes:
    """The streaming encoder, a step of 1 kb/s higher in each frame."""
    lowest, highest = KBPS_RANGES[rate]
    encoder, packets = ringlet.Encoder(rate, constant=True), []
    frames = signals.speech(rate, 5.5, 1.0).reshape(FRAMES_PER_SECOND, -1)
    for encoder.kbps, frame in zip(range(lowest, highest + 1), frames, strict=False):
        packets.append(encoder.encode(frame))
    return stream_of(packets, rate)


def _cuts(rate: int) -> bytes:
    """Every prefix of a voiced packet at the highest rate, and of a shorter one that carries a spare."""
    coded = ringlet.encode(signals.speech(rate, 0.24, 0.1), rate, KBPS_RANGES[rate][1], constant=True)
    *_, earlier, packet = ringlet.packets(coded)
    redundant = join_packet(packet[:16], earlier[:12])
    packets = [packet[:length] for length in range(len(packet) + 1)]
    for length in range(1, len(redundant) + 1):
        packets += [b"", redundant[:length]]
    return stream_of(packets, rate)


def _loss(rate: int) -> bytes:
    """Losses at the start and the end, alone, in short bursts, and for longer than concealment lasts."""
    packets = ringlet.packets(ringlet.encode(signals.speech(rate, 0.3, 1.8), rate))
    lost = {0, 1, 6, 11, 12, 14, *range(20, 34), 40, 45, 46, 47, 53, 58, *range(63, 73), 78, 83, 84, 89}
    return stream_of([b"" if index in lost else packet for index, packet in enumerate(packets)], rate)


def _redundancy(rate: int) -> bytes:
    packets = ringlet.packets(ringlet.encode(signals.speech(rate, 3.8, 1.0), rate, 20, redundancy=8))
    lost = {0, 5, 9, 10, 15, 17, 19, 25, 26, 27, 33, 40, 49}
    return stream_of([b"" if index in lost else packet for index, packet in enumerate(packets)], rate)


def _dtx(rate: int) -> bytes:
    return ringlet.encode(signals.speech_with_pause(rate), rate, dtx=True)


def _silence(rate: int) -> bytes:
    return ringlet.encode(signals.near_silence(rate), rate)


def _full_scale(rate: int) -> bytes:
    return ringlet.encode(signals.full_scale(rate), rate, 24)


def _random(rate: int, choices: Choices, count: int) -> bytes:
    """Random decisions, of which some are then cut short and some lost."""
    rng = Random(rate)
    packets = islice(random_packets(rate, choices, seed=rate + count), count)
    return stream_of(
        [rng.choices((each, each[: rng.randrange(len(each))], b""), (7, 2, 1))[0] for each in packets], rate
    )


def _any_bytes(rate: int) -> bytes:
    """Packets that no encoder writes: noise, excess bytes, and redundancy whose lengths are wrong."""
    rng = Random(rate)
    packets = [rng.randbytes(rng.randrange(1, 60)) for _ in range(20)]
    packets += [bytes([byte]) * length for byte in (0, 0x55, 0xFE, MARK) for length in (1, 2, MAX_PACKET_BYTES)]
    packets += [b"\x80" + rng.randbytes(length - 1) for length in (254, 255, 256, 510, 700)]
    frame = b"\x80" + rng.randbytes(299)
    for own, spare in ((b"", frame[:30]), (frame[:255], frame), (frame[:9], join_packet(frame[:9], frame[:9]))):
        packets += [b"", join_packet(own, spare)]
    return stream_of([*packets, b"", bytes([MARK, 200]) + frame[:30]], rate)


def _joined(rate: int) -> bytes:
    """Two files end to end, with tags. The decoder starts afresh at the second."""
    parts = {"First": signals.speech(rate, 0.3, 0.13), "Deuxième": signals.speech(rate, 4.0, 0.11)}
    return b"".join(ringlet.encode(samples, rate, tags={"title": title}) for title, samples in parts.items())


def _other_source_rate(rate: int) -> bytes:
    """The length at the coded rate, which is rounded up. It is silence, so that a decoder may also resample it."""

    return ringlet.encode(np.zeros(2000, np.int16), 44100, band=band_name(rate))


def _recipes_of(band: str, rate: int) -> Iterator[tuple[str, Callable[[], bytes]]]:
    size = rate // FRAMES_PER_SECOND
    for length in (0, 1, size - 1, size, size + 1):
        yield f"length-{length}-{band}", partial(_length, rate, length)
    for kbps, start in zip(_KBPS[band], (0.1, 3.6, 1.6, 6.5), strict=True):
        yield f"speech-{kbps}k-{band}", partial(_speech, rate, kbps, start)
    recipes: dict[str, Callable[[int], bytes]] = {
        "constant": _constant,
        "rate-sweep": _rate_sweep,
        "silence": _silence,
        "full-scale": _full_scale,
        "cuts": _cuts,
        "loss": _loss,
        "redundancy": _redundancy,
        "dtx": _dtx,
        "random": partial(_random, choices=MODERATE, count=200),
        "random-extreme": partial(_random, choices=EXTREME, count=100),
        "any-bytes": _any_bytes,
        "joined": _joined,
        "source-44100": _other_source_rate,
    }
    for name, recipe in recipes.items():
        yield f"{name}-{band}", partial(recipe, rate)


RECIPES = {name: make for band, rate in BAND_RATES.items() for name, make in _recipes_of(band, rate)}
RECIPES |= corner_recipes()
RECIPES_BY_VERSION = {1: RECIPES, 2: format2_vectors.RECIPES}
