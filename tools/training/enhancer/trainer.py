"""The steps of training, and the checkpoint that lets it be stopped and resumed."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from . import losses
from .batches import Batch, draw_batch
from .examples import Shard
from .model import Model, to_samples
from .muon import Muon

_STRETCHES, _FRAMES = 8, 40
_SETTLING = 640  # samples at the start of a stretch, where the network has seen too little to be judged
_LEARNING_RATE = 2e-3
_WARM_UP_STEPS = 50
_TOP_WEIGHT = 0.04


class Trainer:
    def __init__(self, checkpoint: Path, compiled: bool) -> None:
        torch.manual_seed(0)
        self.model, self.step, self._checkpoint = Model(), 0, checkpoint
        hidden = {name: each for name, each in self.model.named_parameters() if each.ndim == 2 and each.any()}
        others = [each for name, each in self.model.named_parameters() if name not in hidden]
        self._optimisers = Muon(hidden.values()), torch.optim.AdamW(others, betas=(0.9, 0.98), fused=True)
        self._forward = torch.compile(self.model.forward, dynamic=False, disable=not compiled)
        self._spectral_loss = torch.compile(losses.spectral_loss, dynamic=False, disable=not compiled)
        if checkpoint.exists():
            self.step, *states = torch.load(checkpoint, weights_only=True)
            for part, state in zip(self._parts, states, strict=True):
                part.load_state_dict(state)

    def take_step(self, shards: Sequence[Shard], steps: int) -> float:
        """One of `steps` in all, which depends on nothing but the checkpoint and the shards. Returns its loss."""
        batch = draw_batch(shards, _STRETCHES, _FRAMES, np.random.default_rng([1, self.step]))
        loss = self._loss(batch)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(self.model.parameters(), 0.5)
        rate = _LEARNING_RATE * min((self.step + 1) / _WARM_UP_STEPS, 1 - self.step / steps)
        for optimiser, share in zip(self._optimisers, (1, 0.5), strict=True):
            optimiser.param_groups[0]["lr"] = share * rate
            optimiser.step()
            optimiser.zero_grad()
        self.step += 1
        return loss.item()

    def save(self) -> None:
        part = self._checkpoint.with_suffix(".part")
        torch.save([self.step, *(each.state_dict() for each in self._parts)], part)
        part.replace(self._checkpoint)

    def _loss(self, batch: Batch) -> Tensor:
        spectra, top_powers = self._forward(batch.inputs, _STRETCHES // 2)
        made, source = losses.levelled(to_samples(spectra)[:, _SETTLING:], to_samples(batch.sources)[:, _SETTLING:])
        loss = self._spectral_loss(losses.spectra(made), losses.spectra(source))
        return loss + _TOP_WEIGHT * losses.top_loss(top_powers, batch.top_powers)

    @property
    def _parts(self) -> tuple[Model | torch.optim.Optimizer, ...]:
        return self.model, *self._optimisers
