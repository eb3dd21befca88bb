"""The tags packet of docs/container.md."""

import pytest

from ringlet.bitstream.tags import check_tags, pack_tags, unpack_tags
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
        ({"album": "x"}, "title, artist, comment; there is no 'album'"),
        ({"title": 1}, "title must be text, not int"),
        ("x", "mapping from name to text, not str"),
    ],
)
def test_unusable_tags_are_refused(tags, cause):
    with pytest.raises(InputError, match=cause):
        check_tags(tags)
