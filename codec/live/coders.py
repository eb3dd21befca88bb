"""The compiled encoders of a call, one for each format. They take checked samples at the coded rate."""

import numpy as np

from ..arrays import Pcm
from ..encoder.analysis.pitch_hints import PitchHints
from ..encoder.calls import CallEncoder, configure_call, encode_call_frame
from ..encoder.format2.calls import PacketEncoder, encode_call_packet
from ..encoder.format2.plan import plan_packets
from ..encoder.options import options_of
from ..format2.layout import layout_of
from ..mode import Mode
from ..settings import Settings


class Format1Coder:
    def __init__(self, hints: PitchHints) -> None:
        self._state, self._hints = CallEncoder.new(), hints

    def configure(self, mode: Mode, settings: Settings) -> None:
        configure_call(mode.coded_rate, options_of(settings), self._state)

    def encode(self, samples: Pcm) -> bytes:
        length = encode_call_frame(samples, self._hints.period_of(samples), self._state)
        return self._state.packet.octets.tobytes()[:length]


class Format2Coder:
    def __init__(self, hints: PitchHints) -> None:
        self._state, self._hints, self._frames = PacketEncoder.new(), hints, 1

    def configure(self, mode: Mode, settings: Settings) -> None:
        plan_packets(layout_of(mode), options_of(settings), self._state.plan)
        self._frames = mode.frames

    def encode(self, samples: Pcm) -> bytes:
        hints = self._hints.periods_of(samples.reshape(self._frames, -1))
        length = encode_call_packet(np.ravel(samples), hints, self._state)
        return self._state.packet.octets.data[:length].tobytes()
