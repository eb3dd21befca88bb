"""`ringlet compare`: Ringlet beside other codecs, on the user's own speech."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ringlet.mode import FRAME_MS
from ringlet.settings import DEFAULT_EFFORT

from .options import Force, Json, Plot

if TYPE_CHECKING:
    from ...benchmarks.compare_plan import Plan


def command(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="Speech in audio files, subfolders included.")],
    bitrate: Annotated[
        list[float] | None,
        typer.Option("--bitrate", "-b", metavar="KBPS", help="A rate to try. Default: five in each band."),
    ] = None,
    band: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="narrow, wide or full. Default: the first two.")
    ] = None,
    codec: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME",
            help="ringlet, ringlet-enhanced, ringlet-cut, ringlet-live, ringlet-live-enhanced, opus, opus-audio, "
            "amr-nb, amr-wb, g729, speex or codec2. With --loss, the live and Opus ones, and ringlet-redundant, "
            "ringlet-redundant-enhanced, opus-fec or opus-audio-fec. Default: all that are installed. "
            "opus-nolace and opus-audio-nolace need Node.js, and run only if named.",
        ),
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="pesq, estoi, visqol or mos (Distill-MOS). Default: all that are installed."),
    ] = None,
    loss: Annotated[float, typer.Option(metavar="PERCENT", help="Compare calls that lose this share of packets.")] = 0,
    effort: Annotated[int, typer.Option(metavar="N", help="Ringlet's effort, from 1 to 4.")] = DEFAULT_EFFORT,
    packet_ms: Annotated[
        int, typer.Option(metavar="MS", help="The length of a packet in Ringlet's files: 20 to 120, in steps of 20.")
    ] = FRAME_MS,
    jobs: Annotated[int, typer.Option("--jobs", "-j", metavar="N", help="Score in this many processes.")] = 1,
    as_json: Json = False,
    report: Annotated[Path | None, typer.Option(metavar="FILE", help="Also write the JSON to this file.")] = None,
    plot: Plot = None,
    keep: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Keep the decoded audio here.")] = None,
    listen: Annotated[
        Path | None, typer.Option(metavar="PAGE", help="Write a blind listening test to this HTML file.")
    ] = None,
    force: Force = False,
) -> None:
    """Compare Ringlet with other codecs on your own speech.

    Gives the measured rate, PESQ, ESTOI, ViSQOL and speed of each, and Ringlet's lead over the best of Opus at
    equal measured rate. Opus has 60 ms packets against files, and 20 ms against calls. Repeat -b, --band, --codec or
    --measure to choose several. Needs the measures extra. The mos extra adds Distill-MOS, a model of listeners'
    ratings.

    With --listen, you rate the codecs by ear: by default Ringlet and Opus, wideband, at 12 kb/s. That needs no extra,
    and nothing is scored unless you add --measure or another output.

    Examples:
      ringlet compare speech/ --plot compare.png -j 4
      ringlet compare speech/ --band wide -b 9 -b 12 --measure pesq
      ringlet compare studio/ --band full --packet-ms 60
      ringlet compare speech/ --codec ringlet --codec opus -b 8 --keep decoded/
      ringlet compare speech/ --band wide -b 20 --loss 10
      ringlet compare speech/ --listen test.html
    """
    from ...benchmarks import compare, compare_plan, compare_plot, compare_report
    from ...benchmarks.scoring import open_scorer
    from ...output import create_output
    from ...plots import plotting
    from ...web.pages import check_page_name

    defaults = compare_plan.FOR_LISTENING if listen else compare_plan.FOR_SCORING
    plans = compare_plan.plan_bands(
        band or (), codec or (), bitrate or (), effort=effort, loss_percent=loss, defaults=defaults, packet_ms=packet_ms
    )
    only_listening = listen and not any((measure, as_json, report, plot, keep))
    measures = [] if only_listening else compare_plan.choose_measures(measure or ())
    if listen:
        check_page_name(listen)
    _check_files({"--report": report, "--plot": plot, "--listen": listen}, folder, force)
    if plot:
        plotting.check_picture(plot)
    if keep:
        compare.check_keep_folder(keep, plans, folder, force=force)

    with open_scorer(measures, jobs) as scorer:
        if listen:
            _write_listening_test(listen, folder, plans, force)
        if only_listening:
            return
        bands = [compare.compare_band(folder, plan, scorer, keep=keep, force=force) for plan in plans]

    print(compare_report.as_json(bands, effort) if as_json else compare_report.as_tables(bands, effort))
    if report:
        with create_output(report, force=force, text=True) as file:
            print(compare_report.as_json(bands, effort), file=file)
    if plot:
        figure = compare_plot.draw_comparison(bands, compare_report.conditions_line(bands, effort))
        plotting.save_figure(figure, plot, force=force)


def _write_listening_test(path: Path, folder: Path, plans: "list[Plan]", force: bool) -> None:
    from ...benchmarks.listening.page import listening_page
    from ...benchmarks.listening.rounds import make_rounds
    from ...output import create_output

    page = listening_page(make_rounds(folder, plans))
    with create_output(path, force=force, text=True) as file:
        file.write(page)


def _check_files(outputs: dict[str, Path | None], folder: Path, force: bool) -> None:
    """Refuse now what would otherwise fail only after minutes of work."""
    from ringlet.errors import InputError

    from ...benchmarks.clips import audio_files
    from ...input import PIPE
    from ...output import check_output

    options: dict[Path, str] = {}
    for option, path in outputs.items():
        if path is None:
            continue
        if path == PIPE:
            raise InputError(f"standard output is for the results: name a file for {option}")
        if (earlier := options.setdefault(path.resolve(), option)) != option:
            raise InputError(f"{earlier} and {option} name the same file")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        check_output(path, force=force, inputs=audio_files(folder))
