"""What `ringlet info` prints. It decodes nothing, and does not load numpy."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from ringlet.bitstream.chapters import Chapter, split_chapters
from ringlet.bitstream.clock import clock_time
from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.summary import Summary, summarise
from ringlet.errors import RingletError, StreamError
from ringlet.files.description import describe

from ..batch.walk import STREAM_SUFFIX, is_input, walk
from ..input import PIPE, input_name, is_stream, naming, open_input
from ..terminal import explain, printable, say


def print_file(source: Path, *, as_json: bool, strict: bool) -> None:
    report = damage_policy(strict)
    with open_input(source) as file, naming(source, StreamError):
        summaries = summarise(file, report)
    print(json.dumps(describe(summaries), indent=2) if as_json else "\n".join(_table_lines(summaries)))


def print_files(sources: Sequence[Path], *, as_json: bool, strict: bool) -> None:
    """Each under its name. A file that cannot be read stops no other."""
    failures: list[str] = []
    files = [file for source in sources for file in _files_of(source, failures)]
    for failure in failures:
        say(f"failed: {failure}")
    described, total = 0, len(files) + len(failures)
    for source in files:
        try:
            summaries = _summarise_one_of_several(source, strict)
        except (RingletError, OSError) as error:
            say(f"failed: {explain(error)}")
            continue
        if as_json:
            print(json.dumps({"file": str(source), **describe(summaries)}))
        else:
            print(*[""] * (described > 0), _row("file", input_name(source)), *_table_lines(summaries), sep="\n")
        described += 1
    if described < total:
        raise RingletError(f"{total - described} of {total} files failed")
    if strict and any(map(is_folder, sources)):
        say(f"{total} {'file' if total == 1 else 'files'} checked, and no damage found")


def is_folder(source: Path) -> bool:
    return source != PIPE and source.is_dir()


def _files_of(source: Path, failures: list[str]) -> list[Path]:
    """Itself, or the streams anywhere under it. A file with their extension is one, however damaged."""
    if not is_folder(source):
        return [source]
    files = [path for path in walk(source, failures) if is_input(path, [STREAM_SUFFIX], is_stream)]
    if not files:
        failures.append(f"{source} holds no Ringlet file")
    return files


def _summarise_one_of_several(source: Path, strict: bool) -> list[Summary]:
    report = damage_policy(strict)
    # An error gets its name from `naming`.
    prefix = "" if strict else f"{input_name(source)}: "
    with open_input(source) as file, naming(source, StreamError):
        return summarise(file, lambda damage: report(prefix + damage))


def _table_lines(summaries: Sequence[Summary]) -> Iterator[str]:
    for number, summary in enumerate(summaries, 1):
        if len(summaries) > 1:
            yield from [""] * (number > 1) + [f"stream {number} of {len(summaries)}"]
        header, mode = summary.header, summary.header.mode
        channels = "mono" if header.source_channels == 1 else f"{header.source_channels} channels"
        # Format 1 has no choice of either.
        layout = f"{'stereo' if mode.channels == 2 else 'mono'}, in packets of {mode.packet_ms} ms"
        tags, chapters = split_chapters(summary.tags)
        rows = [
            ("format", f"Ringlet, version {mode.version}"),
            ("band", f"{mode.band}, coded at {header.coded_rate} Hz"),
            *([("channels", layout)] if mode.version > 1 else []),
            ("source", f"{header.source_rate} Hz, {channels}"),
            ("length", f"{summary.seconds:.3f} s, {summary.length} samples"),
            ("bit rate", f"{summary.kbps:.2f} kb/s, {summary.packet_bytes} bytes in packets"),
            ("packets", f"{summary.packets}, {summary.empty_packets} empty, largest {summary.largest_packet} bytes"),
            *tags.items(),
            *(("chapter", _chapter_text(chapter)) for chapter in chapters),
        ]
        yield from (_row(name, value) for name, value in rows)


def _chapter_text(chapter: Chapter) -> str:
    others = (f"{name}={text}" for name, text in chapter.fields.items() if name != "NAME")
    return "  ".join(filter(None, [clock_time(chapter.start), chapter.title, *others]))


def _row(name: str, value: str) -> str:
    return f"{name:9} {printable(value)}"
