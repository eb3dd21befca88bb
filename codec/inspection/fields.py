"""What `ringlet.frames` gives. docs/library.md has the formula that turns these fields into a waveform."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["silence", "comfort_noise", "unvoiced", "voiced", "lost"]
Form = Literal["long", "struck", "train"]

KINDS: tuple[Kind, ...] = "silence", "comfort_noise", "unvoiced", "voiced", "lost"
FORMS: tuple[Form, ...] = "long", "struck", "train"
"""Both are in the order of the format's numbers."""


@dataclass(frozen=True)
class Atom:
    """One damped sinusoid of a frame's excitation."""

    form: Form
    frequency: float
    """In Hz. That of a long atom glides with the pitch, and has this value in the middle of the frame."""
    onset: float
    """In ms from the start of the frame."""
    damping: float
    """Per second: the atom dies away as exp(−damping · t)."""
    amplitude: float
    """At a strike, before the frame's ramp. Full scale is 1."""
    phase: float
    """Of a cosine at each strike, in radians."""
    strikes: tuple[float, ...]
    """When it starts, in ms. A train has several, of which the first may lie before the frame."""
    duration: float
    """How long a strike rings, in ms."""
    layer: int
    """From 0. Each layer's atoms have a quarter of the energy of those before."""


@dataclass(frozen=True)
class Frame:
    """20 ms of one coded channel. What its kind does not send is None, 0 or empty."""

    time: float
    """Where it starts in the decoded audio, in seconds."""
    channel: int
    kind: Kind
    repaired: bool
    """Whether its packet was lost, and it was read from the redundancy in a later one."""
    rate: int
    """The sample rate of its envelope and its atoms, in Hz."""
    angle: float | None
    """In stereo, the degrees by which left and right were rotated into the two coded channels."""
    level: float | None
    """The RMS of the excitation in the middle of the frame, in dB of full scale."""
    ramp: float
    """How far the level rises across the frame, in dB."""
    pitch: float | None
    """In the middle of the frame, in Hz."""
    glide: float
    """How far the pitch rises across the frame, as a fraction of itself."""
    envelope: tuple[float, ...]
    """Its line spectral frequencies, in Hz."""
    lpc: tuple[float, ...]
    """The same envelope as the coefficients of A(z), starting with 1. 1/A(z) follows the pre-emphasised speech."""
    atoms: tuple[Atom, ...]
    top_band: tuple[tuple[float, ...], ...]
    """In the full band, a row for each 5 ms, with the RMS of the noise in each of 16 bands, in dB of full scale."""
