"""The losses that the standard formula puts on issuers: spread, concentration and default."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from eurofund.alm.layout.bonds import still_due, yield_of
from eurofund.market.curve import Curve
from eurofund.parameters.solvency import Conventions
from eurofund.portfolio.assets import BONDS, CASH, PROPERTY, Assets
from eurofund.solvency import law


def credit_steps(ratings: list[str], conventions: Conventions) -> np.ndarray:
    known: dict = conventions.credit_steps
    return np.array([known.get(rating, law.UNRATED) for rating in ratings], dtype=int)


def _steps(assets: Assets, conventions: Conventions) -> np.ndarray:
    return credit_steps(assets.column("rating").tolist(), conventions)


def _exempt(assets: Assets, conventions: Conventions) -> np.ndarray:
    """Art. 180(2) and 187(3)."""
    own_currency = np.isin(assets.column("currency"), conventions.exempt_currencies)
    return (assets.column("class") == "government_bond") & own_currency


def _covered(assets: Assets, steps: np.ndarray) -> np.ndarray:
    return (assets.column("class") == "covered_bond") & (steps < len(law.COVERED_SLOPES))


def modified_durations(assets: Assets, curve: Curve, breakeven: Curve) -> np.ndarray:
    """At each bond's own yield. A floater is taken to pay the forward rates (Art. 176(2))."""
    years = np.arange(assets.flows.shape[1])
    inflation = np.where(assets.indexed[:, None], 1 / breakeven.discount(years), 1.0)
    flows, prices = assets.flows * inflation + assets.floating, curve.discount(years)
    flows[:, 1:] += still_due(assets.floating)[:, :-1] * (prices[:-1] / prices[1:] - 1)
    rates = yield_of(flows, assets.market_value)
    values = flows * np.exp(np.clip(-rates[:, None] * years, -600, 600))
    return values @ years / np.maximum(values.sum(axis=1), 1e-300) * np.exp(-rates)


def spread_fall(steps: ArrayLike, durations: ArrayLike, covered: ArrayLike = False) -> np.ndarray:
    """The share of its value that a bond loses (Art. 176 and 180(1))."""
    step, duration = np.asarray(steps), np.maximum(durations, 1.0)
    band = np.minimum(np.ceil(duration / 5).astype(int) - 1, len(law.SPREAD_STARTS) - 1)
    plain = law.SPREAD_STARTS[band, step] + law.SPREAD_SLOPES[band, step] * (duration - 5 * band)
    early = np.minimum(duration, 5)
    secured = law.COVERED_SLOPES.take(step, mode="clip") * early
    secured += law.COVERED_LATER_SLOPE * (duration - early)
    return np.minimum(np.where(covered, secured, plain), 1.0)


def spread_falls(
    assets: Assets, curve: Curve, breakeven: Curve, conventions: Conventions
) -> np.ndarray:
    """By holding."""
    steps, durations = _steps(assets, conventions), modified_durations(assets, curve, breakeven)
    exposed = (assets.engine_class == BONDS) & ~_exempt(assets, conventions)
    return spread_fall(steps, durations, _covered(assets, steps)) * exposed


def concentration_falls(assets: Assets, conventions: Conventions) -> np.ndarray:
    """By holding: shares of value whose losses add up to the charge of Art. 182 to 187.

    The charge is shared between issuers in proportion to their own charges.
    """
    steps, values = _steps(assets, conventions), assets.market_value * (assets.engine_class != CASH)
    exposed = values * ~_exempt(assets, conventions)
    kind = np.where(assets.engine_class == PROPERTY, 2, _covered(assets, steps))
    names, name = np.unique(
        3 * pd.factorize(assets.column("issuer"))[0] + kind, return_inverse=True
    )
    exposures = np.maximum(np.bincount(name, exposed), 1e-300)
    steps = np.where(steps == law.UNRATED, law.UNRATED_CONCENTRATION_STEP, steps)
    step = np.ceil(np.bincount(name, exposed * steps) / exposures - 1e-9).astype(int)
    terms = np.column_stack([law.CONCENTRATION_THRESHOLDS[step], law.CONCENTRATION_FACTORS[step]])
    terms[names % 3 == 1] = law.COVERED_CONCENTRATION
    terms[names % 3 == 2] = law.BUILDING_CONCENTRATION
    charges = terms[:, 1] * np.maximum(exposures - terms[:, 0] * values.sum(), 0)
    diversified = np.linalg.norm(charges) / max(charges.sum(), 1e-300)
    return (diversified * charges / exposures)[name] * (exposed > 0)


def default_falls(assets: Assets, conventions: Conventions) -> np.ndarray:
    """By holding: cash at bank loses the type 1 charge of Art. 199 to 201, in equal shares."""
    deposits = np.maximum(assets.market_value, 0) * (assets.engine_class == CASH)
    held = deposits > 0
    if not held.any():
        return deposits
    bank = pd.factorize(assets.column("issuer")[held])[0]
    losses = np.bincount(bank, deposits[held])
    odds = law.DEFAULT_PROBABILITIES[_steps(assets, conventions)[held]]
    odds = np.bincount(bank, deposits[held] * odds) / losses
    classes, of_bank = np.unique(odds.round(12), return_inverse=True)
    spread = classes * (1 - classes) * np.bincount(of_bank, losses)
    pairs = np.outer(spread, spread) / (
        1.25 * np.add.outer(classes, classes) - np.outer(classes, classes)
    )
    between = pairs.sum() - (0 if conventions.same_class_defaults else np.trace(pairs))
    within = 1.5 * odds * (1 - odds) / (2.5 - odds) @ losses**2
    deviation = np.sqrt(between + within) / losses.sum()
    return held * (3 * deviation if deviation <= 0.07 else 5 * deviation if deviation <= 0.2 else 1)
