"""The year, under statutory accounting."""

import math
from collections import Counter

from support.plain.investments import ParBond, opening_assets, price
from support.plain.policies import opening_policies
from support.plain.sharing import Sharing, financial_share


class PlainFund:
    """`fund` gives only the assets, the balance sheet and the rules; `tables` the liabilities."""

    def __init__(self, tables, date, fund, path):
        self.path, self.settings, self.allocation = path, fund.settings, fund.allocation
        self.products = {row.product: row for row in tables["products"].itertuples()}
        self.last_rates = {name: row.last_credited_rate for name, row in self.products.items()}
        self.savers, self.annuities = opening_policies(tables, self.products, date, fund.boundary)
        self.bonds, self.equity, self.buildings, self.cash = opening_assets(fund.assets, path)
        sheet = fund.balance_sheet
        self.vintages, self.debit = list(sheet.profit_sharing_reserve), sheet.profit_sharing_debit
        self.capitalisation, self.tax_loss = sheet.capitalisation_reserve, sheet.tax_loss
        self.depreciation = sheet.depreciation_provision
        self.liquidity = sheet.liquidity_risk_provision
        # A valuation pays out each result, so these never change.
        self.own_funds = self._book_assets(0) - self._reserves(0) - self.capitalisation
        self.best_estimate, self.values = Counter(), Counter()  # by product; by part

    def policies(self):
        return self.savers + self.annuities

    def mean_share(self, flows):
        return sum(financial_share(p) * self.weights[k] for k, p in self.products.items())

    def _reserves(self, t):
        return sum(each.reserve(t) for each in self.policies()) + sum(self.vintages)

    def _book_assets(self, t):
        held = sum(bond.book(t) for bond in self.bonds) + self.equity.book() + self.buildings.book()
        return held + self.cash - self.depreciation - self.liquidity

    def _market_assets(self, t):
        bonds = sum(bond.market(t) for bond in self.bonds)
        return bonds + self.equity.market() + self.buildings.market() + self.cash

    def _market_rate(self, t):
        rule = self.settings.market_rate
        rate = price(self.path, t, rule.maturity) ** (-1 / rule.maturity) - 1
        return rule.share * rate + rule.spread

    def _unit_growth(self, t, cash_rate):
        mix, path = self.settings.unit_linked, self.path
        bonds = price(path, t, mix.bond_duration - 1) / price(path, t - 1, mix.bond_duration)
        returns = (
            (mix.equity, path.equity[0, t] / path.equity[0, t - 1]),
            (mix.property, path.property[0, t] / path.property[0, t - 1]),
            (mix.bonds, bonds),
        )
        return 1 + cash_rate + sum(share * (growth - 1 - cash_rate) for share, growth in returns)

    def _earn(self, t, cash_rate):
        paid = sum(bond.pays(t, cash_rate) for bond in self.bonds) + self.cash * cash_rate
        dividends = 1.0 if self.path.dividend is None else self.path.dividend[0, t]
        paid += self.equity.earn(t, dividends) + self.buildings.earn(t)
        self.income = paid + sum(bond.book(t) - bond.book(t - 1) for bond in self.bonds)
        self.cash += paid

    def _run_policies(self, year, cash_rate):
        flows = {name: Counter() for name in self.products}
        market = (self._market_rate(year), self.settings.surrender_law)
        growth = self._unit_growth(year + 1, cash_rate)
        for saver in self.savers:
            saver.pay_in_and_switch(year, flows[saver.product.product])
            saver.leave(year, flows[saver.product.product], *market, growth)
        for annuity in self.annuities:
            annuity.leave(year, flows[annuity.product.product])
        prices = math.sqrt(self.path.inflation[0, year] * self.path.inflation[0, year + 1])
        for name, terms in self.products.items():
            f = flows[name]
            reserves = f["exposure"] + f["unit_exposure"]
            running = prices * (
                terms.cost_per_policy * f["policies"] + terms.cost_per_act * f["exits"]
            )
            running += (terms.cost_on_reserve + terms.commission_rate) * reserves
            f["expenses"] = running + terms.premium_commission * f["premiums"]
            f["balance"] = f["loadings"] - terms.premium_commission * f["euro_premiums"]
            f["balance"] -= running * (f["exposure"] / reserves if reserves else 1)
            received, paid = f["premiums"] - f["units_bought"], f["euro_benefits"] + f["expenses"]
            interest = received * cash_rate - paid * (math.sqrt(1 + cash_rate) - 1)
            self.cash += received - paid + interest + f["unit_charges"]
            self.income += interest
        return flows

    def _rebalance(self, t, maturing):
        """Returns the bonds' gain that goes to the capitalisation reserve."""
        total, weights = self._market_assets(t), self.allocation[min(t, len(self.allocation)) - 1]
        in_bonds, in_equity, in_property, _ = max(total - maturing, 0) * weights
        self.cash = total - in_bonds - in_equity - in_property
        self.income += self.equity.trade_to(in_equity) + self.buildings.trade_to(in_property)
        held, gain = sum(bond.market(t) for bond in self.bonds), 0.0
        if in_bonds >= held:
            term = self.settings.reinvestment_maturity
            self.bonds.append(ParBond(in_bonds - held, self.path, t, term))
        else:
            gain = (1 - in_bonds / held) * (held - sum(bond.book(t) for bond in self.bonds))
            for bond in self.bonds:
                bond.kept *= in_bonds / held
        after_tax = 1 - self.settings.tax_rate
        reserved = max(gain, -self.capitalisation / after_tax)
        self.capitalisation += reserved * after_tax
        self.income += gain - reserved
        share = self.settings.realised_gains
        self.income += self.equity.realise(share) + self.buildings.realise(share)
        return reserved

    def _provide(self):
        rules, classes = self.settings.provisions, (self.equity, self.buildings)
        depreciation = sum(each.depreciation(rules.depreciation_threshold) for each in classes)
        depreciation *= rules.depreciation
        loss = max(sum(each.book() - each.market() for each in classes) - depreciation, 0)
        liquidity = min(loss, self.liquidity + loss / 3) * rules.liquidity_risk
        self.income -= depreciation + liquidity - self.depreciation - self.liquidity
        self.depreciation, self.liquidity = depreciation, liquidity

    def _share_of_funds(self, technical):
        return technical / (technical + max(self.own_funds + self.capitalisation, 0))

    def _charge_on_investments(self, t, flows):
        exposure = sum(f["exposure"] for f in flows.values())
        self.weights = {name: f["exposure"] / exposure for name, f in flows.items()}
        cost = self.settings.investment_cost * max(self._market_assets(t), 0)
        self.income -= cost
        technical = exposure + sum(self.vintages)
        self.policyholders_share = self._share_of_funds(technical)
        self.book_yield = self.income * self.policyholders_share / technical
        for name, f in flows.items():
            turnover = f["premiums"] + max(self.book_yield, 0) * f["exposure"]
            f["c3s"] = self.products[name].c3s_rate * turnover
            f["paid_at_end"] += cost * self.weights[name] + f["c3s"]

    def _share_and_credit(self, year, flows):
        """Returns what profit sharing costs the insurer."""
        ends = range(max(year + 2 - self.settings.target_rate.years, 0), year + 2)
        sharing = Sharing(self, year, flows, sum(map(self._market_rate, ends)) / len(ends))
        allotted, in_cash = sharing.settle()
        credited, bases = Counter(), Counter()
        for policy in self.policies():
            name, bonus = policy.product.product, sharing.bonus(policy, year)
            credited[name] += (policy.floor(year) + bonus) * policy.base
            bases[name] += policy.base
            policy.credit(year, bonus, self.settings.social_levy, flows[name])
        self.last_rates |= {name: credited[name] / base for name, base in bases.items() if base}
        for saver in [each for each in self.savers if each.maturity == year + 1]:
            self.savers.remove(saver)
            self.annuities += saver.mature(year, flows[saver.product.product])
        for name, f in flows.items():
            f["paid_at_end"] += in_cash * self.weights[name]
            f["above_at_end"] += in_cash * self.weights[name]
            self.cash += f["units_converted"] - f["paid_at_end"]
        return allotted

    def _tax_and_pay_out(self, t, flows, allotted, reserved):
        result = self.income - allotted
        for f in flows.values():
            result += f["loadings"] + f["late_loadings"] + f["unit_loadings"] + f["unit_charges"]
            result -= f["expenses"] + f["c3s"] + f["interest"]
        taxable = result + reserved - self.tax_loss
        tax, self.tax_loss = self.settings.tax_rate * max(taxable, 0), max(-taxable, 0)
        dividend = result + self.settings.tax_rate * reserved - tax
        self.cash -= tax + dividend
        self.values["tax"] += self.path.deflator[0, t] * tax
        self.values["shareholders"] += self.path.deflator[0, t] * dividend

    def _liquidate(self, t, flows):
        assets, reserves = self._market_assets(t), self._reserves(t)
        gains = assets - self._book_assets(t)
        theirs = max(gains, 0) * self.mean_share(flows) * self._share_of_funds(reserves)
        tax = self.settings.tax_rate * max(gains - theirs - self.tax_loss, 0)
        self.values["tax"] += self.path.deflator[0, t] * tax
        self.values["shareholders"] += self.path.deflator[0, t] * (assets - reserves - theirs - tax)
        for policy in self.policies():
            f = flows[policy.product.product]
            f["paid_at_end"] += policy.reserve(t) + getattr(policy, "units", 0)
            f["above_at_end"] += policy.above_guarantee(t)
        for name, f in flows.items():
            f["paid_at_end"] += (theirs + sum(self.vintages)) * self.weights[name]
            f["above_at_end"] += (theirs + sum(self.vintages)) * self.weights[name]

    def _discount(self, year, flows, cash_rate):
        start, end = self.path.deflator[0, year : year + 2]
        middle = end * math.sqrt(1 + cash_rate)
        for name, f in flows.items():
            self.best_estimate[name] += middle * (f["euro_benefits"] + f["expenses"])
            self.best_estimate[name] += end * (f["paid_at_end"] + f["unit_benefits"])
            self.best_estimate[name] -= start * f["premiums"]
            self.values["discretionary"] += start * f["above_at_start"] + end * f["above_at_end"]
            self.values["discretionary"] += middle * f["above_at_mid_year"]

    def project(self):
        for year in range(self.path.horizon()):
            t, cash_rate = year + 1, 1 / price(self.path, year, 1) - 1
            self._earn(t, cash_rate)
            flows = self._run_policies(year, cash_rate)
            reserved = self._rebalance(t, sum(f["maturing"] for f in flows.values()))
            self._provide()
            self._charge_on_investments(t, flows)
            allotted = self._share_and_credit(year, flows)
            self._tax_and_pay_out(t, flows, allotted, reserved)
            if t == self.path.horizon():
                self._liquidate(t, flows)
            self._discount(year, flows, cash_rate)
        return self
