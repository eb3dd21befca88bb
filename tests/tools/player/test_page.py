"""The player's page in Chromium, offline and from a file: address."""

import re

import numpy as np
import pytest
from streams import DECODER_VECTORS, ENHANCER_TOLERANCE, speech_packets, tagged_stream, vector

import ringlet
from ringlet.tools.player.page import player_page

playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install '.[browser]'")
expect = playwright.expect
expect.set_options(timeout=60_000)

PACKETS = speech_packets()
MINUTE = tagged_stream(PACKETS * 60, title="A minute")
# Keeps all that is sent to the loudspeaker.
EAVESDROP = """
window.heard = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (time) {
  heard.push(...this.buffer.getChannelData(0));
  start.call(this, time);
};
"""
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def show(offline_page, tmp_path):
    """Opens the page for a stream."""
    page, path = offline_page, tmp_path / "page.html"
    page.add_init_script(EAVESDROP)

    def open_page(stream, name="talk.rlt"):
        path.write_text(player_page(stream, name), "utf-8")
        page.goto(path.as_uri())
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
    page.click("#seek")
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
        (vector("joined-narrow"), "^$", "First"),
        (vector("damaged-checksum-narrow"), "new.rlt is damaged: .*pages are missing", "new.rlt"),
        (b"RIFF....WAVE", "Cannot play new.rlt: this is not a Ringlet stream", "A minute"),
        (MINUTE[:30], "Cannot play new.rlt: the stream's header is damaged", "A minute"),
        (vector("length-0-wide"), "Cannot play new.rlt: it holds no audio", "A minute"),
    ],
    ids=["sound", "damaged", "wav", "cut header", "empty"],
)
def test_a_dropped_file_plays_or_is_explained(show, data, message, title):
    page = show(MINUTE)
    page.evaluate(DROP, ["new.rlt", list(data)])
    expect(page.locator("#message")).to_have_text(re.compile(message))
    expect(page.locator("#title")).to_have_text(title)


def test_a_file_can_be_chosen_and_fits_a_phone(show):
    page = show(MINUTE)
    page.set_viewport_size({"width": 320, "height": 640})
    stream = tagged_stream(PACKETS, title=300 * "W", comment=3000 * "W")
    page.set_input_files("#file", {"name": "new.rlt", "mimeType": "application/ogg", "buffer": stream})
    expect(page.locator("#title")).to_have_text(300 * "W")
    assert page.evaluate("document.documentElement.scrollWidth") == 320
