"""A two-way call over UDP, with a microphone and headphones or with files.

    python examples/udp_call.py --port 5004                   # wait for a call
    python examples/udp_call.py --to 127.0.0.1:5004           # make one, to that or to udp_relay.py
    python examples/udp_call.py said.wav heard.wav --to 127.0.0.1:5004
    python examples/udp_call.py samples/speech.wav heard.wav --send 24 --link 10   # call yourself

It stays on this machine unless --bind says otherwise. Nothing is encrypted, and no echo is cancelled.
"""

import argparse
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

from ringlet import RingletError
from ringlet.call import Receiver, Report, Sender

FRAME_SECONDS, REPORT_FRAMES = 0.02, 50
SOUND_CARD_RATE = 48000
RTP_HEADER, SSRC = 12, slice(8, 12)
MOST_VOICES = 8
SILENT_SECONDS = 1  # after which a voice has hung up
RINGING_SECONDS = 60

Address = tuple[str, int]
Samples = NDArray[np.int16]


class Call:
    """One end. `listen` runs in a thread of its own, and `exchange` is called every 20 ms."""

    def __init__(
        self, line: socket.socket, peer: Address | None, sender: Sender, new_receiver: Callable[[], Receiver]
    ) -> None:
        self.line, self.peer, self.sender, self.new_receiver = line, peer, sender, new_receiver
        self.takes_calls = peer is None
        self.link_bytes: int | None = None
        self.voices: dict[bytes, tuple[Receiver, float]] = {}  # by SSRC, with when each was last heard
        self.reports: list[Report] = []  # of how the others hear us
        self.frames = self.spoken_frames = self.sent_bytes = self.passed_bytes = 0
        self.lock = threading.Lock()

    @property
    def is_hearing(self) -> bool:
        with self.lock:
            return any(receiver.report().delay for receiver, _ in self.voices.values())

    def listen(self) -> None:
        while self.line.fileno() >= 0:
            with suppress(OSError):  # Windows reports here that nobody took an earlier datagram
                datagram, address = self.line.recvfrom(65536)
                if self.takes_calls and not self.voices:
                    self.peer = address
                if address == self.peer:
                    self._take(datagram, time.monotonic())

    def exchange(self, said: Samples | None, heard: Samples) -> None:
        """Send a frame, and fill `heard` with all the voices."""
        if said is not None:
            self._speak(said)
        with self.lock:
            now = time.monotonic()
            self.voices = {ssrc: voice for ssrc, voice in self.voices.items() if now - voice[1] < SILENT_SECONDS}
            mix = sum(receiver.pull(now).astype(np.int32) for receiver, _ in self.voices.values())
            heard[:] = np.clip(mix, -32768, 32767)
            self.frames += 1
            if self.frames % REPORT_FRAMES == 0:
                self._exchange_reports()

    def _take(self, datagram: bytes, now: float) -> None:
        with self.lock:
            if report := Report.unpack(datagram):
                if report.ssrc == self.sender.ssrc:
                    self.reports.append(report)
            elif datagram[SSRC] in self.voices or len(self.voices) < MOST_VOICES:
                receiver, _ = self.voices.get(datagram[SSRC]) or (self.new_receiver(), now)
                receiver.push(datagram, now)
                self.voices[datagram[SSRC]] = receiver, now

    def _speak(self, said: Samples) -> None:
        self.spoken_frames += 1
        if datagram := self.sender.send(said):
            self.sent_bytes += len(datagram) - RTP_HEADER
            if self.link_bytes is not None:
                datagram = datagram[: RTP_HEADER + self.link_bytes]  # even this leaves a valid packet
            self.passed_bytes += len(datagram) - RTP_HEADER
            self._send(datagram)

    def _exchange_reports(self) -> None:
        for receiver, _ in self.voices.values():
            self._send(receiver.report().pack(self.sender.ssrc))
        if self.reports:
            self.sender.adapt(max(self.reports, key=lambda report: report.loss))
            self.reports.clear()

    def _send(self, datagram: bytes) -> None:
        if self.peer:
            self.line.sendto(datagram, self.peer)


def talk(call: Call) -> None:
    """Through the sound card, until Ctrl-C."""
    try:
        import sounddevice
    except (ImportError, OSError) as error:
        raise RingletError(f"a microphone needs PortAudio and pip install 'ringlet[call]': {error}") from None
    failures: list[OSError] = []

    def on_frame(said: Samples, heard: Samples, *_: object) -> None:
        try:
            call.exchange(said[:, 0], heard[:, 0])
        except OSError as error:
            failures.append(error)
            raise sounddevice.CallbackAbort from None

    size = round(SOUND_CARD_RATE * FRAME_SECONDS)
    try:
        with sounddevice.Stream(
            SOUND_CARD_RATE, size, channels=1, dtype="int16", latency="low", callback=on_frame
        ) as stream:
            while stream.active:
                time.sleep(0.1)
    except sounddevice.PortAudioError as error:
        raise RingletError(f"the sound card cannot be used: {error}") from None
    raise failures[0] if failures else RingletError("the sound card has stopped")


