"""Flexing (Kouyaté, 2022, section 1.5): project the liabilities once, then scale their flows.

Each segment's lines are run deterministically and added up into one. The kernel then scales
those flows by the worth of a unit, which is the reserve in the scenario over the deterministic
one. What is lost is that dynamic surrenders act on each line's own structural rate.
"""

import dataclasses

import numpy as np

from eurofund.alm.kernel.records import LINE_TERMS, LINE_YEAR, STAKE_YEAR
from eurofund.alm.layout.arrays import distinct, records, spans
from eurofund.alm.layout.liabilities import Layout

_HIGHEST_RATE = 0.99  # flows are divided by what the mean rate leaves in force


def _summed(owners: np.ndarray, values: np.ndarray, count: int) -> np.ndarray:
    """[year, item] to [year, owner]."""
    return np.array([np.bincount(owners, year, count) for year in values], dtype=float)


def _in_force(rates: np.ndarray) -> np.ndarray:
    return np.vstack([np.ones(rates.shape[1]), np.cumprod(1 - rates, axis=0)])


def flexed(layout: Layout) -> Layout:
    terms = layout.terms
    lines, units = terms.lines, terms.stake_years
    segment = layout.lines["segment"][lines["line"]]
    merged, leader = distinct(segment, lines["reacts"])
    owner = np.repeat(np.arange(len(lines)), lines["end_stake"] - lines["first_stake"])
    rates = terms.line_years[:, lines["profile"]]
    in_force = _in_force(rates["surrender_rate"])

    money = terms.pots["counts_policies"][terms.stake_pots] == 0
    weights = (units["stayed"] * money) * in_force[:-1, owner]
    totals = np.maximum(_summed(merged[owner], weights, len(leader)), 1e-300)
    mean_rates = np.zeros(totals.shape, LINE_YEAR)
    for name in ("surrender_rate", "penalty"):
        mean = _summed(merged[owner], weights * rates[name][:, owner], len(leader)) / totals
        mean_rates[name] = np.minimum(mean, _HIGHEST_RATE)
    relative = in_force / _in_force(mean_rates["surrender_rate"])[:, merged]

    stake, one = distinct(merged[owner], terms.stake_pots)
    at_start, at_end = relative[:-1, owner], relative[1:, owner]
    first_stake, end_stake = spans(merged[owner[one]], len(leader))
    segments, entries = terms.segments.copy(), terms.conversions.copy()
    segments["first_line"], segments["end_line"] = spans(segment[leader], len(segments))
    years = np.repeat(np.arange(len(units)), np.diff(terms.first_conversion))
    entries["units"] *= relative[years + 1, entries["line"]]
    entries["line"] = merged[entries["line"]]
    terms = terms._replace(
        segments=segments,
        lines=records(
            LINE_TERMS,
            len(leader),
            reacts=lines["reacts"][leader],
            line=lines["line"][leader],
            profile=np.arange(len(leader)),
            first_stake=first_stake,
            end_stake=end_stake,
            years=len(units),
        ),
        line_years=mean_rates,
        stake_pots=terms.stake_pots[one],
        stake_units=np.bincount(stake, terms.stake_units, len(one)).astype(float),
        stake_years=records(
            STAKE_YEAR,
            (len(units), len(one)),
            died=_summed(stake, units["died"] * at_start, len(one)),
            stayed=_summed(stake, units["stayed"] * at_end, len(one)),
            matured=_summed(stake, units["matured"] * at_end, len(one)),
        ),
        conversions=entries,
    )
    return dataclasses.replace(layout, terms=terms)
