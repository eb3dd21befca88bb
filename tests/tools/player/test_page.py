"""The player's page in Chromium, offline and from a file: address."""

import re

import numpy as np
import pytest
from pages import PLAYER_SCRIPT, write_player
from speech import snr
from streams import (
    DECODER_2_VECTORS,
    DECODER_VECTORS,
    ENHANCER_TOLERANCE,
    speech_at,
    speech_packets,
    tagged_stream,
    vector,
)

import ringlet
from ringlet.bitstream.header import Header
from ringlet.bitstream.writer import write_stream
from ringlet.mode import Mode

playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install '.[browser]'")
expect = playwright.expect
expect.set_options(timeout=60_000)

PACKETS = speech_packets()
MINUTE = tagged_stream(PACKETS * 60, title="A minute")


@pytest.fixture
def show(offline_page, tmp_path):
    """Opens the page for a stream."""
    page = offline_page
    page.add_init_script(PLAYER_SCRIPT)

    def open_page(stream, name="talk.rlt"):
        page.goto(write_player(tmp_path, stream, name).as_uri())
        expect(page.locator("#player")).to_be_visible()
        return page

    return open_page


def listen(page):
    """Play from where it stands to the end, and give the samples that were heard."""
    page.evaluate("heard.length = 0")
    page.click("#play")
    page.wait_for_function("heard.length > 0 && play.ariaLabel === 'Play'")
    return 32768 * np.array(page.evaluate("heard"))


def picture(page):
    expect(page.locator("#spectrogram")).to_have_attribute("aria-busy", "false")
    return page.evaluate("spectrogram.toDataURL()")


def test_ringlet_is_a_global_that_decodes_exactly(show):
    decode = "async (bytes) => [...(await Ringlet.decode(new Uint8Array(bytes))).samples]"
    samples = show(MINUTE).evaluate(decode, list(vector("loss-narrow")))
    assert samples == DECODER_VECTORS.read_samples("loss-narrow").tolist()


def test_the_enhancer_starts_on_and_without_it_the_samples_are_normative(show):
    stream = vector("redundancy-wide")
    page = show(stream)
    np.testing.assert_allclose(listen(page), ringlet.decode(stream, enhance=True)[0], atol=ENHANCER_TOLERANCE, rtol=0)
    page.uncheck("#enhance")
    np.testing.assert_array_equal(listen(page), DECODER_VECTORS.read_samples("redundancy-wide"))


@pytest.mark.parametrize(("name", "channels"), [("stereo-full", 2), ("skip-wide", 2), ("packets-100ms-wide", 1)])
def test_format_2_plays_its_normative_samples(show, name, channels):
    page = show(DECODER_2_VECTORS.read(f"{name}.rlt"))
    page.uncheck("#enhance")
    np.testing.assert_array_equal(listen(page), DECODER_2_VECTORS.read_samples(name)[::channels])


