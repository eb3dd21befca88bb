"""The enhancer in PyTorch: what ringlet/enhancer/ does a frame at a time, for whole stretches and with gradients."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from ringlet.enhancer import layout
from ringlet.enhancer.analysis import FEATURES, SIGNALS
from ringlet.enhancer.layout import AHEAD, BLOCK, BLOCKS, SHAPER_WIDTH, WIDTH
from ringlet.enhancer.spectra import BANDS, BINS, GATHER, HOPS, SPREAD, TINY, WINDOW

from .batches import Inputs
from .matrices import sine_window, sinusoids

_SPREAD, _GATHER = torch.tensor(SPREAD), torch.tensor(GATHER)
_SINUSOIDS, _WINDOW = torch.from_numpy(sinusoids(WINDOW)), torch.from_numpy(sine_window(WINDOW))
_TINY = float(TINY)


class Ends(nn.Module):
    """The layers that files and calls do not share."""

    def __init__(self) -> None:
        super().__init__()
        self.entry = nn.Linear(FEATURES, WIDTH)
        self.head = nn.Linear(len(AHEAD) * WIDTH, layout.HEAD_WIDTH)
        self.exit = _silent(nn.Linear(layout.HEAD_WIDTH, layout.CONTROLS))

    def controls(self, trunk: Tensor, live: bool) -> Tensor:
        now = torch.arange(trunk.shape[1])
        newest = now | (HOPS - 1) if live else now[-1]
        seen = torch.cat([trunk.index_select(1, torch.minimum(now + ahead, newest)) for ahead in AHEAD], -1)
        return self.exit(self.head(seen).relu())


class Model(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.file, self.live = Ends(), Ends()
        self.trunk = nn.ModuleList(nn.Linear(3 * WIDTH, WIDTH) for _ in layout.DILATIONS)
        first, second = nn.Linear(3 * 3 * BLOCK, SHAPER_WIDTH), nn.Linear(3 * SHAPER_WIDTH, SHAPER_WIDTH)
        self.shaper = nn.ModuleList([first, second, _silent(nn.Linear(3 * SHAPER_WIDTH, 2 * BLOCK))])

    def forward(self, inputs: Inputs, files: int) -> tuple[Tensor, Tensor]:
        """The enhanced spectra and the top's powers. The first `files` stretches are files, and the rest calls."""
        controls = self._controls(inputs.features, files)
        weights = controls[..., layout.MIX : layout.SHAPED].unflatten(-1, (SIGNALS, BANDS))
        mix = inputs.spectra[:, :, 0] + _scaled(inputs.spectra, weights).sum(2)

        levels = (inputs.powers + _TINY).sqrt()
        white = _scaled(mix, 1 / (BINS**0.5 * levels)) @ _SINUSOIDS
        swell = self._swell(torch.cat([white[:, :, None], inputs.guides], 2), controls)
        shaped = swell[:, :, 0] * white + swell[:, :, 1] * inputs.guides[:, :, 1] * _WINDOW
        amounts = levels * (1 + controls[..., layout.SHAPED : layout.GAIN])
        mix = mix + _scaled(shaped @ _SINUSOIDS.T, amounts / BINS**0.5)

        gains = controls[..., layout.GAIN : layout.SHAPER_SCALE].clamp(layout.LEAST_GAIN, layout.MOST_GAIN).exp()
        powers = mix.square().unflatten(-1, (2, BINS)).sum(-2) @ _GATHER
        spectra = _scaled(mix, gains * inputs.powers.sqrt() * (powers + _TINY).rsqrt())
        spectra = torch.lerp(inputs.spectra[:, :, 0], spectra, inputs.shares[..., None])

        top = controls[..., layout.TOP : layout.TOP + layout.TOP_BANDS]
        reference = inputs.powers[..., layout.TOP_REFERENCE].mean(-1, keepdim=True)
        return spectra, reference * (2 * (layout.MOST_TOP - functional.softplus(2 - 2 * top))).exp()

    def _controls(self, features: Tensor, files: int) -> Tensor:
        state = torch.cat([self.file.entry(features[:files]), self.live.entry(features[files:])]).relu()
        for layer, dilation in zip(self.trunk, layout.DILATIONS, strict=True):
            state = state + layer(_three_taps(state, dilation, 2 * dilation)).relu()
        return torch.cat([self.file.controls(state[:files], False), self.live.controls(state[files:], True)])

    def _swell(self, signals: Tensor, controls: Tensor) -> Tensor:
        """Per window, two gains for each sample."""
        blocks = signals.unflatten(-1, (BLOCKS, BLOCK)).transpose(2, 3).flatten(3)
        scale = 1 + controls[:, :, None, layout.SHAPER_SCALE : layout.SHAPER_BIAS]
        bias = controls[:, :, None, layout.SHAPER_BIAS : layout.TOP]
        (first, second, third), (near, far, last) = self.shaper, layout.SHAPER_DILATIONS
        state = (first(_three_taps(blocks, near, near)) * scale + bias).relu()
        state = state + second(_three_taps(state, far, far)).relu()
        return third(_three_taps(state, last, last)).unflatten(-1, (2, BLOCK)).transpose(2, 3).flatten(3)


def to_samples(spectra: Tensor) -> Tensor:
    """At 16 kHz, from the middle of the first window to the middle of the last."""
    windows = spectra @ (_SINUSOIDS * _WINDOW)
    return (windows[:, :-1, BINS:] + windows[:, 1:, :BINS]).flatten(1)


def _scaled(spectra: Tensor, gains: Tensor) -> Tensor:
    return (spectra.unflatten(-1, (2, BINS)) * (gains @ _SPREAD).unsqueeze(-2)).flatten(-2)


def _three_taps(rows: Tensor, dilation: int, behind: int) -> Tensor:
    """Beside each row, three rows `dilation` apart, of which the first lies `behind` it."""
    count, padded = rows.shape[-2], functional.pad(rows, (0, 0, behind, 2 * dilation - behind))
    return torch.cat([padded[..., tap * dilation : tap * dilation + count, :] for tap in range(3)], -1)


def _silent(layer: nn.Linear) -> nn.Linear:
    """Training then starts from an enhancer that changes nothing."""
    nn.init.zeros_(layer.weight)
    nn.init.zeros_(layer.bias)
    return layer
