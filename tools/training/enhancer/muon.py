"""Muon (Jordan and others, 2024): momentum, with each matrix's step made nearly orthogonal.

PyTorch's own works in bfloat16, which takes ten times as long on a CPU that lacks it.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

_MOMENTUM = 0.95
_WEIGHT_DECAY = 0.03
_NEWTON_SCHULZ = 3.4445, -4.7750, 2.0315  # of the odd quintic that drives every singular value towards 1


class Muon(torch.optim.Optimizer):
    def __init__(self, matrices: Iterable[Tensor]) -> None:
        super().__init__(matrices, {"lr": 0.0})

    @torch.no_grad()
    def step(self) -> None:  # type: ignore[override]
        (group,) = self.param_groups
        for matrix in group["params"]:
            momentum = self.state[matrix].setdefault("momentum", torch.zeros_like(matrix))
            momentum.lerp_(matrix.grad, 1 - _MOMENTUM)
            step = _orthogonal(matrix.grad.lerp(momentum, _MOMENTUM))
            size = 0.2 * max(matrix.shape) ** 0.5  # so that a step is as large as Adam's at the same rate
            matrix.mul_(1 - group["lr"] * _WEIGHT_DECAY).sub_(step, alpha=group["lr"] * size)


def _orthogonal(matrix: Tensor) -> Tensor:
    """Quickest for a matrix that is no taller than it is wide."""
    linear, cubic, quintic = _NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=cubic, alpha=quintic), matrix, beta=linear)
    return matrix
