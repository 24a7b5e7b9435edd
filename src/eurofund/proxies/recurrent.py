"""What the torch models share: a recurrent layer over the years, and repeatable training."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from eurofund.proxies.fitted import Arrays
from eurofund.seeds import stream

_ROWS_AT_ONCE = 1024


@contextlib.contextmanager
def repeatable(seed: int, name: str) -> Iterator[None]:
    """One thread and a stream of its own. The caller's state of torch is left as it was."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        with torch.random.fork_rng(devices=[]):
            torch.manual_seed(int(stream(seed, name).integers(2**63)))
            yield
    finally:
        torch.set_num_threads(threads)


def tensor(values: np.ndarray) -> Tensor:
    return torch.from_numpy(np.array(values, dtype=np.float32, order="C"))


def scaling_of(values: np.ndarray, least_spread: float = 1e-4) -> np.ndarray:
    """The mean and the spread of each of [scenario, year, input]."""
    flat = values.reshape(-1, values.shape[-1])
    spread = np.maximum(flat.std(axis=0, dtype=float), least_spread)
    return np.stack([flat.mean(axis=0, dtype=float), spread]).astype(np.float32)


def squashed(values: np.ndarray, scaling: np.ndarray) -> Tensor:
    """Standardised, with the tails drawn in."""
    return tensor(np.arcsinh((values - scaling[0]) / scaling[1]))


def in_steps(yearly: Tensor, stride: int) -> Tensor:
    """[scenario, year, input] to [scenario, step, inputs of `stride` years]."""
    padded = nn.functional.pad(yearly, (0, 0, 0, -yearly.shape[1] % stride))
    return padded.reshape(len(yearly), -1, stride * yearly.shape[2])


class Recurrent(nn.Module):
    """A GRU from [scenario, year, input] to [scenario, year, output], which starts at zero.

    A step covers `stride` years: on a processor, the time goes by the number of steps.
    """

    def __init__(self, inputs: int, outputs: int, width: int, stride: int, dropout: float = 0.0):
        super().__init__()
        self.stride, self.outputs = stride, outputs
        self.gru = nn.GRU(stride * inputs + 3, width, batch_first=True)
        self.dropout = nn.Dropout(dropout)
        self.head = nn.Linear(width, stride * outputs)
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def forward(self, yearly: Tensor) -> Tensor:
        steps = in_steps(yearly, self.stride)
        time = torch.linspace(0, 1, steps.shape[1])
        clock = torch.stack([2 * time - 1, 2 * torch.exp(-6 * time), 2.0 * (time == 1)], dim=1)
        hidden, _ = self.gru(torch.cat([steps, clock.expand(len(steps), -1, -1)], dim=2))
        outputs = self.head(self.dropout(hidden)).reshape(len(steps), -1, self.outputs)
        return outputs[:, : yearly.shape[1]]


class Descent:
    """Adam, with a rate that warms up and then falls to zero over `steps`."""

    def __init__(self, parameters: Iterable[Any], rate: float, steps: int, momentum: float = 0.9):
        self._parameters = list(parameters)
        self._adam = torch.optim.AdamW(self._parameters, rate, (momentum, 0.99), fused=True)
        self._schedule = torch.optim.lr_scheduler.LambdaLR(
            self._adam, lambda step: min((step + 1) / (0.05 * steps), 1 - step / steps)
        )

    def step(self, loss: Tensor) -> float:
        self._adam.zero_grad()
        loss.backward(inputs=self._parameters)
        nn.utils.clip_grad_norm_(self._parameters, 1.0, foreach=True)
        self._adam.step()
        self._schedule.step()
        return float(loss.detach())


def evaluated(function: Any, *tensors: Tensor) -> np.ndarray:
    """`function` of the tensors, some rows at a time."""
    with torch.no_grad():
        parts = zip(*(each.split(_ROWS_AT_ONCE) for each in tensors), strict=True)
        return torch.cat([function(*part) for part in parts]).numpy()


def weights_of(module: nn.Module) -> Arrays:
    return {name: values.numpy().copy() for name, values in module.state_dict().items()}


def with_weights(module: Any, weights: Arrays) -> Any:
    module.load_state_dict({name: tensor(values) for name, values in weights.items()})
    return module.eval()
