"""The outcome of `ringlet compare` as a picture: each measure, and speed, over measured rate."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ..plots.plotting import new_figure
from .compare import BandReport
from .compare_plan import band_title
from .contenders import Codec
from .measures import TITLES
from .peers import CALL_PACKET_MS, Opus

# Okabe and Ito's colours, which colour-blind readers can tell apart, and a darker shade for the enhancer.
_HOLLOW = {"linestyle": "--", "markerfacecolor": "white"}
STYLES: dict[str, dict[str, Any]] = {
    "ringlet": {"color": "#D55E00", "marker": "o", "linewidth": 2.4, "zorder": 4},
    "ringlet-enhanced": {"color": "#7A2900", "marker": "o", "linewidth": 2.4, "zorder": 5},
    "ringlet-cut": {"color": "#D55E00", "marker": "x", "linestyle": ":", "zorder": 3},
    "ringlet-live": {"color": "#D55E00", "marker": "o", "zorder": 3, **_HOLLOW},
    "ringlet-live-enhanced": {"color": "#7A2900", "marker": "o", "zorder": 3, **_HOLLOW},
    "ringlet-redundant": {"color": "#D55E00", "marker": "D", "linewidth": 2.4, "zorder": 4},
    "ringlet-redundant-enhanced": {"color": "#7A2900", "marker": "D", "linewidth": 2.4, "zorder": 5},
    "opus": {"color": "#0072B2", "marker": "s", "linewidth": 2},
    "opus-audio": {"color": "#56B4E9", "marker": "s", "linewidth": 2},
    "opus-fec": {"color": "#0072B2", "marker": "D", "linewidth": 2},
    "opus-audio-fec": {"color": "#56B4E9", "marker": "D", "linewidth": 2},
    "opus-nolace": {"color": "#003B5C", "marker": "s", "linewidth": 2},
    "opus-audio-nolace": {"color": "#5E6FA3", "marker": "s", "linewidth": 2},
    "amr-nb": {"color": "#009E73", "marker": "^"},
    "amr-wb": {"color": "#009E73", "marker": "v"},
    "g729": {"color": "#000000", "marker": "D"},
    "speex": {"color": "#CC79A7", "marker": "P"},
    "codec2": {"color": "#E69F00", "marker": "X"},
}
LEGEND_COLUMN_INCHES = 2.4
KBPS_TICKS = (3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
SPEED_TICKS = (0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000)


def draw_comparison(reports: Sequence[BandReport], title: str) -> Any:
    """A figure with a row to a band."""
    quantities = [*reports[0].trials[0].result.scores, "speed"]
    size = (max(3.3 * len(quantities), 9), 0.9 + 3.3 * len(reports))
    figure, panels = new_figure(len(reports), len(quantities), title=title, size=size, sharex=False)
    for axes, (report, quantity) in zip(panels, [(r, q) for r in reports for q in quantities], strict=True):
        _draw_panel(axes, report, quantity)
    lines = {line.get_label(): line for axes in panels for line in axes.lines}
    columns = min(len(lines), int(size[0] / LEGEND_COLUMN_INCHES))
    figure.legend(lines.values(), lines.keys(), loc="outside lower center", ncols=columns, frameon=False)
    return figure


def _draw_panel(axes: Any, report: BandReport, quantity: str) -> None:
    for label, group in groupby(report.trials, lambda trial: trial.codec.label):
        trials = list(group)
        values = [trial.result.speed if quantity == "speed" else trial.result.scores[quantity] for trial in trials]
        rates = [trial.result.kbps for trial in trials]
        axes.plot(rates, values, label=label, markersize=4.5, **_style(trials[0].codec))
    axes.set_xscale("log")
    _plain_ticks(axes.xaxis, KBPS_TICKS)
    if quantity == "speed":
        axes.set_yscale("log")
        _plain_ticks(axes.yaxis, SPEED_TICKS)
        axes.set_ylabel("encode + decode, × real time")
    axes.set(title=f"{TITLES.get(quantity, 'Speed')}, {band_title(report.band)}", xlabel="measured kb/s")
    axes.grid(alpha=0.3)


def _style(codec: Codec) -> dict[str, Any]:
    """Opus is drawn as the Ringlet that it meets is: hollow for a plain call."""
    is_plain_call = isinstance(codec, Opus) and codec.packet_ms == CALL_PACKET_MS and not codec.fec
    return STYLES[codec.name] | (_HOLLOW | {"linewidth": None} if is_plain_call else {})


def _plain_ticks(axis: Any, ticks: Sequence[float]) -> None:
    """Label a logarithmic axis with plain numbers, and stretch it to show at least two of them."""
    low, high = axis.get_view_interval()
    shown = [tick for tick in ticks if low <= tick <= high]
    if len(shown) < 2:
        shown = [*[tick for tick in ticks if tick < low][-1:], *shown, *[tick for tick in ticks if tick > high][:1]]
    axis.set_ticks(shown, [f"{tick:g}" for tick in shown])
    axis.set_ticks([], minor=True)
