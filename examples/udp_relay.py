"""A relay for a call of three or more, which gives each party the rate and the redundancy that its link needs.

    python examples/udp_relay.py 24 16 8 --port 5004          # a rate for each party, in the order that they join
    python examples/udp_call.py --to 127.0.0.1:5004           # three times

It decodes nothing: each party gets the others' streams, and mixes them. The call begins when all have joined.
It stays on this machine unless --bind says otherwise, and lets in anyone who can reach it.
"""

import argparse
import socket
import time
from contextlib import suppress
from dataclasses import dataclass, field

from ringlet import RingletError
from ringlet.call import Relay, Report

SILENT_SECONDS = 3  # after which a party has left, and its seat is free

Address = tuple[str, int]


@dataclass
class Seat:
    relay: Relay
    address: Address | None = None
    last_heard: float = 0.0
    reports: dict[int, Report] = field(default_factory=dict)  # the latest on each stream that it hears


def seat_of(address: Address, seats: list[Seat], now: float) -> Seat | None:
    """The party's own, or else a free one."""
    for seat in seats:
        if now - seat.last_heard > SILENT_SECONDS:
            seat.address = None
    own = (seat for wanted in (address, None) for seat in seats if seat.address == wanted)
    if taken := next(own, None):
        taken.address, taken.last_heard = address, now
    return taken


def note_report(report: Report, seat: Seat, streams: int) -> None:
    """All of a party's streams share its link, so the worst of them decides."""
    seat.reports.pop(report.ssrc, None)
    seat.reports[report.ssrc] = report
    seat.reports = dict(list(seat.reports.items())[-streams:])
    seat.relay.adapt(max(seat.reports.values(), key=lambda each: each.loss))


def serve(line: socket.socket, seats: list[Seat]) -> None:
    has_begun = False
    while True:
        with suppress(OSError):  # one party's unreachable address must not end the others' call
            datagram, address = line.recvfrom(65536)
            speaker = seat_of(address, seats, time.monotonic())
            has_begun = has_begun or all(seat.address for seat in seats)
            if not speaker or not has_begun:
                continue
            if report := Report.unpack(datagram):
                note_report(report, speaker, len(seats) - 1)
            for seat in seats:
                # Reports go on too, since only the senders can repair their own way to the relay.
                if (
                    seat is not speaker
                    and seat.address
                    and (sent := datagram if report else seat.relay.forward(datagram))
                ):
                    line.sendto(sent, seat.address)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kbps", type=float, nargs="+", help="for each party, the rate of each stream that it is sent")
    parser.add_argument("--port", type=int, default=5004, help="0 takes any that is free (default: 5004)")
    parser.add_argument("--bind", default="127.0.0.1", metavar="HOST", help="0.0.0.0 lets other machines join")
    arguments = parser.parse_args()
    if len(arguments.kbps) < 2:
        parser.error("give a rate for each of two parties or more")
    try:
        seats = [Seat(Relay(kbps)) for kbps in arguments.kbps]
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as line, suppress(KeyboardInterrupt):
            line.bind((arguments.bind, arguments.port))
            print("On {}:{}. Ctrl-C stops it.".format(*line.getsockname()), flush=True)
            serve(line, seats)
    except (RingletError, OSError, OverflowError) as error:
        parser.exit(1, f"error: {error}\n")


if __name__ == "__main__":
    main()
