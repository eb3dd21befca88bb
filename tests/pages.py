"""The two web pages, and scripts that let a test hear and drive them."""

from string import ascii_lowercase

import numpy as np

from ringlet.tools.benchmarks.clips import Clip
from ringlet.tools.benchmarks.compare_plan import Plan
from ringlet.tools.benchmarks.listening.page import listening_page
from ringlet.tools.benchmarks.listening.rounds import Round, Sound
from ringlet.tools.player.page import player_page

# Safari's switch for silent mode, which these browsers lack.
_AUDIO_SESSION = """
Object.defineProperty(navigator, "audioSession", { value: { type: "auto" } });
"""
PLAYER_SCRIPT = (
    _AUDIO_SESSION
    + """
window.heard = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (time) {
  heard.push(...this.buffer.getChannelData(0));
  if (this.buffer.numberOfChannels > 1) (window.heardRight ??= []).push(...this.buffer.getChannelData(1));
  start.call(this, time);
};
window.drop = (bytes) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], "new.rlt"));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
};
"""
)

# Every sample of a sound has one value, by which a test can tell what it hears.
LEVELS = {"reference": 90, "anchor": 10, "ringlet": 70, "opus": 60, "opus-audio": 50, "speex": 30}
LETTERS = ascii_lowercase[: len(LEVELS)]
# `pace` is the milliseconds between any two events, however fast or slow the machine is.
LISTENING_SCRIPT = (
    _AUDIO_SESSION
    + """
window.heard = [];
const start = AudioBufferSourceNode.prototype.start;
AudioBufferSourceNode.prototype.start = function (time, offset) {
  heard.push({ level: 32768 * this.buffer.getChannelData(0)[0], time, offset, context: this.context });
  start.call(this, time, offset);
};
window.saved = [];
const createObjectURL = URL.createObjectURL;
URL.createObjectURL = (blob) => (saved.push(blob), createObjectURL(blob));
Math.random = () => (sessionStorage.seed = ((sessionStorage.seed ?? 1) * 48271) % 2147483647) / 2147483647;
window.pace = 1000;
let now = 0;
for (const type of ["pointerdown", "click"]) {
  addEventListener(type, (event) => Object.defineProperty(event, "timeStamp", { value: (now += pace) }), true);
}
"""
)


def write_player(folder, stream, name="talk.rlt"):
    return _write(folder, player_page(stream, name))


def write_listening_test(folder, *names):
    """A round for each name."""
    sounds = [Sound(codec, np.full(8000, level, np.int16), level / 8) for codec, level in LEVELS.items()]
    rounds = [Round(Clip(name, sounds[0].samples, 8000), Plan("narrow", {}, [], 0.07), 8, sounds) for name in names]
    return _write(folder, listening_page(rounds))


def _write(folder, page):
    path = folder / "page.html"
    path.write_text(page, "utf-8")
    return path
