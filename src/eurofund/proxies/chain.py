"""Training and sampling of a generative proxy's four links. This is the part that needs torch."""

from dataclasses import dataclass

import numpy as np
import torch

from eurofund.proxies import recurrent, sequences
from eurofund.proxies.conditions import column, guarantees
from eurofund.proxies.fitted import Arrays, prefixed, under
from eurofund.proxies.links import Design, Examples, Generator, Shape, train

#: Each link's output and its share of the steps. `general` is `value` on the engine's accounts.
LINKS: dict[str, tuple[Shape, float]] = {
    "book_yield": ("yearly", 0.2),
    "flexing": ("cumulative", 0.25),
    "value": ("total", 0.35),
    "general": ("total", 0.2),
}
_LEAST_SPREAD = 0.004  # so that an input that hardly varied in training is not magnified
_LOG_FLEXING = (-8.0, 8.0)


@dataclass
class Chain:
    """With `steps`, it trains each link as it comes to it, and fills `state`."""

    design: Design
    state: Arrays
    conditions: np.ndarray
    steps: int = 0
    centred: bool = False  # every latent vector is zero, so nothing is drawn

    def __post_init__(self) -> None:
        self._known = self._squashed("known", sequences.known_inputs(self.conditions))
        self._size = column(self.conditions, "size")[:, :1].astype(float)

    def _squashed(self, name: str, inputs: np.ndarray) -> torch.Tensor:
        if f"scaling.{name}" not in self.state:
            self.state[f"scaling.{name}"] = recurrent.scaling_of(inputs, _LEAST_SPREAD)
        return recurrent.squashed(inputs, self.state[f"scaling.{name}"])

    def _link(
        self, name: str, inputs: torch.Tensor, amounts: np.ndarray, targets: np.ndarray | None
    ) -> np.ndarray:
        """One draw, by [scenario, year or 1, output]."""
        shape, share = LINKS[name]
        carried = recurrent.tensor(amounts)
        sizes = (inputs.shape[2], amounts.shape[2], 2 if shape == "total" else 1)
        generator = Generator(self.design, shape, sizes)
        if targets is None:
            recurrent.with_weights(generator, under(f"{name}.weights", self.state))
            centre, spread = self.state[f"{name}.scale"]
            zeros = [torch.zeros(len(inputs), generator.latent)] if self.centred else []
            return centre + spread * recurrent.evaluated(generator, inputs, carried, *zeros)

        if name == "general":  # most of what the chain's last link has learnt still holds
            recurrent.with_weights(generator, under("value.weights", self.state))
        spread = np.full(sizes[2], np.sqrt(np.mean(targets.var(axis=0))) or 1e-9)
        examples = Examples(inputs, carried, recurrent.tensor(targets / spread))
        losses = train(generator, self.design, examples, max(round(share * self.steps), 1))
        made = spread * recurrent.evaluated(generator, inputs, carried)
        centre = (targets - made).mean(axis=(0, 1)) * (shape == "total")
        self.state |= prefixed(f"{name}.weights", recurrent.weights_of(generator))
        self.state |= prefixed(f"{name}.loss", losses)
        self.state[f"{name}.scale"] = np.stack([centre, spread])
        return centre + made

    def _with_yield(self, book_yield: np.ndarray) -> torch.Tensor:
        added = self._squashed("yield", sequences.yield_inputs(self.conditions, book_yield))
        return torch.cat([self._known, added], dim=2)

    def accounts(self, real: np.ndarray | None = None) -> np.ndarray:
        """[scenario, year from 0, account]. Each link reads what the one before it generated."""
        weights = sequences.path_weights(self.conditions)
        central = column(self.conditions, "central_yield")[:, 1:, None]
        above = None if real is None else real[:, 1:, :1] - central
        book_yield = central + self._link("book_yield", self._known, weights, above)
        logs = None if real is None else np.log(real[:, 1:, 1:])
        logs = self._link("flexing", self._with_yield(book_yield[:, :, 0]), weights, logs)
        both = np.concatenate([book_yield, np.exp(np.clip(logs, *_LOG_FLEXING))], axis=2)
        return np.concatenate([np.broadcast_to([0, 1], both[:, :1].shape), both], axis=1)

    def results(
        self, link: str, accounts: np.ndarray, real: np.ndarray | None = None
    ) -> np.ndarray:
        """[scenario, result], in euros.

        The link gives the discretionary benefits, and all that the present value holds beyond the
        deterministic flows. The two differ by what dynamic surrenders do to guaranteed benefits.
        """
        accounts = accounts[:, 1:].astype(np.float32)
        logs = np.log(accounts[:, :, 1])
        flexing = self._squashed("flexing", sequences.flexing_inputs(logs))
        inputs = torch.cat([self._with_yield(accounts[:, :, 0]), flexing], dim=2)
        amounts = sequences.value_amounts(self.conditions, logs)
        known = np.outer(guarantees(self.conditions), [0, 1])
        targets = None if real is None else ((real - known) / self._size)[:, None]
        return known + self._size * self._link(link, inputs, amounts, targets)[:, 0]
