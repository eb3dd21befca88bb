"""The listening test in Chromium, offline and from a file: address."""

import csv
import re

import pytest
from pages import LETTERS, LEVELS, LISTENING_SCRIPT, write_listening_test


@pytest.fixture
def show(offline_page, tmp_path):
    offline_page.add_init_script(LISTENING_SCRIPT)

    def open_test(*names):
        offline_page.goto(write_listening_test(tmp_path, *names).as_uri())
        return offline_page

    return open_test


def level_after(page, key):
    page.keyboard.press(key)
    return page.evaluate("heard.at(-1).level")


def rate_by_ear(page):
    """With the keyboard alone, rates each sound at its level, and goes on. Gives the levels in the order shown."""
    levels = []
    for letter in LETTERS:
        levels.append(level_after(page, letter))
        for key in ("Home", *["PageUp"] * (levels[-1] // 10)):
            page.keyboard.press(key)
    page.keyboard.press("Enter")
    return levels


def saved_rows(page):
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_rating_is_saved_under_the_codec_that_was_heard(show):
    page = show("one.wav", "two.wav")
    assert level_after(page, "r") == LEVELS["reference"]
    shown = [(page.inner_text("#clip"), rate_by_ear(page)) for _ in range(2)]
    names = {level: name for name, level in LEVELS.items()}
    assert [list(row.values()) for row in saved_rows(page)] == [
        [clip, "narrow", "8", "7", names[level], f"{level / 8:g}", str(level), str(number), letter]
        for number, (clip, levels) in enumerate(shown, 1)
        for letter, level in zip(LETTERS.upper(), levels, strict=True)
    ]
    assert [sorted(levels) for _, levels in shown] == [sorted(LEVELS.values())] * 2
    assert shown[0][1] != shown[1][1]


def test_nothing_in_the_page_tells_the_sounds_apart(show):
    page = show("talk.wav")
    assert not re.search("ringlet|opus|speex|anchor", page.content(), re.IGNORECASE)
    rows = page.locator("#sounds > *").evaluate_all("rows => rows.map((row) => row.outerHTML)")
    assert len(rows) == len(LEVELS)
    assert len({re.sub(r"\b[A-F]\b", "X", row) for row in rows}) == 1


@pytest.mark.parametrize(
    ("name", "shown", "saved"),
    [
        ("</script><!--<img src=x>$style.wav", None, None),
        ('a,"b";=c.wav', None, None),
        ("말소리 é.wav", None, None),
        ("=HYPERLINK(1).wav", None, "'=HYPERLINK(1).wav"),
        (" ＠SUM(1).wav", None, "' ＠SUM(1).wav"),
        ("-1\n\udcff.wav", r"-1\n\udcff.wav", r"'-1\n\udcff.wav"),
    ],
)
def test_a_file_name_stays_text(show, name, shown, saved):
    page = show(name)
    assert page.text_content("#clip") == (shown or name)
    for slider in page.locator("#sounds div:has(> input)").all():
        slider.click()
    page.click("#next")
    assert {row["clip"] for row in saved_rows(page)} == {saved or name}


def test_a_round_cannot_be_left_unrated_and_a_reload_loses_nothing(show):
    page = show("one.wav", "two.wav")
    level = level_after(page, "c")
    page.keyboard.press("End")
    page.keyboard.press("Enter")
    page.reload()
    assert page.inner_text("#count") == "Round 1 of 2"
    assert page.inner_text("#missing") == "5 still to rate"
    assert page.locator(".rating").all_inner_texts() == ["–", "–", "100", "–", "–", "–"]
    assert level_after(page, "c") == level


def test_a_new_listener_gets_a_clean_sheet_in_a_new_order(show):
    page = show("talk.wav")
    first = rate_by_ear(page)
    page.click("#restart")
    page.click("#start-again")
    assert page.inner_text("#missing") == "6 still to rate"
    assert rate_by_ear(page) != first


def test_switching_keeps_the_place_and_space_stops(show):
    page = show("talk.wav")
    page.keyboard.press("a")
    page.wait_for_function("() => heard[0].context.currentTime > heard[0].time + 0.1")
    page.keyboard.press("b")
    first, second = page.evaluate("heard.map(({ time, offset }) => ({ time, offset }))")
    drift = second["offset"] - (second["time"] - first["time"])
    assert drift == pytest.approx(round(drift), abs=0.001)  # The sounds loop after a second.
    assert page.get_by_role("button", pressed=True).inner_text() == "B"
    page.keyboard.press("Space")
    assert page.get_by_role("button", pressed=True).count() == 0


def test_it_fits_a_small_phone(show):
    page = show("a_very_long_name" * 6 + ".wav")
    page.set_viewport_size({"width": 320, "height": 640})
    assert page.evaluate("document.documentElement.scrollWidth") == 320
    assert all(each.bounding_box()["height"] >= 44 for each in page.locator("#sounds :is(button, input)").all())
