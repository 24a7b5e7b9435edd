"""The default proxy's network: a rate for each year, applied to a few deflated amounts."""

import numpy as np
import torch
from torch import Tensor, nn

from eurofund.proxies import recurrent
from eurofund.proxies.features import Deflated
from eurofund.proxies.fitted import Arrays, prefixed, under

_STRIDE, _BATCH, _RATE = 2, 128, 0.01
_OUTLIER = 3.0  # standard deviations, beyond which an error counts in proportion


class _Network(nn.Module):
    def __init__(self, features: Deflated, width: int) -> None:
        super().__init__()
        states, amounts = features.states.shape[2], features.amounts.shape[2]
        self.rates = recurrent.Recurrent(states, amounts, width, _STRIDE)

    def forward(self, states: Tensor, amounts: Tensor) -> Tensor:
        return 0.2 * (self.rates(states) * amounts).sum(dim=(1, 2))


def fit_residual(
    features: Deflated, errors: np.ndarray, weights: np.ndarray, width: int, epochs: int, seed: int
) -> Arrays:
    """Scenarios of zero weight are left out."""
    scaling, used = recurrent.scaling_of(features.states), recurrent.tensor(weights).nonzero()[:, 0]
    states = recurrent.squashed(features.states, scaling)
    amounts, weight = recurrent.tensor(features.amounts), recurrent.tensor(weights)
    targets = recurrent.tensor(errors / (errors.std() or 1.0))
    steps = -(-epochs * len(used) // _BATCH)
    with recurrent.repeatable(seed, "proxies/residual"):
        network = _Network(features, width)
        descent = recurrent.Descent(network.parameters(), _RATE, steps)
        for _ in range(steps):
            rows = used[torch.randint(len(used), (_BATCH,))]
            missed = (network(states[rows], amounts[rows]) - targets[rows]) * weight[rows]
            descent.step(nn.functional.huber_loss(missed, torch.zeros(_BATCH), delta=_OUTLIER))
    return {"scaling": scaling} | prefixed("weights", recurrent.weights_of(network))


def predict_residual(features: Deflated, state: Arrays, width: int) -> np.ndarray:
    """In standard deviations of the errors that it was fitted to."""
    with recurrent.repeatable(0, "proxies/unused"):
        network = recurrent.with_weights(_Network(features, width), under("weights", state))
        states = recurrent.squashed(features.states, state["scaling"])
        return recurrent.evaluated(network, states, recurrent.tensor(features.amounts))
