"""<ringlet-audio>, with the player's folder served as it stands."""

import json
from types import SimpleNamespace

import numpy as np
import pytest
from browsers import ChromiumTab, FirefoxTab
from node import PLAYER
from speech import snr
from streams import DECODER_2_VECTORS, WEIGHTS, speech_at, speech_packets, tagged_stream
from web_server import serving

import ringlet

PACKETS = speech_packets("speech-12k-wide")
CHAPTERS = {
    "CHAPTER001": "00:00:00.000",
    "CHAPTER001NAME": "<b>Opening</b>",
    "chapter003": "00:25:00.000",
    "Chapter003Name": 40 * "Long",
    "CHAPTER0020": "00:10:00.500",
    "CHAPTER004": "soon",
    "CHAPTER005": "09:00:00.000",
}
HALF_HOUR = tagged_stream(PACKETS * 1800, title="A talk", **CHAPTERS)
SHORT = tagged_stream(PACKETS[10:30])

PAGE = """<!doctype html><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<script>
  const [chunks, events, contexts] = [[], [], new Set()];
  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (time) {
    chunks.push({ buffer: this.buffer, time });
    contexts.add(this.context);
    start.call(this, time);
  };
  const heard = (side = 0) => chunks.flatMap(({ buffer }) => [...buffer.getChannelData(side)].map((x) => 32768 * x));
  const next = (type) => new Promise((resolve) => audio.addEventListener(type, () => resolve(), { once: true }));
  const wait = setTimeout;
  const impatience = () => new Promise((_, fail) => wait(() => fail(Error(`stuck after ${events}`)), 30000));
  const types = "loadstart durationchange loadedmetadata loadeddata canplay play waiting playing seeking seeked " +
    "pause ended volumechange abort emptied error";
  for (const type of types.split(" ")) addEventListener(type, ({ target }) => target.id && events.push(type), true);
</script>
<script type="module" src="ringlet-audio.mjs"></script>
<p id="text">Something to click</p>"""


@pytest.fixture(scope="module")
def site():
    with serving(PLAYER) as running:
        yield running


@pytest.fixture(scope="module")
def chromium_tab(browser):
    context, faults = browser.new_context(), []
    context.on("weberror", lambda error: faults.append(error.error))
    yield ChromiumTab(context.new_page())
    assert faults == []


def load(tab, site, markup):
    site.add("page.html", (PAGE + markup).encode())
    tab.goto(SimpleNamespace(as_uri=lambda: site.url("page.html")))
    return tab


@pytest.fixture
def show(chromium_tab, site):
    """Opens a page with `audio`, whose source is served as `show.served`."""

    def open_page(stream, attributes="", **behaviour):
        open_page.served = site.add("talk.rlt", stream, **behaviour)
        return load(chromium_tab, site, f'<ringlet-audio id="audio" src="talk.rlt" {attributes}></ringlet-audio>')

    return open_page


def run(tab, statements):
    return tab.evaluate(f"Promise.race([(async () => {{ {statements} }})(), impatience()])")


def events(tab):
    return " ".join(tab.evaluate("events.splice(0)"))


def inside(selector):
    return f"audio.shadowRoot.querySelector({json.dumps(selector)})"


def place(tab, selector, share=0.5):
    box = tab.evaluate(f"{inside(selector)}.getBoundingClientRect()")
    return round(box["x"] + share * box["width"]), round(box["y"] + box["height"] / 2)


def test_its_events_come_in_the_order_of_audio(show):
    tab = show(SHORT)
    tab.wait_for("events.includes('canplay')")
    assert events(tab) == "loadstart durationchange loadedmetadata loadeddata canplay"
    state = "[audio.currentTime, audio.duration, audio.paused, audio.ended]"
    assert tab.evaluate(state) == [0, 0.4, True, False]

    seek = "audio.currentTime = 0.123; return Promise.all([audio.seeking, audio.currentTime, next('seeked')])"
    assert run(tab, seek) == [True, 0.123, None]
    run(tab, "await audio.play(); await next('ended')")
    assert events(tab) == "seeking seeked play playing pause ended"
    assert tab.evaluate(state) == [0.4, 0.4, True, True]

    run(tab, "await audio.play(); audio.volume = 0.5; audio.muted = true; audio.pause(); await next('pause')")
    assert events(tab) == "seeking play seeked playing volumechange volumechange pause"
    interrupted = "const playing = audio.play(); {}; return playing.catch(({{ name }}) => name)"
    assert run(tab, interrupted.format("audio.pause()")) == "AbortError"
    assert run(tab, interrupted.format("audio.src += '?again'")) == "AbortError"
    tab.wait_for("events.includes('canplay')")
    assert events(tab).endswith("abort emptied loadstart durationchange loadedmetadata loadeddata canplay")
    assert tab.evaluate(state) == [0, 0.4, True, False]
    for wrong, name in (("volume = 2", "IndexSizeError"), ("currentTime = NaN", "TypeError")):
        assert run(tab, f"try {{ audio.{wrong} }} catch ({{ name }}) {{ return name }}") == name


