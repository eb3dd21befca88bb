"""The tags packet of docs/container.md."""

import pytest

from ringlet.bitstream.chapters import Chapter, split_chapters
from ringlet.bitstream.ogg import Page, pack_page
from ringlet.bitstream.tag_rules import check_tags
from ringlet.bitstream.tags import pack_tags, unpack_tags
from ringlet.errors import InputError, RingletWarning


def packet(*entries):
    return b"RingTags" + b"".join(len(entry).to_bytes(2, "little") + entry for entry in entries)


def test_the_first_of_two_equal_names_counts():
    entries = b"title=first", b"Title=other", b"title=second", b"artist=", b"artist=late"
    assert unpack_tags(packet(*entries)) == {"title": "first", "Title": "other", "artist": ""}


def test_any_name_and_any_value_come_back():
    tags = {"my_name_2": "a=b\0夏", "_x": "y" * 300}
    assert pack_tags(tags) == packet("my_name_2=a=b\0夏".encode(), b"_x=" + b"y" * 300)
    assert unpack_tags(pack_tags(tags)) == tags


@pytest.mark.parametrize(
    "malformed",
    [
        *map(packet, [b"title", b"=x", b"__=x", b"a b=x", "é=x".encode(), b"a=\xff", b""]),
        packet(b"a=bc")[:-1],
        packet(b"a=b") + b"\0",
        b"OpusTags",
    ],
)
def test_a_malformed_packet_has_no_tags(malformed):
    assert unpack_tags(malformed) is None


def test_a_callers_tags_are_ordered_and_made_valid():
    checked = check_tags({"comment": "a\udc80", "artist": "", "title": "t"})
    assert list(checked.items()) == [("title", "t"), ("comment", "a?")]
    assert check_tags(None) == {}


@pytest.mark.filterwarnings("error")
def test_only_a_value_past_20000_bytes_is_shortened():
    assert check_tags({"title": "x" * 20_000}) == {"title": "x" * 20_000}
    with pytest.warns(RingletWarning, match="the title is shortened to 20000 bytes"):
        assert check_tags({"title": "x" * 20_001}) == {"title": "x" * 20_000}


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ({" ": "x"}, "name must be text that is not blank"),
        ({1: "x"}, "name must be text"),
        ({"chapter001": "soon"}, "CHAPTER001 is where a chapter starts"),
        ({"title": 1}, "title must be text, not int"),
        ("x", "mapping from name to text, not str"),
    ],
)
def test_unusable_tags_are_refused(tags, cause):
    with pytest.raises(InputError, match=cause):
        check_tags(tags)


@pytest.mark.filterwarnings("error")
def test_a_name_keeps_its_case_unless_it_has_a_meaning():
    tags = {"Album": "a", "ALBUM": "b", "TITLE": "t", "chapter001": "1:02:03.5", "Chapter001Name": "n"}
    assert check_tags(tags) == {"title": "t", "Album": "a; b", "CHAPTER001": "01:02:03.500", "CHAPTER001NAME": "n"}


@pytest.mark.parametrize(
    ("name", "stored"),
    [("recorded by", "recorded_by"), ("Año", "Ano"), ("a=b", "a_b"), ("話", "u8a71"), ("_", "u005f")],
)
def test_any_name_is_stored_by_the_nearest_that_is_allowed(name, stored):
    with pytest.warns(RingletWarning, match=f"is stored as {stored}:"):
        assert unpack_tags(pack_tags(check_tags({name: "x"}))) == {stored: "x"}


@pytest.mark.filterwarnings("error")
def test_tags_may_fill_their_page():
    fullest = check_tags({"a": "x" * 65012})
    assert len(pack_page(Page(0, 0, 0, 1, [pack_tags(fullest)]))) == 27 + 255 + 255 * 255 - 1
    with pytest.warns(RingletWarning, match="left out: a$"):
        assert check_tags({"a": "x" * 65013}) == {}


def test_of_too_much_the_long_texts_and_then_the_last_chapters_are_left_out():
    tags = {"transcript": "x" * 30_000}
    for number in range(1, 1000):
        tags |= {f"CHAPTER{number:03}": str(number), f"CHAPTER{number:03}NAME": "x" * 58}  # 100 bytes
    with pytest.warns(RingletWarning, match="left out: chapter 650, .* and 343 more$") as caught:
        kept = check_tags(tags | {"album": "x" * 50, "title": "t"})
    assert (len(caught), len(kept)) == (1, 2 + 2 * 649)
    assert {"album", "title", "CHAPTER649", "CHAPTER649NAME"} <= kept.keys()


def test_chapters_are_read_in_any_case_and_in_order_of_time():
    tags = {"chapter1000": "00:00:01.5", "Chapter1000name": "b", "CHAPTER002": "100:00:00.000", "CHAPTER003NAME": "c"}
    assert split_chapters(tags | {"CHAPTER01": "00:00:00.000"}) == (
        {"CHAPTER003NAME": "c", "CHAPTER01": "00:00:00.000"},
        [Chapter(1500, {"NAME": "b"}), Chapter(360_000_000, {})],
    )
