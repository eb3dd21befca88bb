"""Packet loss in a live call: Ringlet plain and with redundancy, beside Opus plain and with in-band FEC.

    python -m ringlet.tools.benchmarks.loss FOLDER
    python -m ringlet.tools.benchmarks.loss FOLDER --loss 20 --burst 5 --reach 0.2 --redundancy 0.45

Every codec loses the same packets. Ringlet runs frame by frame; Opus is told the loss, and is interpolated to the
measured total rate of each row. In each measure it counts by the better of its VoIP and audio applications.
Redundancy and FEC both have the decoder wait for the packet after a lost one. With --reach, Ringlet's waits that
long, and Opus's does not. libopus sends no FEC at low rates, so the last column gives the share of its VoIP packets
that carried any.
"""

import argparse
from collections.abc import Iterator

import numpy as np

from ringlet.settings import BAND_RATES

from .arguments import benchmark_parser, print_benchmark
from .bench import Bench
from .clips import load_clips
from .contenders import REDUNDANCY_SHARE, RingletLive, RingletLiveEnhanced
from .markdown import markdown_table, score_cell
from .measures import TITLES
from .peers import Opus, OpusAudio, OpusAudioFec, OpusFec
from .scoring import Scorer


def loss_table(arguments: argparse.Namespace, scorer: Scorer) -> str:
    titles = [f"{TITLES[name]}: {codec}" for name in scorer.measures for codec in ("Ringlet", "Opus", "Opus FEC")]
    header = ["Band", "Redundancy, kb/s", "Total kb/s", *titles, "Packets with FEC"]
    return markdown_table(header, [row for band in BAND_RATES for row in _rows(band, arguments, scorer)])


def _rows(band: str, arguments: argparse.Namespace, scorer: Scorer) -> Iterator[list[str]]:
    rate, loss = BAND_RATES[band], arguments.loss / 100
    clips = load_clips(arguments.folder, rate, every=arguments.every)
    bench = Bench(clips, scorer, loss=loss, burst=arguments.burst)
    kind = RingletLiveEnhanced if arguments.enhance else RingletLive
    plain = [Opus(rate, expected_loss=loss), OpusAudio(rate, expected_loss=loss)]
    with_fec = [OpusFec(rate, expected_loss=loss), OpusAudioFec(rate, expected_loss=loss)]
    for kbps in getattr(arguments, band):
        for share in (0, *arguments.redundancy):
            ours = bench.trial(kind(rate, kbps, arguments.effort, share, arguments.reach if share else None)).result
            results = ours, *(bench.best_at_measured_rate(opus, ours.kbps) for opus in (plain, with_fec))
            scores = [score_cell(name, result.scores[name]) for name in scorer.measures for result in results]
            yield [band, f"{share * kbps:.3g}", f"{ours.kbps:.2f}", *scores, _fec_share(bench, with_fec[0], ours.kbps)]


def _fec_share(bench: Bench, opus: Opus, kbps: float) -> str:
    trials = bench.trials_around(opus, kbps)
    shares = [np.mean([Opus.carries_fec(packet) for stream in trial.streams for packet in stream]) for trial in trials]
    return f"{np.interp(np.log(kbps), np.log([trial.result.kbps for trial in trials]), shares):.0%}"


def main() -> None:
    parser = benchmark_parser(__doc__, kbps={"narrow": [8, 20], "wide": [13, 24]}, every=1)
    parser.add_argument("--loss", type=float, default=10, metavar="PERCENT", help="packets lost (default: 10)")
    parser.add_argument("--burst", type=float, default=1, metavar="PACKETS", help="a mean run of losses (default: 1)")
    parser.add_argument("--reach", type=float, metavar="SECONDS", help="of the redundancy (default: one packet)")
    parser.add_argument(
        "--redundancy",
        type=float,
        nargs="+",
        default=[REDUNDANCY_SHARE],
        metavar="SHARE",
        help=f"of the total rate (default: {REDUNDANCY_SHARE})",
    )
    print_benchmark(parser, loss_table)


if __name__ == "__main__":
    main()
