"""The policies, one by one. Amounts are expected ones: they shrink as policyholders leave.

Each step adds to `flows`, its product's amounts for the year. `year` counts from 0.
"""

import math

import numpy as np
import pandas as pd

from eurofund.dates import years_from
from eurofund.mortality.life_tables import LifeTables


def dynamic_shift(gap, law):
    a, b, c, d, lowest, highest = law
    return 0.0 if math.isnan(gap) else float(np.interp(gap, [a, b, c, d], [highest, 0, 0, lowest]))


class Annuity:
    def __init__(self, product, rate, death_rates, amount, guaranteed, count):
        self.product, self.rate, self.death_rates = product, rate, death_rates
        self.amount, self.guaranteed, self.count = amount, guaranteed, count
        self.factors = [0.0]
        for q in death_rates[::-1]:  # payments at mid-year, to those alive on average
            later = (1 - q / 2) * math.sqrt(1 + rate) + (1 - q) * self.factors[0]
            self.factors.insert(0, later / (1 + rate))

    def floor(self, year):
        return self.rate

    def reserve(self, t):
        return self.amount * self.factors[t]

    def above_guarantee(self, t):
        return (self.amount - self.guaranteed) * self.factors[t]

    def leave(self, year, flows):
        q, opening = self.death_rates[year], self.reserve(year)
        paid = self.amount * (1 - q / 2)
        flows["above_at_mid_year"] += paid - self.guaranteed * (1 - q / 2)
        flows["policies"] += self.count * (1 - q / 2)
        flows["exits"] += self.count * q
        self.amount, self.guaranteed = self.amount * (1 - q), self.guaranteed * (1 - q)
        self.count *= 1 - q
        self.base = self.reserve(year + 1)
        exposure = (opening + self.base) / 2
        loading = exposure * self.product.reserve_loading
        flows["euro_benefits"] += paid
        flows["interest"] += self.base + paid - opening + loading
        flows["loadings"] += loading
        flows["exposure"] += exposure

    def credit(self, year, bonus, levy, flows):
        self.amount *= 1 + bonus


