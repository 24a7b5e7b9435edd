"""One link of the chain, as a variational autoencoder, a Wasserstein GAN or a plain regression.

The three share the generator, a GRU that reads the conditions and a latent vector. They differ
in how it is trained.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
import torch
from torch import Tensor, nn

from eurofund.proxies import recurrent

Shape = Literal["yearly", "cumulative", "total"]

_STRIDE, BATCH, _EMBEDDING = 5, 128, 32
_HELPER_WIDTH = 24  # of the encoder and of the critic
LOSS_POINTS = 40


class Design(NamedTuple):
    """The hyper-parameters of a link."""

    family: str
    width: int
    rate: float
    latent: int = 0
    dropout: float = 0.0
    noise: float = 0.0  # the autoencoder's: the error left unexplained, in standard deviations
    penalty: float = 0.0  # the GAN's, on the critic's gradient
    anchor: float = 0.0  # the GAN's: the weight of the error beside the critic's verdict
    critics: int = 1  # the GAN's: steps of the critic for each of the generator


class Examples(NamedTuple):
    inputs: Tensor  # [scenario, year, input]
    amounts: Tensor  # [scenario, year, amount]: what a total is made of; otherwise weights
    targets: Tensor  # [scenario, year or 1, output]


class Generator(nn.Module):
    """A `total` is a sum of yearly rates on the amounts. A path is weighted by the first one."""

    def __init__(self, design: Design, shape: Shape, sizes: tuple[int, int, int]) -> None:
        super().__init__()
        inputs, amounts, self.outputs = sizes
        self.shape = shape
        self.latent = 0 if design.family == "regression" else design.latent
        yearly = self.outputs * (amounts if shape == "total" else 1)
        self.embed = nn.Linear(inputs, _EMBEDDING)
        self.noise = nn.Parameter(0.05 * torch.randn(self.latent, _EMBEDDING))
        self.memory = recurrent.Recurrent(
            _EMBEDDING, _EMBEDDING // 2, design.width, _STRIDE, design.dropout
        )
        self.mix = nn.Linear(_EMBEDDING + _EMBEDDING // 2, _EMBEDDING)
        self.head = nn.Linear(_EMBEDDING, yearly)
        nn.init.zeros_(self.head.weight)
        nn.init.zeros_(self.head.bias)

    def forward(self, inputs: Tensor, amounts: Tensor, latent: Tensor | None = None) -> Tensor:
        latent = torch.randn(len(inputs), self.latent) if latent is None else latent
        seen = nn.functional.silu(self.embed(inputs) + (latent @ self.noise)[:, None])
        mixed = nn.functional.silu(self.mix(torch.cat([seen, self.memory(seen)], dim=2)))
        yearly = self.head(mixed)
        if self.shape == "total":
            rates = yearly.unflatten(2, (self.outputs, -1))
            return (rates * amounts[:, :, None]).sum(dim=(1, 3))[:, None]
        return 0.2 * yearly.cumsum(dim=1) if self.shape == "cumulative" else yearly

    def weighted(self, values: Tensor, amounts: Tensor) -> Tensor:
        return values if self.shape == "total" else values * amounts[:, :, :1]


class _Reader(nn.Module):
    """Convolves the conditions, step by step, together with an outcome."""

    def __init__(self, examples: Examples) -> None:
        super().__init__()
        self.years = examples.inputs.shape[1]
        self.of_inputs = nn.Linear(_STRIDE * examples.inputs.shape[2], _HELPER_WIDTH)
        self.of_outcome = nn.Linear(_STRIDE * examples.targets.shape[2], _HELPER_WIDTH)

    def conditions(self, inputs: Tensor) -> Tensor:
        return self.of_inputs(recurrent.in_steps(inputs, _STRIDE))

    def forward(self, conditions: Tensor, outcome: Tensor) -> Tensor:
        yearly = recurrent.in_steps(outcome.expand(-1, self.years, -1), _STRIDE)
        return nn.functional.leaky_relu(conditions + self.of_outcome(yearly), 0.2)


class _Encoder(nn.Module):
    def __init__(self, examples: Examples, latent: int) -> None:
        super().__init__()
        self.reader = _Reader(examples)
        self.gru = nn.GRU(_HELPER_WIDTH, _HELPER_WIDTH, batch_first=True)
        self.head = nn.Linear(_HELPER_WIDTH, 2 * latent)

    def forward(self, inputs: Tensor, outcome: Tensor) -> tuple[Tensor, ...]:
        """The mean and the log variance of the latent vector."""
        _, last = self.gru(self.reader(self.reader.conditions(inputs), outcome))
        return self.head(last[0]).chunk(2, dim=1)


class Critic(nn.Module):
    def __init__(self, examples: Examples) -> None:
        super().__init__()
        self.reader = _Reader(examples)
        self.convolution = nn.Linear(2 * _HELPER_WIDTH, _HELPER_WIDTH)  # over pairs of steps
        self.verdict = nn.Sequential(
            nn.Linear(_HELPER_WIDTH, _HELPER_WIDTH), nn.LeakyReLU(0.2), nn.Linear(_HELPER_WIDTH, 1)
        )

    def forward(self, conditions: Tensor, outcome: Tensor) -> Tensor:
        pairs = recurrent.in_steps(self.reader(conditions, outcome), 2)
        return self.verdict(nn.functional.leaky_relu(self.convolution(pairs), 0.2).mean(dim=1))


def gradient_penalty(critic: Callable[[Tensor], Tensor], real: Tensor, fake: Tensor) -> Tensor:
    """Between real and fake, the norm of the critic's slope should not pass 1.

    The penalty is one-sided. For an outcome of one number, the two-sided one would keep the slope
    from changing sign, and the critic would push the same way for ever.
    """
    between = torch.lerp(fake, real, torch.rand(len(real), 1, 1)).requires_grad_()
    (slope,) = torch.autograd.grad(critic(between).sum(), between, create_graph=True)
    return ((slope.square().sum(dim=(1, 2)) + 1e-12).sqrt() - 1).relu().square().mean()


def _misfit(made: Tensor, real: Tensor) -> Tensor:
    """Half the squared error, but in proportion to a large one."""
    return nn.functional.huber_loss(made, real)


Step = Callable[[Examples], dict[str, float]]


def _regression(generator: Generator, design: Design, examples: Examples, steps: int) -> Step:
    descent = recurrent.Descent(generator.parameters(), design.rate, steps)

    def step(batch: Examples) -> dict[str, float]:
        made = generator.weighted(generator(batch.inputs, batch.amounts), batch.amounts)
        return {"error": descent.step(_misfit(made, batch.targets))}

    return step


def _autoencoder(generator: Generator, design: Design, examples: Examples, steps: int) -> Step:
    encoder = _Encoder(examples, design.latent)
    descent = recurrent.Descent(
        [*generator.parameters(), *encoder.parameters()], design.rate, steps
    )

    def step(batch: Examples) -> dict[str, float]:
        mean, log_variance = encoder(batch.inputs, batch.targets)
        latent = mean + (log_variance / 2).exp() * torch.randn_like(mean)
        made = generator.weighted(generator(batch.inputs, batch.amounts, latent), batch.amounts)
        divergence = (mean.square() + log_variance.exp() - log_variance - 1).sum(dim=1).mean() / 2
        error = _misfit(made, batch.targets)
        descent.step(error + design.noise**2 * divergence)  # the evidence bound, rescaled
        return {"error": float(error.detach()), "divergence": float(divergence.detach())}

    return step


def _adversarial(generator: Generator, design: Design, examples: Examples, steps: int) -> Step:
    """The critic minimises D(fake) - D(real) + penalty, a few times on each batch."""
    critic, per_number = Critic(examples), examples.targets[0].numel() ** -0.5
    judging = recurrent.Descent(critic.parameters(), design.rate, design.critics * steps, 0.5)
    momentum = 0.9 if design.anchor else 0.5  # with the critic alone to follow, more would circle
    making = recurrent.Descent(generator.parameters(), design.rate, steps, momentum)

    def judge(inputs: Tensor, real: Tensor, fake: Tensor) -> float:
        conditions = critic.reader.conditions(inputs)
        gap = (critic(conditions, fake) - critic(conditions, real)).mean()
        slope = gradient_penalty(lambda outcome: critic(conditions, outcome), real, fake)
        return judging.step(gap + design.penalty * slope)

    def step(batch: Examples) -> dict[str, float]:
        made = generator.weighted(generator(batch.inputs, batch.amounts), batch.amounts)
        for _ in range(design.critics):
            judged = judge(batch.inputs, batch.targets, made.detach())
        conditions = critic.reader.conditions(batch.inputs).detach()
        verdict, error = -critic(conditions, made).mean(), _misfit(made, batch.targets)
        making.step((per_number * verdict + design.anchor * error) / (1 + design.anchor))
        return {
            "error": float(error.detach()),
            "critic": judged,
            "generator": float(verdict.detach()),
        }

    return step


FAMILIES = {"cvae": _autoencoder, "wgan": _adversarial, "regression": _regression}


def train(
    generator: Generator, design: Design, examples: Examples, steps: int
) -> dict[str, np.ndarray]:
    """Gives each loss, averaged over up to `LOSS_POINTS` stretches of the training."""
    examples = examples._replace(targets=generator.weighted(examples.targets, examples.amounts))
    step = FAMILIES[design.family](generator.train(), design, examples, steps)
    losses = []
    for _ in range(steps):
        rows = torch.randint(len(examples.inputs), (BATCH,))
        losses.append(step(Examples(*(each[rows] for each in examples))))
    generator.eval()
    stretches = np.array_split(np.arange(steps), min(LOSS_POINTS, steps))
    series = {name: np.array([each[name] for each in losses]) for name in losses[0]}
    return {
        k: np.array([values[rows].mean() for rows in stretches]) for k, values in series.items()
    }