def test_joined_streams_of_both_formats_play_without_timers_as_they_decode(show):
    """A hidden tab's timers are held back. Here they never fire."""
    stream = DECODER_2_VECTORS.read("skip-wide.rlt") + tagged_stream(speech_packets("speech-8k-narrow")[10:20], 8000)
    stream += DECODER_2_VECTORS.read("first-frame-full.rlt")
    tab = show(stream + DECODER_2_VECTORS.read("stereo-full.rlt"), 'preload="none"')
    left, right, expected, is_gapless = run(
        tab,
        """window.setTimeout = window.setInterval = window.requestAnimationFrame = () => 0;
        await audio.play();
        await next("ended");
        const { Ringlet } = await import("./ringlet.mjs");
        const { streams } = await Ringlet.decode(await (await fetch(audio.src)).arrayBuffer(), { outputRate: 48000 });
        const gaps = chunks.slice(1).map(({ time }, n) => time - chunks[n].time - chunks[n].buffer.duration);
        const pairs = streams.flatMap((each) => [...each.samples].flatMap((x) => (each.channels > 1 ? x : [x, x])));
        return [heard(0), heard(1), pairs, gaps.slice(1).every((gap) => Math.abs(gap) < 1e-9)];""",
    )
    np.testing.assert_array_equal(np.stack([left, right], axis=1).ravel(), expected)
    assert is_gapless


def test_a_trimmed_stream_begins_where_it_was_cut(show):
    whole = ringlet.encode(speech_at(48000, 3), 48000, band="full", packet_ms=60, kbps=24, effort=1)
    tab = show(ringlet.cut(whole, start=2.51, seconds=0.3))
    run(tab, "await audio.play(); await next('ended')")
    assert tab.evaluate("audio.duration") == 0.3
    np.testing.assert_allclose(tab.evaluate("heard()"), ringlet.decode(whole)[0][120_480:134_880], atol=2, rtol=0)


def test_minute_25_plays_from_under_a_tenth_of_another_origins_file(show, tmp_path):
    tab = show(SHORT, 'preload="none"')
    with serving(tmp_path) as other:
        served = other.add("talk.rlt", HALF_HOUR, shows_range=False)
        run(tab, f"audio.src = '{other.url('talk.rlt')}'; audio.currentTime = 1500; await audio.play()")
        tab.wait_for("audio.currentTime > 1500.1")
    assert tab.evaluate("audio.duration") == 1800
    assert served.bytes_sent < len(HALF_HOUR) / 10
    expected = ringlet.decode(HALF_HOUR, rate=48000, start=1500, seconds=0.5)[0]
    assert snr(expected, np.array(tab.evaluate("heard().slice(0, 24000)"))) > 20


def test_with_no_ranges_it_starts_before_the_file_is_all_there(show):
    tab = show(HALF_HOUR, has_ranges=False, waits_after=100_000)
    run(tab, "await audio.play()")
    assert tab.evaluate("audio.duration") == pytest.approx(1800, rel=0.02)
    run(tab, "events.length = 0; audio.currentTime = 1500; await next('waiting')")
    show.served.resume.set()
    tab.wait_for("audio.currentTime > 1500 && audio.duration === 1800")
    assert events(tab).replace("durationchange ", "").startswith("seeking waiting seeked canplay playing")


def test_after_a_failure_it_keeps_its_place_and_can_go_on(show):
    tab = show(HALF_HOUR, "controls")
    run(tab, "await audio.play()")
    show.served.status = lambda start: 403
    run(tab, "audio.currentTime = 900; await next('pause')")
    assert tab.evaluate("[audio.error.code, audio.currentTime]") == [2, 900]
    assert tab.evaluate(inside("#status") + ".textContent") == "Cannot play: the server answered with status 403."
    show.served.status = lambda start: None
    run(tab, "await audio.play()")
    tab.wait_for("audio.currentTime > 900 && !audio.error")


