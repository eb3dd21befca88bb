"""A mode of format 2, as kernels see it."""

from ..kernels import Record
from ..mode import Mode


class Layout(Record):
    rate: int  # of the frames: that of the narrow or the wide band
    has_top: bool
    channels: int
    frames: int  # in a packet


def layout_of(mode: Mode) -> Layout:
    layout = Layout.new()
    layout.rate, layout.has_top = mode.frame_rate, mode.has_top
    layout.channels, layout.frames = mode.channels, mode.frames
    return layout
