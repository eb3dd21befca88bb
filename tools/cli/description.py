"""What `ringlet info` prints. It decodes nothing, and does not load numpy."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from ringlet.bitstream.damage import damage_policy
from ringlet.bitstream.summary import Summary, summarise
from ringlet.errors import RingletError, StreamError
from ringlet.files.description import describe

from ..input import input_name, naming, open_input
from ..terminal import explain, printable, say


def print_file(source: Path, *, as_json: bool, strict: bool) -> None:
    report = damage_policy(strict)
    with open_input(source) as file, naming(source, StreamError):
        summaries = summarise(file, report)
    print(json.dumps(describe(summaries), indent=2) if as_json else "\n".join(_table_lines(summaries)))


def print_files(sources: Sequence[Path], *, as_json: bool, strict: bool) -> None:
    """Each under its name. A file that cannot be read stops no other."""
    described = 0
    for source in sources:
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
    if failed := len(sources) - described:
        raise RingletError(f"{failed} of {len(sources)} files failed")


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
        rows = [
            ("format", f"Ringlet, version {mode.version}"),
            ("band", f"{mode.band}, coded at {header.coded_rate} Hz"),
            *([("channels", layout)] if mode.version > 1 else []),
            ("source", f"{header.source_rate} Hz, {channels}"),
            ("length", f"{summary.seconds:.3f} s, {summary.length} samples"),
            ("bit rate", f"{summary.kbps:.2f} kb/s, {summary.packet_bytes} bytes in packets"),
            ("packets", f"{summary.packets}, {summary.empty_packets} empty, largest {summary.largest_packet} bytes"),
            *summary.tags.items(),
        ]
        yield from (_row(name, value) for name, value in rows)


def _row(name: str, value: str) -> str:
    return f"{name:9} {printable(value)}"