def test_a_damaged_page_is_concealed_and_the_rest_keeps_its_time(show):
    stream = bytearray(tagged_stream(PACKETS * 3))
    stream[len(stream) // 2] ^= 1
    tab = show(bytes(stream), "controls")
    run(tab, "audio.currentTime = 1.8; await audio.play()")
    assert tab.evaluate("[audio.duration, audio.damaged, audio.error]") == [3, True, None]
    assert "damaged" in tab.evaluate(inside("#status") + ".textContent")
    expected = ringlet.decode(tagged_stream(PACKETS * 3), rate=48000, start=2.5)[0]
    assert snr(expected, np.array(tab.evaluate("heard().slice(-24000)"))) > 20


def test_a_source_that_cannot_be_played_says_why(show, site):
    tab = show(SHORT, 'preload="none"')
    site.add("text.rlt", b"<!doctype html>")
    site.add("empty.rlt", b"")
    site.add("silent.rlt", tagged_stream([]))
    for name, reason in {
        "missing": "the server answered with status 404",
        "text": "this is not a Ringlet stream",
        "empty": "the file is empty",
        "silent": "it holds no audio",
    }.items():
        failure = f"audio.src = '{name}.rlt'; return [await audio.play().catch(String), audio.error, audio.paused]"
        assert run(tab, failure) == [f"NotSupportedError: {reason}", {"code": 4, "message": reason}, True]
    assert events(tab).count("error") == 4


def test_the_enhancer_finds_its_weights_or_is_done_without(show, site):
    tab = show(SHORT, "enhance")
    listen = "chunks.length = 0; audio.currentTime = 0; await audio.play(); audio.pause(); return heard()"
    without = run(tab, listen)
    site.add("weights.f16", WEIGHTS.read_bytes())
    enhanced, plain = run(tab, listen), run(tab, "audio.enhance = false; " + listen)
    assert without == plain
    expected = ringlet.decode(SHORT, rate=48000, enhance=True)[0]
    assert snr(expected, np.array(enhanced)) > 10 + snr(expected, np.array(plain))


def test_hundreds_fetch_little_share_all_and_let_go(chromium_tab, site):
    site.add("talk.rlt", HALF_HOUR)
    site.requests.clear()
    markup = "".join(f'<ringlet-audio src="talk.rlt?{number}" controls></ringlet-audio>' for number in range(300))
    tab = load(chromium_tab, site, markup + "<script>const all = [...document.querySelectorAll('[controls]')]</script>")
    tab.wait_for("all[2].readyState === 4")
    assert 0 < site.requests["talk.rlt"] < 60
    assert (site.requests["ringlet.wasm"], tab.evaluate("all[299].readyState")) == (0, 0)

    run(tab, "await Promise.all(all.slice(-3).map((each) => each.play())); document.body.prepend(all[299])")
    assert (site.requests["ringlet.wasm"], tab.evaluate("[contexts.size, all[299].paused]")) == (1, [1, False])
    run(tab, "window.gone = all.splice(-3).map((each) => (each.remove(), new WeakRef(each)))")
    assert tab.evaluate("gone.map((each) => each.deref()?.paused ?? true)") == [True] * 3
    tab.collect_garbage()
    assert tab.evaluate("gone.filter((each) => each.deref()).length") == 0


@pytest.fixture(params=["chromium", "firefox"])
def any_tab(request):
    if request.param == "chromium":
        yield request.getfixturevalue("chromium_tab")
        return
    firefox = request.getfixturevalue("firefox")
    user = firefox.send("browser.createUserContext")["userContext"]
    yield FirefoxTab(firefox, user)
    firefox.send("browser.removeUserContext", userContext=user)


def test_keys_and_a_finger_work_it_at_a_phones_width(any_tab, site):
    site.add("talk.rlt", HALF_HOUR)
    any_tab.resize(320, 600)
    tab = load(any_tab, site, '<ringlet-audio id="audio" src="talk.rlt" controls></ringlet-audio>')
    tab.wait_for("events.includes('canplay')")
    assert tab.evaluate("document.documentElement.scrollWidth") <= 320
    titles = "[...audio.shadowRoot.querySelectorAll('li span, time')].map((each) => each.textContent)"
    assert tab.evaluate(titles) == ["<b>Opening</b>", "0:00", "Chapter 2", "10:00", 40 * "Long", "25:00"]
    names = "[...audio.shadowRoot.querySelectorAll('[aria-label]')].map((each) => each.ariaLabel)"
    assert tab.evaluate(names) == ["A talk", "Play", "Position", "Mute", "Volume"]

    tab.click("#text")
    tab.press("Tab", "Tab", "PageUp", "ArrowRight", "ArrowRight", "ArrowLeft")
    assert tab.evaluate(f"[audio.currentTime, {inside('#seek')}.ariaValueText]") == [65, "1:05 of 30:00"]
    tab.press("Space")
    tab.wait_for("audio.currentTime > 65")
    tab.press("Tab", "Enter", "Tab", "Tab", "Tab", "Enter")
    assert tab.evaluate("[audio.muted, Math.floor(audio.currentTime / 10)]") == [True, 60]

    tab.touch(place(tab, "li"))
    tab.wait_for("audio.currentTime > 0 && audio.currentTime < 60")
    tab.touch(place(tab, "#play"))
    tab.wait_for("audio.paused")
    tab.touch(*(place(tab, "#seek", share) for share in (0.1, 0.4, 0.7, 0.97)))
    tab.wait_for(f"audio.currentTime > 1600 && {inside('[aria-current]')}.textContent.endsWith('25:00')")