def read_aloud(call: Call, speech: Samples, rate: int, rings: bool) -> Iterator[Samples]:
    """Say `speech` in real time, once someone answers if it `rings`. Yield what is heard until they hang up."""
    size = round(rate * FRAME_SECONDS)
    unsaid = list(np.pad(speech, (0, -len(speech) % size)).reshape(-1, size))[::-1]
    start, has_heard = time.monotonic(), False
    for tick in count():
        time.sleep(max(0, start + tick * FRAME_SECONDS - time.monotonic()))
        heard = np.zeros(size, np.int16)
        is_ringing = rings and not has_heard
        call.exchange(heard if is_ringing else unsaid.pop() if unsaid else None, heard)
        if has_heard := has_heard or call.is_hearing:
            yield heard
        if is_ringing and tick * FRAME_SECONDS > RINGING_SECONDS:
            raise RingletError(f"nobody answered in {RINGING_SECONDS} s")
        if not unsaid and not call.voices:
            return


def talk_from_file(call: Call, speech: Samples, rate: int, path: Path, is_alone: bool) -> None:
    with path.open("xb") as file, soundfile.SoundFile(file, "w", rate, 1, format="WAV") as recording:
        try:
            for heard in read_aloud(call, speech, rate, rings=not is_alone):
                recording.write(heard[: len(speech) - recording.frames] if is_alone else heard)
            if is_alone:
                recording.write(np.zeros(len(speech) - recording.frames, np.int16))
        finally:
            if not recording.frames:
                path.unlink()


def hold_call(line: socket.socket, arguments: argparse.Namespace) -> Call:
    speech, rate = soundfile.read(arguments.speech, dtype="int16") if arguments.speech else (None, SOUND_CARD_RATE)
    if speech is not None and (speech.ndim != 1 or not len(speech)):
        raise RingletError(f"{arguments.speech} must be mono, and not empty")
    line.bind((arguments.bind, arguments.port))
    is_alone = not arguments.to and not arguments.port
    sender = Sender(rate, arguments.send)
    if is_alone:  # what is heard then lines up with what was said
        call = Call(line, line.getsockname(), sender, lambda: Receiver(rate, delay=0.3, enhance=False))
    else:
        call = Call(line, arguments.to, sender, lambda: Receiver(rate))
        print("On {}:{}. Ctrl-C hangs up.".format(*line.getsockname()), flush=True)
    link = 10 if arguments.link is None and is_alone else arguments.link
    call.link_bytes = None if link is None else int(link * 1000 / 8 * FRAME_SECONDS)
    threading.Thread(target=call.listen, daemon=True).start()
    with suppress(KeyboardInterrupt):
        if speech is None:
            talk(call)
        else:
            talk_from_file(call, speech, rate, arguments.heard, is_alone)
    return call


def port(text: str) -> int:
    if not 0 <= int(text) < 1 << 16:
        raise ValueError(text)
    return int(text)


def address(text: str) -> Address:
    host, _, number = text.rpartition(":")
    try:
        return socket.gethostbyname(host or "127.0.0.1"), port(number)
    except OSError as error:
        raise argparse.ArgumentTypeError(f"cannot find {host}: {error}") from None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("speech", type=Path, nargs="?", help="a mono audio file to say, in place of the microphone")
    parser.add_argument("heard", type=Path, nargs="?", help="a new WAV file for what is heard")
    parser.add_argument("--to", type=address, metavar="HOST:PORT", help="whom to call")
    parser.add_argument("--port", type=port, default=0, help="where to listen; without --to, callers are answered")
    parser.add_argument("--bind", default="127.0.0.1", metavar="HOST", help="0.0.0.0 reaches other machines")
    parser.add_argument("--send", type=float, default=24, metavar="KBPS", help="the mean rate (default: 24)")
    parser.add_argument(
        "--link", type=float, metavar="KBPS", help="cut each packet to this peak rate (to yourself: 10)"
    )
    arguments = parser.parse_args()
    if arguments.speech and not arguments.heard:
        parser.error("name a file for what is heard, too")
    if arguments.heard and arguments.heard.exists():
        parser.error(f"{arguments.heard} exists")
    if arguments.link is not None and not 0 <= arguments.link < 1000:
        parser.error("--link must be 0 to 1000 kb/s")
    if arguments.to and arguments.bind.startswith("127.") and not arguments.to[0].startswith("127."):
        parser.error("to call another machine, add --bind 0.0.0.0")
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as line:
            call = hold_call(line, arguments)
    except (RingletError, soundfile.LibsndfileError, OSError) as error:
        parser.exit(1, f"error: {error}\n")
    kbps_per_byte = 8 / 1000 / (max(call.spoken_frames, 1) * FRAME_SECONDS)
    cut = "" if call.link_bytes is None else f", and the relay forwarded {call.passed_bytes * kbps_per_byte:.1f} kb/s"
    print(f"Sent {call.sent_bytes * kbps_per_byte:.1f} kb/s{cut}.")


if __name__ == "__main__":
    main()
