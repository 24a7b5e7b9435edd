"""Ebrotie's measures of a generated distribution against the real one (section 3.2.4)."""

import numpy as np

_GRID = 200


def relative(value: float, reference: float) -> float:
    """Zero where there is nothing to compare with, as in a fund with no profit sharing."""
    return float(value / reference - 1) if reference else 0.0


def grid_for(real: np.ndarray) -> np.ndarray:
    low, high = np.quantile(real, [0.001, 0.999])
    margin = 0.15 * (high - low) or 1.0
    return np.linspace(low - margin, high + margin, _GRID)


def density(values: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """With a Gaussian kernel whose width, by Scott's rule, depends on the grid alone, so that two
    samples of one size are smoothed alike."""
    width = (grid[-1] - grid[0]) / 8 * len(values) ** -0.2
    kernel = np.exp(-0.5 * ((grid[:, None] - values) / width) ** 2)
    return kernel.mean(axis=1) / (width * np.sqrt(2 * np.pi))


def _statistics(values: np.ndarray) -> dict[str, float]:
    first, third = np.quantile(values, [0.25, 0.75])
    return {
        "mean": values.mean(),
        "std": values.std(),
        "q1": first,
        "q3": third,
        "iqr": third - first,
    }


def compared(made: np.ndarray, real: np.ndarray) -> dict[str, float]:
    """Relative errors, the Kolmogorov-Smirnov p-value, and the error by scenario over the mean."""
    from scipy.stats import ks_2samp

    grid, wanted = grid_for(real), _statistics(real)
    densities = density(made, grid), density(real, grid)
    errors = {name: relative(found, wanted[name]) for name, found in _statistics(made).items()}
    return errors | {
        "l2": float(np.linalg.norm(densities[0] - densities[1]) / np.linalg.norm(densities[1])),
        "ks_p_value": float(ks_2samp(made, real, method="asymp").pvalue),
        "rmse": float(np.sqrt(np.mean((made - real) ** 2)) / (abs(real.mean()) or 1.0)),
    }
