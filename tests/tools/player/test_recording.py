"""Recording, opening ordinary audio and saving in the player's page, offline and from a file: address."""

import re
from io import BytesIO

import numpy as np
import pytest
import soundfile
from pages import PLAYER_SCRIPT, write_player
from speech import snr
from streams import speech_at, speech_packets, tagged_stream

import ringlet

playwright = pytest.importorskip("playwright.sync_api", reason="needs Playwright: pip install '.[browser]'")
expect = playwright.expect
expect.set_options(timeout=60_000)

SUNG_HZ = 440
# `ask` is the browser's own way to the microphone, which a test may replace.
WATCH_MICROPHONE = """
window.tracks = [];
const devices = navigator.mediaDevices ?? {}; // a blank tab has none
window.ask = devices.getUserMedia?.bind(devices);
devices.getUserMedia = async (wishes) => {
  const stream = await ask(wishes);
  tracks.push(...stream.getTracks());
  return stream;
};
window.warnsOfLeaving = () => !dispatchEvent(new Event("beforeunload", { cancelable: true }));
"""
IS_LET_GO = "tracks.length > 0 && tracks.every(({ readyState }) => readyState === 'ended')"
HAS_A_SECOND = "elapsed.textContent !== '0:00'"


def tone(hertz, rate, seconds=0.5):
    return 0.2 * np.sin(2 * np.pi * hertz * np.arange(round(rate * seconds)) / rate)


def strongest_hertz(samples, rate):
    return np.argmax(np.abs(np.fft.rfft(samples))) * rate / len(samples)


