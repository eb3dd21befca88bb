"""The player under a keyboard, a mouse and a finger, in Chromium and in Firefox."""

import numpy as np
import pytest
from pages import PLAYER_SCRIPT, write_player
from streams import DECODER_VECTORS, speech_packets, tagged_stream, vector

PACKETS = speech_packets()
TEN_MINUTES = tagged_stream(PACKETS * 600)
SLIDERS = "[seek, cut, loss].map(({ value }) => value)"


@pytest.fixture
def show(tab, tmp_path):
    def open_page(stream=TEN_MINUTES, size=(1000, 800)):
        tab.before_loading(PLAYER_SCRIPT)
        tab.resize(*size)
        tab.goto(write_player(tmp_path, stream))
        tab.wait_for("!player.hidden")
        return tab

    return open_page


def is_playing(tab):
    return tab.get("#play", "ariaLabel") == "Pause"


def test_a_tap_plays_the_normative_samples_even_in_silent_mode(show):
    tab = show(vector("redundancy-wide"), size=(320, 560))
    tab.tap("#enhance")
    tab.wait_for("!enhance.checked")
    tab.tap("#play")
    tab.wait_for("heard.length > 0 && play.ariaLabel === 'Play'")
    assert np.array_equal(32768 * np.array(tab.evaluate("heard")), DECODER_VECTORS.read_samples("redundancy-wide"))
    assert tab.evaluate("navigator.audioSession.type") == "playback"


def test_a_control_keeps_the_keys_after_tab_but_not_after_a_click(show):
    tab = show()
    tab.evaluate("file.addEventListener('click', (event) => event.preventDefault())")  # as if the dialog was cancelled
    settings = "[cut.value, loss.value, enhance.checked, loop.checked]"
    for control in (".open", ".loop", "#cut", "#loss", ".enhancing", "#enhance"):
        before = tab.evaluate(settings)
        tab.click(control)
        chosen = tab.evaluate(settings)
        assert (chosen == before) == (control == ".open")
        tab.press("Space")
        assert is_playing(tab), control
        tab.press("Space", "Home", "ArrowRight", "ArrowRight", "ArrowLeft")
        assert (is_playing(tab), tab.text("#time"), tab.evaluate(settings)) == (False, "0:05", chosen), control

    tab.click(".loop")
    tab.press("Tab", "Tab", "Home", "ArrowRight", "Tab", "Space")
    assert (is_playing(tab), tab.text("#time")) == (False, "0:05")
    assert tab.evaluate(settings)[1:3] == ["1", False]


def test_a_dropped_file_starts(show):
    tab = show()
    tab.click("#title")  # A drop that a script makes is no gesture, and sound needs one.
    tab.evaluate(f"drop({list(tagged_stream(PACKETS, title='Dropped'))})")
    tab.wait_for("heard.length === 16000")
    assert tab.text("#title") == "Dropped"


def test_play_goes_on_after_the_thumb_has_been_to_the_end_and_back(show):
    tab = show()
    tab.press("Space")
    start, end, middle = (tab.point("#seek", share) for share in (0.2, 1.05, 0.5))
    for action, point in (("move", start), ("down", start), ("move", end), ("move", middle), ("up", middle)):
        tab.mouse(action, point)
    assert is_playing(tab)
    tab.wait_for("time.textContent.startsWith('5:')")
    tab.touch(start, middle, end, start)
    assert is_playing(tab)
    tab.wait_for("time.textContent.startsWith('2:')")
    tab.touch(start, middle, end)
    assert (is_playing(tab), tab.text("#time")) == (False, "10:00")


def test_on_a_small_phone_a_swipe_scrolls_and_a_drag_slides(show):
    tab = show(size=(320, 480))
    assert tab.box("#seek")["width"] > 240
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    before = tab.evaluate(SLIDERS)
    for slider in ("#loss", "#cut", "#seek"):
        tab.swipe(tab.point(slider), right=6, down=-60)
    assert tab.evaluate(SLIDERS) == before
    tab.swipe(tab.point("#loss"), right=140, down=6)
    assert tab.text("#loss-share") == "50"
