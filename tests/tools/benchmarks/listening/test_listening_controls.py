"""The listening test under a keyboard, a mouse and a finger, in Chromium and in Firefox."""

import csv

import pytest
from pages import LETTERS, LISTENING_SCRIPT, write_listening_test

RATINGS = "[...document.querySelectorAll('.rating')].map((each) => each.textContent)"
PLAYING = "document.querySelector('[aria-pressed=true]')?.textContent"


@pytest.fixture
def show(tab, tmp_path):
    def open_test(rounds, size=(1000, 800)):
        tab.before_loading(LISTENING_SCRIPT)
        tab.resize(*size)
        tab.goto(write_listening_test(tmp_path, *(f"{number}.wav" for number in range(rounds))))
        return tab

    return open_test


def slider(number):
    return f"#sounds > :nth-child({number}) input"


def rate_all(tab, key="End"):
    for letter in LETTERS:
        tab.press(letter, key)


def saved_ratings(tab):
    [text] = tab.evaluate("Promise.all(saved.splice(0).map((blob) => blob.text()))")
    return [int(row["rating"]) for row in csv.DictReader(text.splitlines())]


def test_a_finger_rates_by_tap_or_drag_and_not_by_scrolling(show):
    tab = show(1, size=(360, 560))
    tab.swipe(tab.point(slider(1), 0.2), right=-5, down=60)
    assert tab.evaluate(RATINGS) == ["–"] * 6
    tab.tap(slider(1), 0.52)  # on the thumb, which stays
    tab.tap(slider(2), 0.01)
    for number in range(3, 7):
        tab.swipe(tab.point(slider(number), 0.3), right=180, down=-8)
    tab.wait_for("!next.disabled")
    assert tab.evaluate("navigator.audioSession.type") == "playback"

    tab.evaluate("scrollTo(0, 0)")
    tab.swipe(tab.point(slider(4), 0.3), right=5, down=-160)
    if tab.can_scroll_by_touch:
        tab.wait_for("next.getBoundingClientRect().bottom <= innerHeight")
    tab.press("Enter", "Enter")
    assert saved_ratings(tab) == [50, 0, 100, 100, 100, 100]


def test_a_drag_that_the_browser_takes_over_rates_nothing(show):
    tab = show(1)
    tab.evaluate("addEventListener('pointerdown', ({ pointerId }) => (window.pointerId = pointerId))")
    for action in ("move", "down"):
        tab.mouse(action, tab.point(slider(1), 0.9))
    tab.get(slider(1), "dispatchEvent(new PointerEvent('pointercancel', { pointerId, bubbles: true }))")
    tab.mouse("up", tab.point(slider(1), 0.9))
    assert (tab.evaluate(RATINGS), tab.get(slider(1), "value")) == (["–"] * 6, "50")


def test_a_double_tap_on_back_changes_no_rating(show):
    tab = show(1, size=(360, 560))
    rate_all(tab)
    tab.evaluate("scrollTo(0, 0)")
    rows = [tab.box(slider(number)) for number in range(1, 7)]
    tab.press("Enter")
    x, y = tab.point("#review", 0.9)
    back = x, min((round(row["y"] + inset) for row in rows for inset in (10, 34)), key=lambda each: abs(each - y))
    tab.evaluate("pace = 100")
    tab.touch(back)
    tab.wait_for("!round.hidden")
    assert tab.evaluate(f"Boolean(document.elementFromPoint(...{list(back)}).querySelector(':scope > input'))")
    tab.touch(back)
    for action in ("move", "down", "up"):
        tab.mouse(action, back)
    assert tab.evaluate(RATINGS) == ["100"] * 6
    tab.evaluate("pace = 1000")
    tab.touch(back)
    tab.wait_for(f"{RATINGS}.some((rating) => rating !== '100')")