def given(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def audio_file(name, samples, rate):
    file = BytesIO()
    soundfile.write(file, samples, rate, format=name.rpartition(".")[2])
    return given(name, file.getvalue())


@pytest.fixture(scope="module")
def chromium_flags(tmp_path_factory):
    voice = tmp_path_factory.mktemp("microphone") / "voice.wav"
    soundfile.write(voice, tone(SUNG_HZ, 48000, 2), 48000)
    fakes = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"]
    return [*fakes, f"--use-file-for-fake-audio-capture={voice}"]


@pytest.fixture
def page(offline_page, tmp_path):
    """The page with no stream."""
    offline_page.add_init_script(PLAYER_SCRIPT + WATCH_MICROPHONE)
    offline_page.goto(write_player(tmp_path, b"").as_uri())
    expect(offline_page.locator("#welcome")).to_be_visible()
    return offline_page


def choose(page, file):
    page.set_input_files("#file", file)
    expect(page.locator("#title")).to_have_text(file["name"])


def save(page):
    with page.expect_download() as download:
        page.press("#save", "Enter")
    data = download.value.path().read_bytes()
    assert ringlet.info(data, strict=True)["kbps"] == pytest.approx(float(page.inner_text("#rate")), abs=0.051)
    return download.value.suggested_filename, data


def test_a_visitor_records_hears_cuts_and_saves_by_keyboard(page):
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    page.wait_for_function(HAS_A_SECOND)
    assert page.evaluate("level.value") > -30 and page.evaluate("warnsOfLeaving()")
    page.keyboard.press("Enter")
    assert page.evaluate(IS_LET_GO)
    page.wait_for_function("heard.length > 0 && play.ariaLabel === 'Play'")
    expect(page.locator("#play")).to_be_focused()

    page.fill("#cut", "10")
    page.uncheck("#enhance")
    page.evaluate("heard.length = 0")
    page.click("#play")
    page.wait_for_function("heard.length > 0 && play.ariaLabel === 'Play'")
    page.fill("#loss", "50")

    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.click("#record")
    page.evaluate(f"drop({list(tagged_stream(speech_packets()))})")
    assert questions == ["Your recording is not saved. Discard it?"] * 2 and page.evaluate("warnsOfLeaving()")

    name, data = save(page)
    assert re.fullmatch(r"recording-\d{4}-\d\d-\d\d-\d{6}-[\d.]+kbps\.rlt", name)
    assert ringlet.info(data)["tags"] == {"title": page.inner_text("#title")} and ringlet.info(data)["kbps"] < 12
    samples, rate = ringlet.decode(data)
    np.testing.assert_array_equal(samples, 32768 * np.array(page.evaluate("heard")))
    assert strongest_hertz(samples, rate) == pytest.approx(SUNG_HZ, abs=3)
    assert not page.evaluate("warnsOfLeaving()")


def test_a_finger_records_on_a_phone_and_chooses_the_full_band(tab, tmp_path, request):
    tab.before_loading(PLAYER_SCRIPT + WATCH_MICROPHONE)
    tab.resize(320, 560)
    tab.goto(write_player(tmp_path, b""))
    tab.tap("#record")
    tab.wait_for(HAS_A_SECOND)
    assert tab.evaluate("navigator.audioSession.type") == "play-and-record"
    tab.tap("#record")
    tab.wait_for(f"heard.length > 0 && {IS_LET_GO}")
    assert tab.evaluate("[navigator.audioSession.type, document.documentElement.scrollWidth <= 320]") == ["playback", 1]
    tab.evaluate("(play.ariaLabel === 'Pause' && play.click(), mode.focus())")
    tab.press("f")
    tab.wait_for("document.querySelector('#top-frequency').textContent === '24 kHz'")
    tab.tap("#picture", 0.01)
    tab.evaluate("heard.length = 0")
    tab.tap("#play")
    tab.wait_for("heard.length > 24000")
    sung = 1000 if "firefox" in request.node.name else SUNG_HZ
    assert strongest_hertz(tab.evaluate("heard.slice(0, 24000)"), 48000) == pytest.approx(sung, abs=4)


def test_each_way_that_the_microphone_fails_is_explained(page):
    message = page.locator("#message")
    page.evaluate("() => { window.realAsk = ask; }")
    for error, words in {
        "NotAllowedError": "is not allowed",
        "NotFoundError": "no microphone was found",
        "NotReadableError": "Another program",
    }.items():
        page.evaluate("(name) => { ask = () => Promise.reject(new DOMException('', name)); }", error)
        page.click("#record")
        expect(message).to_have_text(re.compile(f"Cannot record: .*{words}"))
        expect(page.locator("#record")).to_have_text("Record")

    page.evaluate("() => { ask = (wishes) => new Promise((allow) => (window.allow = () => allow(realAsk(wishes)))); }")
    page.click("#record")
    expect(page.locator("#recorder-state")).to_have_text("Waiting for the microphone")
    page.keyboard.press("Space")
    expect(message).to_have_text("Nothing was recorded.")
    page.evaluate("allow()")
    page.wait_for_function(IS_LET_GO)

    page.evaluate("() => { Object.defineProperty(window, 'isSecureContext', { value: false }); }")
    page.click("#record")
    expect(message).to_contain_text("only to a page from a file, localhost or https")
    assert not page.evaluate("warnsOfLeaving()")


def test_a_take_is_kept_when_a_muted_microphone_is_unplugged(page):
    page.evaluate("""() => {
        const realAsk = ask;
        ask = (wishes) => realAsk(wishes).then((stream) => ((stream.getTracks()[0].enabled = false), stream));
    }""")
    page.click("#record")
    page.wait_for_function(HAS_A_SECOND)
    page.evaluate("tracks[0].dispatchEvent(new Event('ended'))")
    expect(page.locator("#message")).to_have_text(re.compile("the microphone went away.* only silence"))
    expect(page.locator("#saved")).to_have_text("This recording is not saved yet.")


def test_a_take_stops_at_its_limit_and_is_kept(page, tmp_path):
    path = tmp_path / "page.html"
    path.write_text(re.sub(r"(LONGEST_TAKE_MINUTES =) \d+", r"\1 0.005", path.read_text("utf-8")), "utf-8")
    page.reload()
    page.click("#record")
    expect(page.locator("#message")).to_contain_text("stopped at its limit")
    assert page.inner_text("#duration") == "0:00.3" and page.evaluate(IS_LET_GO)


def test_stereo_at_48_khz_is_mixed_until_stereo_is_chosen(page):
    choose(page, audio_file("two.voices.flac", np.stack([tone(300, 48000), tone(700, 48000)], axis=1), 48000))
    expect(page.locator("#origin")).to_contain_text("2 channels are mixed to one")
    name, data = save(page)
    assert re.fullmatch(r"two\.voices-[\d.]+kbps\.rlt", name)
    assert snr(32768 * (tone(300, 16000) + tone(700, 16000)) / 2, ringlet.decode(data)[0]) > 15

    page.select_option("#mode", "Fullband stereo")
    expect(page.locator("#top-frequency")).to_have_text("24 kHz")
    samples, rate = ringlet.decode(save(page)[1])
    assert (samples.shape, rate) == ((24000, 2), 48000)
    assert [strongest_hertz(channel, rate) for channel in samples.T] == [300, 700]

    choose(page, audio_file("mono.wav", tone(300, 44100), 44100))
    assert page.locator("#mode :enabled").all_text_contents() == ["Narrowband", "Wideband", "Fullband"]
    assert page.input_value("#mode") == "full"


def test_mixing_loses_neither_opposed_channels_nor_the_centre(page):
    speech, hum = speech_at(16000, 1) / 32768, tone(50, 16000, 1)
    for name, channels, gain in (
        ("opposed.wav", [speech, -speech], 1),
        ("surround.wav", [0 * hum, 0 * hum, speech, hum, 0 * hum, 0 * hum], 10 ** (-10.7 / 20)),
    ):
        choose(page, audio_file(name, np.stack(channels, axis=1), 16000))
        assert snr(32768 * gain * speech, ringlet.decode(save(page)[1])[0]) > 10


def test_a_file_that_is_refused_or_cancelled_leaves_the_last_one_to_save(page):
    tags = {"album": "Déjà", "CHAPTER001": "00:00:00.500", "CHAPTER001NAME": "One"}
    choose(page, given("talk-24kbps.ogg", tagged_stream(speech_packets(), **tags)))
    for file, reason in (
        (given("notes.txt", b"no sound"), "this browser finds no audio in it"),
        (given("empty.wav", b""), "it is empty"),
        (audio_file("long.flac", np.zeros(3700 * 3000, np.int16), 3000), "this page codes up to 60 minutes"),
    ):
        page.set_input_files("#file", file)
        expect(page.locator("#message")).to_contain_text(f"Cannot play {file['name']}: {reason}")

    page.set_input_files("#file", audio_file("minutes.flac", np.zeros(300 * 16000, np.int16), 16000))
    # The page's own scripts run while it codes.
    page.wait_for_function("progress.value > 0 && progress.value < 1 && (cancel.click(), true)", polling=1)
    expect(page.locator("#coding")).to_be_hidden()

    page.fill("#cut", "0")
    name, data = save(page)
    assert name == f"talk-{float(page.inner_text('#rate')):g}kbps.rlt"
    assert data == tagged_stream([packet[:10] for packet in speech_packets()], **tags)
