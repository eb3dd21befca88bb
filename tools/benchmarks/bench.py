"""Running codecs over the same clips, and comparing them at equal measured rate."""

import math
import time
import warnings
from bisect import bisect_left
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ringlet.arrays import Pcm
from ringlet.errors import RingletWarning

from .clips import Clip
from .contenders import Codec, ConcealingCodec, lose_packets, recode
from .measures import TITLES, mean_score
from .peers import Peer
from .scoring import Scorer

_TUNING_STEPS = 5


@dataclass(frozen=True)
class Result:
    """How a codec did over all the clips."""

    kbps: float
    """Measured, from payload bytes."""
    scores: dict[str, float]
    encode_speed: float
    decode_speed: float
    """Speeds are in times real time."""

    @property
    def speed(self) -> float:
        """Of encoding plus decoding."""
        return 1 / (1 / self.encode_speed + 1 / self.decode_speed)

    def lead_over(self, other: "Result") -> dict[str, float]:
        return {measure: value - other.scores[measure] for measure, value in self.scores.items()}


@dataclass(frozen=True)
class Trial:
    codec: Codec
    result: Result
    clip_scores: dict[str, list[float]]
    streams: list[list[bytes]]


@dataclass(frozen=True)
class _Encoded:
    streams: list[list[bytes]]
    kbps: float
    speed: float


@dataclass
class Bench:
    """Runs each codec that it is asked about once, and remembers the outcome."""

    clips: Sequence[Clip]
    scorer: Scorer
    loss: float = 0
    """The share of packets that never arrive."""
    burst: float = field(default=1, kw_only=True)
    """The mean length of a run of those."""
    encodes: int = 1
    """How many times in a row the speech is coded. Rate and speed are those of the last time."""
    keep: Callable[[Codec, Sequence[Pcm]], None] | None = None
    """Is handed the decoded clips of each trial."""
    trials: dict[Codec, Trial] = field(default_factory=dict, init=False)
    _encoded: dict[Codec, _Encoded] = field(default_factory=dict, init=False)

    @property
    def seconds(self) -> float:
        return sum(clip.seconds for clip in self.clips)

    def trial(self, codec: Codec) -> Trial:
        if codec not in self.trials:
            encoded = self._encode(codec)
            start = time.perf_counter()
            decoded = self.decoded(codec)
            decode_speed = self.seconds / (time.perf_counter() - start)
            if self.keep:
                self.keep(codec, decoded)
            clip_scores = self.scorer.scores(self.clips, decoded)
            means = {measure: mean_score(scores) for measure, scores in clip_scores.items()}
            if not self.trials:
                self._warn_of_unscored(clip_scores)
            result = Result(encoded.kbps, means, encoded.speed, decode_speed)
            self.trials[codec] = Trial(codec, result, clip_scores, encoded.streams)
        return self.trials[codec]

    def decoded(self, codec: Codec) -> list[Pcm]:
        streams = self._encode(codec).streams
        if not self.loss:
            return [codec.decode(stream) for stream in streams]
        assert isinstance(codec, ConcealingCodec)
        return [codec.decode(lose_packets(stream, self.loss, self.burst)) for stream in streams]

    def at_measured_rate(self, peer: Peer, kbps: float) -> Result:
        """How `peer` does at a measured `kbps`. Beyond its range its nearest setting stands in, as the result shows."""
        return interpolate([trial.result for trial in self.trials_around(peer, kbps)], kbps)

    def best_at_measured_rate(self, peers: Sequence[Peer], kbps: float) -> Result:
        return best_of([self.at_measured_rate(peer, kbps) for peer in peers])

    def trials_around(self, peer: Peer, kbps: float) -> list[Trial]:
        """Trials of the settings of `peer` whose measured rates lie on either side of `kbps`."""
        settings = peer.settings[peer.rate]
        ladder = [replace(peer, kbps=setting) for setting in settings]
        above = bisect_left(settings, kbps)
        while above > 0 and self.measured_kbps(ladder[above - 1]) >= kbps:
            above -= 1
        while above < len(ladder) and self.measured_kbps(ladder[above]) < kbps:
            above += 1
        return [self.trial(codec) for codec in ladder[max(above - 1, 0) : above + 1]]

    def measured_kbps(self, codec: Codec) -> float:
        return self._encode(codec).kbps

    def tuned_to(self, peer: Peer, kbps: float) -> Peer:
        """`peer`, which takes any setting within its range, at the one that measures nearest to `kbps`."""
        lowest, *_, highest = peer.settings[peer.rate]
        setting, tried = kbps, []
        for _step in range(_TUNING_STEPS):
            tried.append(replace(peer, kbps=round(min(max(setting, lowest), highest), 2)))
            setting = tried[-1].kbps * kbps / self.measured_kbps(tried[-1])
        return min(tried, key=lambda codec: abs(self.measured_kbps(codec) - kbps))

    def _encode(self, codec: Codec) -> _Encoded:
        if codec not in self._encoded:
            # Loading stays out of the timing.
            codec.decode(codec.encode(self.clips[0].samples[: codec.rate]))
            inputs = [recode(codec, clip.samples, self.encodes - 1) for clip in self.clips]
            start = time.perf_counter()
            streams = [codec.encode(samples) for samples in inputs]
            speed = self.seconds / (time.perf_counter() - start)
            kbps = sum(map(codec.payload_bytes, streams)) * 8 / 1000 / self.seconds
            self._encoded[codec] = _Encoded(streams, kbps, speed)
        return self._encoded[codec]

    def _warn_of_unscored(self, clip_scores: dict[str, list[float]]) -> None:
        for index, clip in enumerate(self.clips):
            if titles := [TITLES[measure] for measure, scores in clip_scores.items() if math.isnan(scores[index])]:
                message = f"{clip.name} holds too little speech for {' and '.join(titles)}, and is left out there"
                warnings.warn(message, RingletWarning, stacklevel=3)


def best_of(results: Collection[Result]) -> Result:
    """The best score in each measure, at the highest of the rates, with the speeds of the first."""
    first = next(iter(results))
    scores = {measure: max(result.scores[measure] for result in results) for measure in first.scores}
    return replace(first, kbps=max(result.kbps for result in results), scores=scores)


def interpolate(results: Sequence[Result], kbps: float) -> Result:
    """The result at `kbps`, linear in the logarithm of the rate, and held beyond the ends of the rising `results`."""
    log_rates = np.log([result.kbps for result in results])

    def between(values: Sequence[float]) -> float:
        return float(np.interp(math.log(kbps), log_rates, values))

    return Result(
        min(max(kbps, results[0].kbps), results[-1].kbps),
        {measure: between([result.scores[measure] for result in results]) for measure in results[0].scores},
        between([result.encode_speed for result in results]),
        between([result.decode_speed for result in results]),
    )
