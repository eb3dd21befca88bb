"""A one-way call over UDP on loopback: a sender, a relay that cuts packets short, and a receiver.

    python examples/udp_call.py samples/speech.wav heard.wav --send 24 --link 10

The relay knows nothing about Ringlet. To fit a slower link it forwards the start of each datagram, and what it
forwards is still a valid packet.
"""

import argparse
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

import ringlet

FRAME_SECONDS = 0.02
HEADER = struct.Struct("!I?")  # The frame's number, and whether the call has ended.
LARGEST_DATAGRAM = 1500
PATIENCE_SECONDS = 2  # The datagram that ends the call may be lost too.

Address = tuple[str, int]
Samples = NDArray[np.int16]


def send(samples: Samples, encoder: ringlet.Encoder, frame_size: int, to: Address) -> int:
    """Speak `samples` in real time. Returns the packet bytes sent."""
    frames = np.pad(samples, (0, -len(samples) % frame_size)).reshape(-1, frame_size)
    start, sent = time.monotonic(), 0
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as line:
        for number, frame in enumerate(frames):
            time.sleep(max(0, start + number * FRAME_SECONDS - time.monotonic()))
            packet = encoder.encode(frame)
            line.sendto(HEADER.pack(number, False) + packet, to)
            sent += len(packet)
        line.sendto(HEADER.pack(len(frames), True), to)
    return sent


def relay(line: socket.socket, most_bytes: int, to: Address) -> int:
    """Forward at most `most_bytes` of each packet. Returns the packet bytes forwarded."""
    forwarded = 0
    while arrival := listen(line):
        number, ended, packet = arrival
        packet = packet[:most_bytes]  # This is all that lowering the rate takes.
        line.sendto(HEADER.pack(number, ended) + packet, to)
        forwarded += len(packet)
        if ended:
            break
    return forwarded


def receive(line: socket.socket, decoder: ringlet.Decoder) -> Samples:
    """What is heard. A gap in the numbers is concealed, and a packet that comes too late is dropped."""
    frames: list[Samples] = []
    while arrival := listen(line):
        number, ended, packet = arrival
        frames += [decoder.decode(None) for _ in range(len(frames), number)]
        if ended:
            break
        if number == len(frames):
            frames.append(decoder.decode(packet))
    return np.concatenate([np.zeros(0, np.int16), *frames])


def open_line() -> socket.socket:
    line = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    line.bind(("127.0.0.1", 0))
    line.settimeout(PATIENCE_SECONDS)
    return line


def listen(line: socket.socket) -> tuple[int, bool, bytes] | None:
    """The next datagram's number, end mark and packet; None once the line has gone quiet."""
    try:
        datagram = line.recv(LARGEST_DATAGRAM)
    except TimeoutError:
        return None
    number, ended = HEADER.unpack_from(datagram)
    return number, ended, datagram[HEADER.size :]


def call(samples: Samples, rate: int, send_kbps: float, link_kbps: float) -> tuple[Samples, int, int]:
    """Run the three parties, a thread each. Returns what was heard, the bytes sent and the bytes forwarded."""
    frame_size, most_bytes = round(rate * FRAME_SECONDS), int(link_kbps * 1000 / 8 * FRAME_SECONDS)
    encoder, decoder = ringlet.Encoder(rate, kbps=send_kbps), ringlet.Decoder(rate)
    with open_line() as relay_line, open_line() as receiver_line, ThreadPoolExecutor(2) as threads:
        heard = threads.submit(receive, receiver_line, decoder)
        forwarded = threads.submit(relay, relay_line, most_bytes, receiver_line.getsockname())
        sent = send(samples, encoder, frame_size, relay_line.getsockname())
        return heard.result()[: len(samples)], sent, forwarded.result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("speech", type=Path, help="a mono audio file at 8 or 16 kHz")
    parser.add_argument("heard", type=Path, help="a new WAV file for what the receiver hears")
    parser.add_argument("--send", type=float, default=24, metavar="KBPS", help="the sender's mean rate (default: 24)")
    parser.add_argument("--link", type=float, default=10, metavar="KBPS", help="the relay's peak rate (default: 10)")
    arguments = parser.parse_args()
    if arguments.heard.exists():
        parser.error(f"{arguments.heard} exists")
    if not 0 <= arguments.link < 1000:
        parser.error("--link must be 0 to 1000 kb/s")
    try:
        samples, rate = soundfile.read(arguments.speech, dtype="int16")
        if samples.ndim != 1 or not len(samples):
            parser.error(f"{arguments.speech} must be mono, and not empty")
        heard, sent, forwarded = call(samples, rate, arguments.send, arguments.link)
        soundfile.write(arguments.heard, heard, rate, format="WAV")
    except (ringlet.RingletError, soundfile.LibsndfileError) as error:
        parser.exit(1, f"error: {error}\n")
    kbps_per_byte = 8 / 1000 / (len(samples) / rate)
    print(f"Sent {sent * kbps_per_byte:.1f} kb/s, and the relay forwarded {forwarded * kbps_per_byte:.1f} kb/s.")


if __name__ == "__main__":
    main()
