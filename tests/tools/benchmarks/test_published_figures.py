"""The README repeats figures of docs/quality.md, which says how to measure each of its tables again."""

import re

import pytest
from checkout import ROOT


def sections_of(name):
    return dict(part.split("\n", 1) for part in (ROOT / name).read_text().split("\n## ")[1:])


def rows_of(section):
    lines = [line for line in section.splitlines() if line.startswith("|") and "---" not in line]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines]


QUALITY = sections_of("docs/quality.md")


@pytest.mark.parametrize("title", [title for title, text in QUALITY.items() if rows_of(text)])
def test_each_table_has_its_command(title):
    assert re.search(r"^(ringlet compare|python -m ringlet\.tools\.benchmarks\.\w+) ", QUALITY[title], re.MULTILINE)


def test_the_readme_gives_the_lead_over_the_best_of_opus():
    header, *measured = rows_of(QUALITY["Against NoLACE"])
    rows = [dict(zip(header, row, strict=True)) for row in measured]
    leads = {(row["For"], f"{row['kb/s']} kb/s"): f"{row['Distill-MOS lead']} / {row['PESQ lead']}" for row in rows}
    (_, *rates), *headlines = rows_of(sections_of("README.md")["Against Opus"])
    claimed = {
        (use.split(",")[0].lower(), rate): cell
        for use, *cells in headlines
        for rate, cell in zip(rates, cells, strict=True)
    }
    assert claimed == leads