def test_format_2_is_sought_and_cut_in_stereo(show):
    speech = speech_at(48000, 2)
    stereo = np.stack([speech // 4, speech], axis=1)
    stream = ringlet.encode(stereo, 48000, band="full", channels=2, packet_ms=60, kbps=48)
    expected = ringlet.decode(stream)[0][70 * 960 :]
    page = show(stream)
    expect(page.locator("#band")).to_have_text("Fullband stereo")
    page.uncheck("#enhance")
    page.fill("#seek", "70")
    assert snr(expected[:, 0], listen(page)) > 40
    assert snr(expected[:, 1], 32768 * np.array(page.evaluate("heardRight"))) > 40
    page.fill("#cut", "0")
    page.fill("#seek", "70")
    assert 0 < snr(expected[:, 0], listen(page)) < 30


def test_narrowband_is_played_at_twice_its_rate_without_images(show):
    page = show(vector("speech-8k-narrow"))
    page.uncheck("#enhance")
    heard = listen(page)
    np.testing.assert_array_equal(heard[32::2], DECODER_VECTORS.read_samples("speech-8k-narrow")[:-16])
    powers = np.abs(np.fft.rfft(heard * np.hanning(16000))) ** 2
    assert powers[4500:].sum() < 1e-6 * powers.sum()


def test_the_slider_cuts_the_packets_and_shows_their_rate(show):
    page = show(tagged_stream(PACKETS))
    page.uncheck("#enhance")
    whole = picture(page)
    page.fill("#cut", "12")
    kept = int(re.search(r"first (\d+) bytes", page.inner_text("#cut-note"))[1])
    cut = tagged_stream([packet[:kept] for packet in PACKETS])
    assert float(page.inner_text("#rate")) == pytest.approx(ringlet.info(cut)["kbps"], abs=0.051)
    np.testing.assert_array_equal(listen(page), ringlet.decode(cut)[0])
    assert picture(page) != whole


@pytest.mark.parametrize(("control", "key"), [("#cut", "Home"), ("#loss", "End"), ("#enhance", "Space")])
def test_a_control_acts_while_it_plays(show, control, key):
    page, plain = show(MINUTE), ringlet.decode(MINUTE)[0]
    page.uncheck("#enhance")
    page.click("#play")
    page.wait_for_function("heard.length > 3200")
    before = page.evaluate("heard.length")
    page.press(control, key)
    page.wait_for_function(f"heard.length > {page.evaluate('heard.length') + 20000}")
    heard = 32768 * np.array(page.evaluate("heard"))
    np.testing.assert_array_equal(heard[:before], plain[:before])
    assert np.mean(heard[-16000:] != plain[len(heard) - 16000 : len(heard)]) > 0.5


def test_it_plays_pauses_and_seeks_by_keyboard_and_mouse(show):
    page = show(MINUTE)
    for key in ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    expect(page.locator("#time")).to_have_text("0:10")
    box = page.locator("#picture").bounding_box()
    page.click("#picture", position={"x": 0.55 * box["width"], "y": 20})
    expect(page.locator("#time")).to_have_text("0:15")
    page.click(".timeline")
    expect(page.locator("#time")).to_have_text(re.compile("0:(29|30)"))
    for label in ("Pause", "Play"):
        page.keyboard.press("Space")
        expect(page.locator("#play")).to_have_attribute("aria-label", label)
    page.keyboard.press("Home")
    expect(page.locator("#time")).to_have_text("0:00")


def test_it_can_loop(show):
    page = show(tagged_stream(PACKETS[:10]))
    page.click(".loop")
    page.click("#play")
    page.wait_for_function("heard.length >= 9600")
    heard = page.evaluate("heard")
    assert heard[:3200] == heard[6400:9600] and any(heard)


def test_the_end_of_an_hour_can_be_sought_and_heard(show):
    stream = tagged_stream(speech_packets("speech-12k-wide") * 3600)
    page = show(stream)
    expect(page.locator("#duration")).to_have_text("1:00:00")
    page.uncheck("#enhance")
    page.fill("#seek", str(3599 * 50))
    np.testing.assert_allclose(listen(page), ringlet.decode(stream, start=3599)[0], atol=8)


def test_tags_and_names_stay_text(show):
    markup = '"></script><img src=x onerror=alert(1)><!-- page.py: script --> &amp;'
    page = show(tagged_stream(PACKETS, artist=markup, other="é"), name=markup)
    assert page.inner_text("#title") == markup
    assert page.locator("#tags > *").all_text_contents() == ["artist", markup, "other", "é"]
    assert page.locator("img").count() == 0


@pytest.mark.parametrize(
    ("data", "message", "title"),
    [
        (vector("joined-narrow"), "^$", re.compile("First|Deuxième")),  # it starts to play
        (vector("damaged-checksum-narrow"), "new.rlt is damaged: .*pages are missing", "new.rlt"),
        (b"RIFF....WAVE", "Cannot play new.rlt: this is not a Ringlet stream", "A minute"),
        (MINUTE[:30], "Cannot play new.rlt: the stream's header is damaged", "A minute"),
        (vector("length-0-wide"), "Cannot play new.rlt: it holds no audio", "A minute"),
    ],
    ids=["sound", "damaged", "wav", "cut header", "empty"],
)
def test_a_dropped_file_plays_or_is_explained(show, data, message, title):
    page = show(MINUTE)
    page.evaluate(f"drop({list(data)})")
    expect(page.locator("#message")).to_have_text(re.compile(message))
    expect(page.locator("#title")).to_have_text(title)


def test_chapters_are_listed_followed_and_chosen_in_joined_files(show):
    markup = "<img src=x> & so on"
    first = {"album": "A book", "CHAPTER001": "00:00:00.000", "CHAPTER001NAME": markup, "CHAPTER002": "00:00:30.000"}
    second = {"CHAPTER001": "00:00:05.000", "CHAPTER001NAME": "Closing"}
    page = show(tagged_stream(PACKETS * 60, **first) + tagged_stream(PACKETS * 10, **second))
    assert page.locator("#tags > *").all_text_contents() == ["album", "A book"]
    listed = page.locator("#chapters button > *").all_text_contents()
    assert listed == [markup, "0:00", "Chapter 2", "0:30", "Closing", "1:05"]
    page.press("#chapters li:last-child button", "Enter")
    assert (page.inner_text("#time"), page.inner_text("#chapter")) == ("1:05", "Closing")
    page.keyboard.press("ArrowLeft")
    assert page.locator("[aria-current] span").all_text_contents() == ["Chapter 2"]
    page.evaluate(f"drop({list(tagged_stream(PACKETS))})")
    expect(page.locator("#chapters")).to_be_hidden()
    expect(page.locator("#chapter")).to_be_empty()


def test_a_file_can_be_chosen_and_fits_a_phone(show):
    page = show(MINUTE)
    page.set_viewport_size({"width": 320, "height": 640})
    stream = tagged_stream(PACKETS, title=300 * "W", comment=3000 * "W")
    page.set_input_files("#file", {"name": "new.rlt", "mimeType": "application/ogg", "buffer": stream})
    expect(page.locator("#title")).to_have_text(300 * "W")
    expect(page.locator("#message")).to_be_empty()
    page.wait_for_function("heard.length > 0")
    assert page.evaluate("document.documentElement.scrollWidth") == 320


def test_a_file_chosen_by_keyboard_hands_space_to_the_player(show):
    page = show(tagged_stream(PACKETS))
    with page.expect_file_chooser() as chooser:
        page.keyboard.press("Tab")
        expect(page.locator("#file")).to_be_focused()
        page.keyboard.press("Space")
    chooser.value.set_files({"name": "new.rlt", "mimeType": "application/ogg", "buffer": MINUTE})
    page.wait_for_function("heard.length > 0")
    page.keyboard.press("Space")
    expect(page.locator("#play")).to_have_attribute("aria-label", "Play")


def test_damage_is_shown_where_it_is_and_a_pause_is_not_taken_for_it(show):
    paused = [PACKETS[0], *[b""] * 49]
    pages = tagged_stream(PACKETS + paused + PACKETS * 2).split(b"OggS")
    del pages[5]  # After nothing, the header and the tags, each holds a second.
    page = show(tagged_stream(PACKETS) + b"OggS".join(pages))
    assert "Speech is lost from 0:03.0 to 0:04.0. " in page.inner_text("#message")
    assert "whole" not in page.inner_text("#cut-note")
    assert page.locator("#gaps *").evaluate_all("all => all.map(({style}) => [style.left, style.width])") == [
        ["60%", "20%"]
    ]
    colour = "(second) => [...bars.getContext('2d').getImageData(second * bars.width / 5, 0, 1, 1).data]"
    is_blue = [page.evaluate(colour, second + 0.5) == [0x52, 0xC7, 0xFF, 255] for second in range(5)]
    assert is_blue == [False, False, False, True, False]


def test_the_padding_of_joined_files_is_neither_counted_nor_heard(show):
    stream = 10 * b"".join(write_stream(Header(Mode("wide"), 16000), {}, PACKETS[10:16], lambda: 1680))
    page = show(stream)
    assert page.inner_text("#duration") == "0:01.0"  # ten of 105 ms, in packets that last 1.2 s
    page.uncheck("#enhance")
    np.testing.assert_array_equal(listen(page), ringlet.decode(stream)[0])
    page.fill("#seek", "54")
    assert page.inner_text("#time") == "0:00.9"


@pytest.mark.parametrize("width", [320, 1000])
def test_the_tags_of_joined_files_move_no_control(show, width):
    tags = [{}, {"title": "Long " * 40, "artist": "Someone", "comment": "Many\nlines " * 9}, {"artist": "Another"}]
    page = show(
        b"".join(tagged_stream(PACKETS, rate, **each) for each, rate in zip(tags, (16000, 8000, 16000), strict=True))
    )
    page.set_viewport_size({"width": width, "height": 900})
    places = []
    for second, each in enumerate(tags):
        page.fill("#seek", str(50 * second))
        assert page.locator("#tags dd").all_text_contents()[:1] == ([each["artist"]] if each else [])
        places.append([page.locator(control).bounding_box() for control in ("#play", "#seek", "#cut")])
    assert places == [places[0]] * 3
