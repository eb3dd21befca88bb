"""What a call from Python checks before C sees its arguments."""

from typing import Annotated

import numpy as np
import pytest

from ringlet.arrays import Singles
from ringlet.decoder.packets import decode_packet
from ringlet.decoder.state import DecoderState
from ringlet.errors import RingletError
from ringlet.format.band import load_band
from ringlet.format.frame import Frame
from ringlet.kernels import Records, kernel


def arguments(**changes):
    usual = {"band": load_band(8000), "packet": b"\x90ring", "following": b"", "frame": Frame.new()}
    return (usual | {"state": DecoderState.new(), "output": np.zeros(160, np.int16)} | changes).values()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"frame": DecoderState.new()}, "needs a Frame, not a DecoderState"),
        ({"band": None}, "needs a Band, not a NoneType"),
        ({"packet": "text"}, "array of uint8"),
        ({"output": np.zeros(160, np.int32)}, "array of int16 .* not of int32"),
        ({"output": np.zeros(160, np.dtype(np.int16).newbyteorder())}, "array of int16"),
        ({"output": np.zeros(320, np.int16)[::2]}, "contiguous"),
        ({"output": np.zeros((1, 160), np.int16)}, r"in the shape \(1, 160\)"),
        ({"output": bytes(320)}, "array of int16"),
    ],
)
def test_an_argument_of_another_type_is_refused(changes, words):
    with pytest.raises(TypeError, match=words):
        decode_packet(*arguments(**changes))


@pytest.mark.parametrize("rate", [8000.0, "8000", None])
def test_an_int_is_not_made_of_anything_else(rate):
    with pytest.raises(TypeError, match="cannot be interpreted as an integer"):
        load_band(rate)


def test_a_built_in_record_cannot_be_written_to():
    band = load_band(np.int16(8000))
    with pytest.raises(TypeError, match="read-write"):
        band.samples = 1
    with pytest.raises(ValueError, match="read-only"):
        band.periods[0] = 1
    assert band.samples == 160


def test_fixed_sizes_and_the_kind_of_records_are_checked(monkeypatch):
    @kernel
    def count(rows: Annotated[Singles, None, 4], frames: Records[Frame]) -> int:
        return len(rows) + len(frames)

    monkeypatch.setenv("RINGLET_KERNELS", "python")
    assert count(np.zeros((3, 4), np.float32), Frame.new_array(2)) == 5
    with pytest.raises(TypeError, match=r"shape \(None, 4\), not of float32 in the shape \(4, 3\)"):
        count(np.zeros((4, 3), np.float32), Frame.new_array(2))
    with pytest.raises(TypeError, match=r"array of Frame .*DecoderState"):
        count(np.zeros((3, 4), np.float32), DecoderState.new_array(2))


def test_an_unknown_way_to_run_kernels_is_named(monkeypatch):
    @kernel
    def nothing() -> None: ...

    monkeypatch.setenv("RINGLET_KERNELS", "fast")
    with pytest.raises(RingletError, match=r"RINGLET_KERNELS must be one of .*, not 'fast'"):
        nothing()
