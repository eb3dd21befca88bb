"""The checkout as editors and type checkers see it."""

from pathlib import Path

from checkout import ROOT


def test_the_links_for_type_checkers_cover_the_package():
    entries = [*ROOT.glob("codec/*.py"), *(path.parent for path in ROOT.glob("codec/*/__init__.py"))]
    for path in (*entries, ROOT / "bitstream", ROOT / "tools", ROOT / "vectors"):
        assert (ROOT / ".typing" / "ringlet" / path.name).readlink() == Path("../..", path.relative_to(ROOT))
