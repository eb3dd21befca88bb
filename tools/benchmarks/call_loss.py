"""Quality over loss, in a wideband call that adapts to it, beside Opus.

    python -m ringlet.tools.benchmarks.call_loss FOLDER --plot calls.png

Every codec loses the same packets, and is told the true loss. Ringlet's sender or relay then chooses its redundancy by
`adapt`, and the receiver waits as long as that reaches. Before the relay, the sender has twice the rate and no
redundancy. Opus waits for the packet after a lost one, and counts by the best of its VoIP and audio applications, with
in-band FEC and without, at Ringlet's measured rate.
"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ringlet.arrays import Pcm
from ringlet.call import Receiver, Relay, Report, Sender, rtp
from ringlet.format.limits import FRAMES_PER_SECOND

from ..plots.plotting import check_picture, new_figure, save_figure
from .arguments import errors_as_one_line
from .bench import Bench
from .clips import load_clips
from .compare_plot import STYLES
from .contenders import ConcealingCodec, whole_frames
from .markdown import markdown_table
from .network import FRAME_SECONDS
from .peers import Opus, OpusAudio, OpusAudioFec, OpusFec
from .scoring import open_scorer

RATE = 16000
BURSTS = {"at random": 1, "in runs of 5": 5}
LINES = {
    "Ringlet": STYLES["ringlet-redundant-enhanced"],
    "Through a relay": STYLES["ringlet-cut"],
    "No redundancy": STYLES["ringlet-live-enhanced"],
    "Opus": STYLES["opus-fec"],
}


@dataclass(frozen=True)
class RingletCall(ConcealingCodec):
    """The stream's items are datagrams."""

    report: Report = Report()  # noqa: RUF009 (it is frozen)
    is_relayed: bool = False

    name = "ringlet-call"
    title = "Ringlet, over RTP"

    @property
    def wait(self) -> float:
        relay = self._relay()
        return relay.reach if relay.redundancy and relay.reach else 0.0

    def encode(self, samples: Pcm) -> list[bytes]:
        sender = Sender(self.rate, self.kbps * (1 + self.is_relayed))
        if not self.is_relayed:
            sender.adapt(self.report)
        datagrams = filter(None, map(sender.send, whole_frames(samples, self.rate // FRAMES_PER_SECOND)))
        return list(filter(None, map(self._relay().forward, datagrams)) if self.is_relayed else datagrams)

    def decode(self, stream: Sequence[bytes | None]) -> Pcm:
        receiver, heard = Receiver(self.rate, delay=self.wait), []
        waiting = round(self.wait * FRAMES_PER_SECOND)
        for tick, datagram in enumerate([*stream, *[None] * waiting]):
            if datagram:
                receiver.push(datagram, tick * FRAME_SECONDS)
            heard.append(receiver.pull(tick * FRAME_SECONDS))
        return np.concatenate(heard[waiting:])

    def payload_bytes(self, stream: list[bytes]) -> float:
        return sum(len(packet.payload) for packet in map(rtp.parse, stream) if packet)

    def _relay(self) -> Relay:
        relay = Relay(self.kbps)
        relay.adapt(self.report)
        return relay


class Point(NamedTuple):
    pattern: str
    percent: float
    wait: float
    scores: dict[str, float]
    """PESQ, for each of LINES."""


def measure(bench: Bench, pattern: str, kbps: float) -> Point:
    report = Report(bench.loss, max(bench.burst, 1 / (1 - bench.loss)))
    codecs = RingletCall(RATE, kbps, report), RingletCall(RATE, kbps, report, is_relayed=True), RingletCall(RATE, kbps)
    results = [bench.trial(codec).result for codec in codecs]
    peers = [kind(RATE, expected_loss=bench.loss) for kind in (Opus, OpusAudio, OpusFec, OpusAudioFec)]
    results.append(bench.best_at_measured_rate(peers, results[0].kbps))
    scores = {line: result.scores["pesq"] for line, result in zip(LINES, results, strict=True)}
    return Point(pattern, 100 * bench.loss, codecs[0].wait, scores)


def draw(points: Sequence[Point], kbps: float, path: Path, force: bool) -> None:
    figure, panels = new_figure(1, len(BURSTS), title=f"A wideband call at {kbps:g} kb/s", size=(9, 4.2))
    for axes, pattern in zip(panels, BURSTS, strict=True):
        own = [point for point in points if point.pattern == pattern]
        for line, style in LINES.items():
            axes.plot([p.percent for p in own], [p.scores[line] for p in own], label=line, markersize=4.5, **style)
        axes.set(title=f"Lost {pattern}", xlabel="packets lost, %", ylabel="PESQ", ylim=(1, 4.7))
        axes.grid(alpha=0.3)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(LINES), frameon=False)
    save_figure(figure, path, force=force)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="a folder of speech")
    parser.add_argument("--kbps", type=float, default=24, help="up to 24 (default: 24)")
    parser.add_argument("--loss", type=float, nargs="+", default=[0, 2, 5, 10, 20, 30], metavar="PERCENT")
    parser.add_argument("--every", type=int, default=2, metavar="N", help="use every Nth file (default: 2)")
    parser.add_argument("--plot", type=Path, metavar="PICTURE", help="draw the table too")
    parser.add_argument("--force", action="store_true", help="overwrite the picture")
    parser.add_argument("-j", "--jobs", type=int, default=1, help="score in this many processes")
    arguments = parser.parse_args()
    if arguments.every < 1 or not all(0 <= percent < 100 for percent in arguments.loss):
        parser.error("--every must be 1 or more, and --loss from 0 to under 100")
    with errors_as_one_line(parser), open_scorer(["pesq"], arguments.jobs) as scorer:
        if arguments.plot:
            check_picture(arguments.plot)
        clips = load_clips(arguments.folder, RATE, every=arguments.every)
        points = [
            measure(Bench(clips, scorer, loss=percent / 100, burst=burst), pattern, arguments.kbps)
            for pattern, burst in BURSTS.items()
            for percent in arguments.loss
        ]
        rows = [
            [p.pattern, f"{p.percent:g}", f"{1000 * p.wait:.0f}", *(f"{score:.2f}" for score in p.scores.values())]
            for p in points
        ]
        print(
            markdown_table(["Lost", "%", "Ringlet waits, ms", *LINES], rows), f"Against {Opus.version()}.", sep="\n\n"
        )
        if arguments.plot:
            draw(points, arguments.kbps, arguments.plot, arguments.force)


if __name__ == "__main__":
    main()
