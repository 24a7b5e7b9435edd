"""Monte Carlo means, with intervals that allow for dependence within a batch of scenarios."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

FOLDS = 16
SCENARIOS_PER_CONTROL = 20  # with fewer, fitting the controls adds more noise than it removes


def standard_error(values: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Of the mean over scenarios (axis 0). One batch alone, such as a central scenario, gives 0."""
    labels, index = np.unique(batch, return_inverse=True)
    sums = np.zeros((len(labels), *values.shape[1:]))
    np.add.at(sums, index, values - values.mean(axis=0))
    return np.sqrt((sums**2).sum(axis=0) * len(labels) / max(len(labels) - 1, 1)) / len(values)


def half_width(values: np.ndarray, batch: np.ndarray) -> np.ndarray:
    """Of the 95% interval for the mean."""
    return stdtrit(max(len(np.unique(batch)) - 1, 1), 0.975) * standard_error(values, batch)


@dataclass(frozen=True)
class Estimator:
    """Means over scenarios, corrected by control variates of mean zero.

    Each fold of batches is corrected with slopes fitted on the other folds, so the mean has no
    bias. The correction is linear: corrected parts add up to the corrected whole.
    """

    batch: np.ndarray
    controls: np.ndarray | None = None  # [scenario, control]

    def corrected(self, values: np.ndarray) -> np.ndarray:
        """`values` by scenario (axis 0), less the part that the controls explain."""
        if self.controls is None:
            return values
        scale = self.controls.std(axis=0)
        varying = scale > 1e-9 * max(np.abs(values).max(), scale.max(), 1e-300)
        controls = self.controls[:, varying] / scale[varying]
        fold = np.unique(self.batch, return_inverse=True)[1] % FOLDS
        if not fold.any() or not 0 < controls.shape[1] <= len(values) / SCENARIOS_PER_CONTROL:
            return values
        flat = values.reshape(len(values), -1)
        count, members = controls.shape[1], [fold == each for each in range(fold.max() + 1)]
        both = np.column_stack([np.ones(len(flat)), controls - controls.mean(axis=0), flat])
        both[:, 1 + count :] -= flat.mean(axis=0)
        within = np.array([part[:, : 1 + count].T @ part for part in (both[m] for m in members)])
        others = within.sum(axis=0) - within  # [fold, 1 + control, column]: sums of products
        centred = others[:, 1:, 1:] - others[:, 1:, :1] * others[:, :1, 1:] / others[:, :1, :1]
        slopes = np.linalg.pinv(centred[..., :count], 1e-10, True) @ centred[..., count:]
        result = flat.copy()
        for held_out, its_slopes in zip(members, slopes, strict=True):
            result[held_out] -= controls[held_out] @ its_slopes
        return result.reshape(values.shape)

    def mean(self, values: np.ndarray) -> np.ndarray:
        return self.corrected(values).mean(axis=0)

    def half_width(self, values: np.ndarray) -> np.ndarray:
        """Of the 95% interval for `mean`.

        One extreme path moves the slopes of every other fold, which the spread of a few batches
        does not show. The jackknife does, so with few batches the wider of the two is taken.
        """
        width, labels = half_width(self.corrected(values), self.batch), np.unique(self.batch)
        if self.controls is None or not 2 < len(labels) <= FOLDS:
            return width
        kept = [self.batch != label for label in labels]
        if min(map(np.sum, kept)) < SCENARIOS_PER_CONTROL * self.controls.shape[1]:
            return width
        means = [Estimator(self.batch[k], self.controls[k]).mean(values[k]) for k in kept]
        error = np.sqrt(len(labels) - 1) * np.std(means, axis=0)
        return np.maximum(width, stdtrit(len(labels) - 1, 0.975) * error)