class Saver:
    def __init__(self, row, share, product, lives, surrenders, years_to, boundary):
        self.product, self.surrenders = product, surrenders
        self.death_rates, self.annuity_death_rates = lives
        self.euro = self.guaranteed = share * row.euro_reserve
        self.units, self.count = share * row.unit_linked_reserve, share * row.count
        self.in_force, self.single_premium = share, row.single_premium
        self.premium = row.annual_premium * (boundary == "ifrs17" or product.committed_premiums)
        self.premium += row.free_premium * (boundary == "ifrs17")
        self.maturity = max(years_to(row.maturity_date), 1)
        self.premium_years = years_to(row.premium_end_date)
        self.guarantee = (row.guaranteed_rate, row.later_guaranteed_rate)
        self.guarantee_years, self.seniority = years_to(row.guarantee_end_date), row.seniority
        self.credited = np.maximum(product.last_credited_rate, self.floor(0))
        pays = row.annual_premium + row.free_premium + row.single_premium > 0
        self.reacts = (
            row.euro_reserve > 0
            or product.switch_to_euro > 0
            or (product.securing_years > 0 and self.maturity < math.inf)
            or (pays and product.premium_euro_share > 0)
        )

    def floor(self, year):
        rate = self.guarantee[int(year >= self.guarantee_years)]
        return rate - self.product.reserve_loading * (self.product.guarantee_basis == "gross")

    def reserve(self, t):
        return self.euro

    def above_guarantee(self, t):
        return self.euro - self.guaranteed

    def pay_in_and_switch(self, year, flows):
        terms = self.product
        premium = self.premium * (1 + terms.premium_growth) ** year * (year < self.premium_years)
        premium = self.in_force * (premium + self.single_premium * (year == 0))
        to_euro, kept = premium * terms.premium_euro_share, 1 - terms.premium_loading
        self.euro += to_euro * kept
        self.guaranteed += to_euro * kept
        self.units += (premium - to_euro) * kept
        left = self.maturity - year
        back = self.units * max(terms.switch_to_euro, (left <= terms.securing_years) / left)
        out, arrives = self.euro * terms.switch_to_unit_linked, 1 - terms.switch_loading
        flows["above_at_start"] += (self.euro - self.guaranteed) * terms.switch_to_unit_linked
        self.guaranteed += back * arrives - self.guaranteed * terms.switch_to_unit_linked
        self.euro += back * arrives - out
        self.units += out * arrives - back
        flows["premiums"] += premium
        flows["euro_premiums"] += to_euro
        flows["units_bought"] += (premium - to_euro) * kept + out * arrives - back
        flows["loadings"] += to_euro * (1 - kept) + out * (1 - arrives)
        flows["unit_loadings"] += (premium - to_euro) * (1 - kept) + back * (1 - arrives)

    def leave(self, year, flows, market_rate, law, unit_growth):
        terms, seniority = self.product, self.seniority + year
        total, partial = self.surrenders[max(at for at in self.surrenders if at <= seniority)]
        total += self.reacts * dynamic_shift(self.credited - market_rate, law)
        alive = 1 - self.death_rates[year]
        policies = alive * (1 - min(max(total, 0), 1))
        stays = policies * (1 - partial)
        penalty = (alive - stays) * terms.surrender_penalty * (seniority < terms.penalty_years)
        exposed, paid = (1 + stays) / 2, 1 - stays - penalty

        half_year = math.sqrt(1 + self.floor(year))
        loading = exposed * self.euro * terms.reserve_loading
        flows["euro_benefits"] += paid * self.euro * half_year
        flows["above_at_mid_year"] += paid * (self.euro - self.guaranteed) * half_year
        flows["loadings"] += loading + penalty * self.euro * half_year
        earned = stays * self.floor(year) + (1 - stays) * (half_year - 1)
        flows["interest"] += earned * self.euro + loading
        flows["exposure"] += exposed * self.euro

        grown, loading = self.units * unit_growth, terms.unit_linked_loading
        benefits, remaining = paid * grown * (1 - loading / 2), stays * grown * (1 - loading)
        flows["unit_benefits"] += benefits
        flows["unit_charges"] += grown - benefits - remaining
        flows["unit_exposure"] += exposed * self.units

        flows["policies"] += self.count * (1 + policies) / 2
        flows["exits"] += self.count * (1 if year + 1 == self.maturity else 1 - policies)
        self.euro, self.guaranteed = self.euro * stays, self.guaranteed * stays
        self.units, self.base = remaining, self.euro
        self.count, self.in_force = self.count * policies, self.in_force * policies
        if year + 1 == self.maturity:
            flows["maturing"] += self.euro * (1 - terms.annuity_share)

    def credit(self, year, bonus, levy, flows):
        floor = self.floor(year)
        self.credited = floor + bonus
        taken = self.euro * levy * max(self.credited, 0)
        taken_at_least = self.guaranteed * levy * max(floor, 0)
        self.euro += self.euro * self.credited - taken
        self.guaranteed += self.guaranteed * floor - taken_at_least
        flows["paid_at_end"] += taken
        flows["above_at_end"] += taken - taken_at_least

    def mature(self, year, flows):
        """The annuity that part of the capital buys, if any."""
        terms = self.product
        share, kept = terms.annuity_share, 1 - terms.annuity_loading
        flows["paid_at_end"] += (1 - share) * self.euro
        flows["above_at_end"] += (1 - share) * (self.euro - self.guaranteed)
        flows["unit_benefits"] += (1 - share) * self.units
        if not share:
            return []
        flows["units_converted"] += share * self.units
        flows["late_loadings"] += share * (self.euro + self.units) * (1 - kept)
        bought = Annuity(
            terms, terms.annuity_rate, self.annuity_death_rates, 0, 0, share * self.count
        )
        per_euro = share * kept / bought.factors[year + 1]
        bought.amount = per_euro * (self.euro + self.units)
        bought.guaranteed = per_euro * (self.guaranteed + self.units)
        return [bought]


def opening_policies(tables, products, date, boundary):
    """Savers and annuitants. A fractional age is shared between the whole ages around it."""
    life_tables = LifeTables(tables["mortality_tables"])
    surrenders = {
        name: {row.seniority: (row.total, row.partial) for row in rows.itertuples()}
        for name, rows in tables["surrender_rates"].groupby("table")
    }

    def years_to(day):
        return math.inf if pd.isna(day) else math.floor(years_from(date, pd.Series([day]))[0] + 0.5)

    def death_rates(table, sex, age):
        return np.nan_to_num(life_tables.death_rates(table, sex, age, date.year), nan=1.0)

    policies = tables["policies"]
    since = {k: -years_from(date, policies[k]) for k in ("birth_date", "issue_date")}
    ages = np.where(np.isnan(since["birth_date"]), policies["age"], since["birth_date"])
    held = np.where(np.isnan(since["issue_date"]), policies["seniority"], since["issue_date"])
    savers, annuities = [], []
    for row in policies.assign(age=ages, seniority=np.floor(held + 1e-9)).itertuples():
        product, younger = products[row.product], math.floor(row.age)
        for age, share in ((younger, younger + 1 - row.age), (younger + 1, row.age - younger)):
            names = (product.mortality_table, product.annuity_table)
            lives = [death_rates(names[0] if pd.isna(n) else n, row.sex, age) for n in names]
            if row.annuity_amount:
                amounts = [share * row.annuity_amount] * 2 + [share * row.count]
                annuities.append(Annuity(product, row.guaranteed_rate, lives[1], *amounts))
            else:
                rates = surrenders[product.surrender_table]
                savers.append(Saver(row, share, product, lives, rates, years_to, boundary))
    return savers, annuities
