"""The compiled encoder as Python sees it: its state, its buffers, and the bytes that come out."""

import numpy as np

from ..arrays import Pcm
from ..compiling.records import Records
from ..format.band import Band, load_band
from ..format.frame import Frame
from ..settings import Settings
from .analysis import Analysis
from .budget import set_budget
from .config import Config, load_config
from .demand import Demand
from .packing import Packer
from .pipeline import ANALYSE, CODE, EncoderState, encode_frames
from .pitch_hints import PitchHints


class LiveEncoder:
    """Takes each frame through the whole pipeline in one compiled call, on memory that is allocated once."""

    def __init__(self, rate: int, settings: Settings) -> None:
        band, self._rate, self._state = load_band(rate), rate, EncoderState.new()
        analyses, demands, frames = Analysis.new_array(1), Demand.new_array(1), Frame.new_array(1)
        self._buffers = analyses, demands, frames
        self._analysis, self._hints = analyses[0], PitchHints(band, settings.pitch)
        self._samples, self._octets = self._analysis.samples[: band.samples], frames[0].coder.octets
        self._hint, self._length = np.asarray(analyses)["pitch_hint"], np.asarray(demands)["length"]
        self._packer = Packer(band, settings.dtx)
        self.set_rate(settings)

    def set_rate(self, settings: Settings) -> None:
        config = load_config(self._rate, settings.effort, settings.kbps)
        self._arguments = load_band(self._rate), config, self._state, *self._buffers, ANALYSE | CODE
        set_budget(self._state.budget, settings, is_live=True)
        self._packer.set_budget(self._state.budget)

    def encode(self, samples: Pcm) -> bytes:
        self._samples[:], self._hint[0] = samples, self._hints.period_of(samples)
        encode_frames(*self._arguments)
        return self._packer.pack(self._octets[: self._length[0]].tobytes(), self._analysis)


class BatchEncoder:
    """Takes batches of frames through one half of the pipeline at a time."""

    def __init__(self, band: Band, config: Config, settings: Settings, most_frames: int) -> None:
        self._band, self._config, self._hints = band, config, PitchHints(band, settings.pitch)
        self._state, self.frames = EncoderState.new(), Frame.new_array(most_frames)
        self.budget = self._state.budget
        set_budget(self.budget, settings, is_live=False)

    def analyse(self, samples: Pcm) -> tuple[Records[Analysis], Records[Demand]]:
        """`samples` has a frame to a row, and follows the batch before."""
        analyses, demands = Analysis.new_array(len(samples)), Demand.new_array(len(samples))
        np.asarray(analyses)["samples"][:, : samples.shape[1]] = samples
        np.asarray(analyses)["pitch_hint"] = self._hints.periods_of(samples)
        encode_frames(self._band, self._config, self._state, analyses, demands, self.frames, ANALYSE)
        return analyses, demands

    def code(self, analyses: Records[Analysis], demands: Records[Demand]) -> list[bytes]:
        """Any encoder with the same settings gives the same bytes for a batch."""
        encode_frames(self._band, self._config, self._state, analyses, demands, self.frames, CODE)
        rows, lengths = np.asarray(self.frames)["coder"]["octets"], np.asarray(demands)["length"].tolist()
        octets, starts = rows.tobytes(), range(0, rows.size, rows.shape[1])
        return [octets[start : start + length] for start, length in zip(starts, lengths, strict=False)]