@pytest.mark.parametrize("is_told", [True, False], ids=["told", "asleep"])
def test_a_second_tab_loses_no_rating(show, tmp_path, is_told):
    first = show(2)
    if not is_told:
        first.before_loading(
            "for (const type of ['storage', 'focus']) addEventListener(type, (it) => it.stopImmediatePropagation());"
        )
    second = first.another()
    second.goto(tmp_path / "page.html")
    rate_all(first)
    first.press("Enter")
    stored = "Object.values(localStorage).join()"
    second.wait_for(f"{stored} === {first.evaluate(stored)!r}")
    if is_told:
        second.wait_for("count.textContent === 'Round 2 of 2'")
    second.click(slider(1), 0.3)
    assert second.text("#count") == "Round 2 of 2"
    rate_all(second, "Home")
    second.press("Enter")
    first.wait_for("count.textContent === 'Done'")
    first.click("#save")
    assert saved_ratings(first) == [100] * 6 + [0] * 6


def test_a_new_listener_can_begin_midway_and_the_last_one_can_be_saved(show, tmp_path):
    tab = show(5, size=(320, 560))
    order = "Object.values(localStorage).join()"
    clip, before = tab.text("#clip"), tab.evaluate(order)
    tab.goto(tmp_path / "page.html")
    assert (tab.text("#clip"), tab.evaluate(order)) == (clip, before) and before

    rate_all(tab)
    tab.press("Enter", "b", "Home")
    tab.tap("#restart")
    tab.wait_for("question.open")
    tab.press("a", "Enter")  # Cancel is the default.
    assert tab.evaluate(RATINGS) == ["–", "0", "–", "–", "–", "–"]
    for button in ("#restart", "#save-first", "#start-again"):
        tab.click(button)
    assert saved_ratings(tab) == [100] * 6 + [0]
    assert (tab.text("#count"), tab.evaluate(RATINGS)) == ("Round 1 of 5", ["–"] * 6)


def test_space_stops_and_enter_goes_on_whatever_was_pressed_before(show):
    tab = show(2)
    rate_all(tab)
    tab.press("Enter", "Space", "Enter")
    assert (tab.text("#count"), tab.evaluate(PLAYING)) == ("Round 2 of 2", None)
    for control in ("#reference", "#sounds button"):
        tab.click("#back")
        tab.click(control)
        assert tab.evaluate(PLAYING)
        tab.press("Space", "Space")
        assert tab.evaluate(PLAYING) is None
        tab.press("Enter")
        assert tab.text("#count") == "Round 2 of 2"

    tab.press("f", "Tab", "Space")  # on Back
    assert (tab.text("#count"), tab.evaluate(PLAYING)) == ("Round 2 of 2", None)
    tab.press("Enter", "Tab", "Space")  # back, and on to Reference
    assert (tab.text("#count"), tab.evaluate(PLAYING)) == ("Round 1 of 2", "Reference")
    tab.press("Enter")
    assert tab.text("#count") == "Round 2 of 2"


def test_letters_work_on_other_layouts(show):
    tab = show(1)
    keys = [("ф", "KeyA", "A"), ("к", "KeyR", "Reference"), ("И", "KeyB", "B"), ("a", "KeyQ", "A"), (".", "KeyE", "A")]
    for key, code, sound in keys:  # Russian, then French and Dvorak
        tab.evaluate(f"dispatchEvent(new KeyboardEvent('keydown', {{ key: '{key}', code: '{code}' }}))")
        assert tab.evaluate(PLAYING) == sound


def test_holding_enter_or_a_double_click_saves_once(show):
    tab = show(1)
    rate_all(tab)
    for downloads in (0, 1):  # The first time, it goes on to the last screen.
        for is_down in (True, True, True, False):
            tab.key("Enter", is_down=is_down)
        assert tab.evaluate("saved.length") == downloads
    tab.evaluate("pace = 100")
    tab.click("#save")
    tab.click("#save")
    assert tab.evaluate("saved.length") == 2
