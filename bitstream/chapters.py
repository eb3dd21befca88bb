"""Chapters, which are kept as tags in Vorbis's convention: CHAPTER001=00:01:30.000, and CHAPTER001NAME=text."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from .clock import clock_time, read_time

CHAPTER_TAG = re.compile(r"CHAPTER(?P<number>[0-9]{3,9})(?P<field>[A-Z_]\w*|)", re.IGNORECASE | re.ASCII)


class Chapter(NamedTuple):
    """It lasts until the next one starts."""

    start: int
    """In milliseconds."""
    fields: Mapping[str, str]
    """By what follows the number in their tags' names: NAME, URL or any other."""

    @property
    def title(self) -> str:
        return self.fields.get("NAME", "")


def split_chapters(tags: Mapping[str, str]) -> tuple[dict[str, str], list[Chapter]]:
    """The other tags, and the chapters in order of time. Tags of a chapter that has no time count among the others."""
    numbered: dict[int, dict[str, str]] = {}
    for name, value in tags.items():
        if match := CHAPTER_TAG.fullmatch(name):
            numbered.setdefault(int(match["number"]), {}).setdefault(match["field"].upper(), value)
    chapters = {
        number: Chapter(round(1000 * seconds), fields)
        for number, fields in sorted(numbered.items())
        if (seconds := read_time(fields.pop("", ""))) is not None
    }
    others = {
        name: value
        for name, value in tags.items()
        if not (match := CHAPTER_TAG.fullmatch(name)) or int(match["number"]) not in chapters
    }
    return others, sorted(chapters.values(), key=lambda chapter: chapter.start)


def with_chapters(others: Mapping[str, str], chapters: Iterable[Chapter]) -> dict[str, str]:
    """The inverse of `split_chapters`. They are numbered from 1, past any number that the other tags have."""
    taken = {int(match["number"]) for name in others if (match := CHAPTER_TAG.fullmatch(name))}
    tags, number = dict(others), 0
    for chapter in sorted(chapters, key=lambda chapter: chapter.start):
        number += 1
        while number in taken:
            number += 1
        tags[f"CHAPTER{number:03}"] = clock_time(chapter.start)
        tags |= {f"CHAPTER{number:03}{field}": text for field, text in chapter.fields.items() if text}
    return tags


def excerpt_tags(tags: Mapping[str, str], start: float, stop: float = math.inf, early: float = 0) -> dict[str, str]:
    """The tags of the audio from `start` to `stop` seconds. The chapter that is under way at `start` comes to 0.

    The audio may begin `early` seconds sooner than was asked for, which brings in no other chapter.
    """
    others, chapters = split_chapters(tags)
    first = round(1000 * start)
    under_way = max((each.start for each in chapters if each.start <= first), default=0)
    moved = [
        each._replace(start=each.start - round(1000 * (start - early)) if each.start > first else 0)
        for each in chapters
        if under_way <= each.start < 1000 * stop - 0.5
    ]
    return dict(tags) if moved == chapters else with_chapters(others, moved)


def shifted(chapters: Iterable[Chapter], seconds: float) -> list[Chapter]:
    return [each._replace(start=each.start + round(1000 * seconds)) for each in chapters]


def stretched_tags(tags: Mapping[str, str], factor: float) -> dict[str, str]:
    """The tags of audio that has become `factor` times as long."""
    others, chapters = split_chapters(tags)
    return with_chapters(others, (each._replace(start=round(each.start * factor)) for each in chapters))
