"""What training makes small."""

from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional


class Resolution(NamedTuple):
    window: Tensor
    bins_to_a_band: int
    band_weight: float
    phase_weight: float


_RESOLUTIONS = (
    Resolution(torch.hann_window(64) / 32**0.5, 4, 20, 0),
    Resolution(torch.hann_window(256) / 128**0.5, 8, 20, 0.45),
    Resolution(torch.hann_window(768) / 384**0.5, 32, 5, 0),
)
_BIN_WEIGHT = 0.5
_EXCESS_WEIGHT = 22.5
"""Sound that the source lacks is heard sooner than sound that is missing, so it costs far more in a bin.

The bands' errors hold the level up against that, so the valleys between harmonics deepen and the voice does not dull.
"""
_LOUDNESS = 0.15  # loudness grows as this power of a bin's power
_FLOOR = 2e-9
_EMPHASIS = 0.85  # most of what is wrong lies over 3 kHz, where speech is faint
_TOP_FLOOR = 0.05  # a bin's power at two steps of a sample
_TOP_SHORTFALL = 0.75  # what a top that is too soft costs, beside one that is as much too loud


def levelled(made: Tensor, source: Tensor) -> tuple[Tensor, Tensor]:
    """From steps of a sample to about ±1, with quiet stretches raised most of the way to the loud ones."""
    gain = (0.05 / (source.square().mean(-1, keepdim=True).sqrt() / 32768 + 5e-4)) ** 0.7 / 32768
    return made * gain, source * gain


def spectra(signals: Tensor) -> list[Tensor]:
    """At each resolution: by stretch, window and bin, the real and the imaginary part."""
    emphasised = (signals[:, 1:] - _EMPHASIS * signals[:, :-1]) * (1 + 2 * _EMPHASIS)
    framed = (emphasised.unfold(-1, len(window), len(window) // 2) * window for window, *_ in _RESOLUTIONS)
    return [torch.view_as_real(torch.fft.rfft(each))[..., :-1, :] for each in framed]


def spectral_loss(made: list[Tensor], source: list[Tensor]) -> Tensor:
    """The errors in the loudness of bins and of bands, and a little of the error in phase."""
    total = torch.zeros(())
    for resolution, *pair in zip(_RESOLUTIONS, made, source, strict=True):
        powers = [each[..., 0] ** 2 + each[..., 1] ** 2 + _FLOOR for each in pair]
        bins = [_loudness(each) for each in powers]
        bands = [_loudness(each.unflatten(-1, (-1, resolution.bins_to_a_band)).mean(-1)) for each in powers]
        error = bins[0] - bins[1]
        total = total + (_BIN_WEIGHT * error.square() + _EXCESS_WEIGHT * error.relu().square()).mean()
        total = total + resolution.band_weight * functional.mse_loss(bands[0], bands[1])
        if resolution.phase_weight:
            turned = [pair[side] * (bins[side] * powers[side].rsqrt())[..., None] for side in range(2)]
            total = total + resolution.phase_weight * functional.mse_loss(turned[0], turned[1])
    return total


def top_loss(made: Tensor, source: Tensor) -> Tensor:
    """The error of the top band's levels in nepers, where the source's are known."""
    error = ((made + _TOP_FLOOR) / (source.abs() + _TOP_FLOOR)).log() / 2
    return (functional.leaky_relu(error, -_TOP_SHORTFALL) * (source >= 0)).mean()


def _loudness(power: Tensor) -> Tensor:
    return (_LOUDNESS * power.log()).exp()  # several times quicker than a power
