"""The default proxy's network: it learns how two reserves grow, and what is paid on them."""

import numpy as np
import torch
from torch import Tensor, nn

from eurofund.proxies import recurrent
from eurofund.proxies.features import Deflated
from eurofund.proxies.fitted import Arrays, prefixed, under
from eurofund.proxies.links import BATCH, Design, Generator

_RATE = 0.01
_GROWN = [0, 2]  # of the amounts, those that get a growth of their own: cash, and a general fund
_LOG_GROWTH = (-8.0, 4.0)
_OUTLIER = 0.2  # standard deviations, beyond which an error counts in proportion


class _Network(nn.Module):
    def __init__(self, features: Deflated, width: int) -> None:
        super().__init__()
        outputs = features.amounts.shape[2] + 2 * len(_GROWN)
        sizes = (features.states.shape[2], 0, outputs)
        self.yearly = Generator(Design("regression", width, _RATE), "yearly", sizes)
        self.level = nn.Parameter(torch.zeros(1))

    def forward(self, states: Tensor, amounts: Tensor) -> Tensor:
        growth, rates = self.yearly(states, amounts).tensor_split([len(_GROWN)], dim=2)
        grown = amounts[:, :, _GROWN] * (0.05 * growth.cumsum(dim=1)).clamp(*_LOG_GROWTH).exp()
        return self.level + 0.3 * (torch.cat([grown, amounts], dim=2) * rates).sum(dim=(1, 2))


def _inputs(features: Deflated, scaling: np.ndarray) -> tuple[Tensor, Tensor]:
    return recurrent.squashed(features.states, scaling), recurrent.tensor(features.amounts)


def fit_network(
    features: Deflated, values: np.ndarray, weights: np.ndarray, width: int, epochs: int, seed: int
) -> Arrays:
    """Scenarios of zero weight are left out."""
    scaling, used = recurrent.scaling_of(features.states), torch.tensor(np.flatnonzero(weights))
    states, amounts = _inputs(features, scaling)
    targets, weight = recurrent.tensor(values), recurrent.tensor(weights)
    steps = -(-epochs * len(used) // BATCH)
    with recurrent.repeatable(seed, "proxies/network"):
        network = _Network(features, width)
        descent = recurrent.Descent(network.parameters(), _RATE, steps)
        for _ in range(steps):
            rows = used[torch.randint(len(used), (BATCH,))]
            missed = (network(states[rows], amounts[rows]) - targets[rows]) * weight[rows]
            descent.step(nn.functional.huber_loss(missed, torch.zeros(BATCH), delta=_OUTLIER))
    return {"scaling": scaling} | prefixed("weights", recurrent.weights_of(network))


def run_network(features: Deflated, state: Arrays, width: int) -> np.ndarray:
    with recurrent.repeatable(0, "proxies/unused"):
        network = recurrent.with_weights(_Network(features, width), under("weights", state))
        return recurrent.evaluated(network, *_inputs(features, state["scaling"]))
