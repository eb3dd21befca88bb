"""The manual's links lead somewhere, and so do the names of its pages in the source."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from checkout import DOCS, ROOT
from markdown_it import MarkdownIt

PAGES = [ROOT / "README.md", ROOT / "samples" / "README.md", *sorted(DOCS.rglob("*.md"))]
SOURCE_FOLDERS = ["bitstream", "codec", "examples", "native/include", "tools", "translator", "vectors"]
MARKDOWN = MarkdownIt().enable("table")


def anchors_of(page):
    """As GitHub names them: a heading in lower case without its punctuation, and numbered if it comes again."""
    tokens = MARKDOWN.parse(page.read_text("utf-8"))
    headings = [tokens[index + 1].content for index, token in enumerate(tokens) if token.type == "heading_open"]
    names = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]
    return {f"{name}-{names[:index].count(name)}".removesuffix("-0") for index, name in enumerate(names)}


def broken_links(page):
    spans = [span for token in MARKDOWN.parse(page.read_text("utf-8")) for span in token.children or []]
    links = [span.attrs.get("href") or span.attrs["src"] for span in spans if span.type in ("link_open", "image")]
    return [link for link in links if not leads_somewhere(page, urlsplit(link))]


def leads_somewhere(page, link):
    if link.scheme:
        return True
    target = page.parent / unquote(link.path) if link.path else page
    return target.exists() and (not link.fragment or unquote(link.fragment) in anchors_of(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_and_anchors_resolve(page):
    assert broken_links(page) == []


def test_a_missing_page_picture_or_anchor_is_found(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# A `b`: c\n# A b c\n[1](#a-b-c) [2](page.md#a-b-c-1) [3](#a-b-c-2) [4](gone.md) ![5](gone.png)")
    assert broken_links(page) == ["#a-b-c-2", "gone.md", "gone.png"]


def test_the_source_names_only_pages_that_exist():
    sources = [path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*")]
    texts = [path.read_text("utf-8") for path in sources if path.suffix in (".py", ".h", ".mjs")]
    named = {Path(name) for text in texts for name in re.findall(r"\bdocs/[\w/-]+\.md", text)}
    assert named
    assert [name for name in named if not (ROOT / name).exists()] == []
