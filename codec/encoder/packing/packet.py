"""A packet, as kernels hold one."""

from typing import Annotated

from ...arrays import Octets
from ...format.limits import MAX_PACKET_BYTES
from ...kernels import Record


class Packet(Record):
    length: int
    octets: Annotated[Octets, MAX_PACKET_BYTES]
