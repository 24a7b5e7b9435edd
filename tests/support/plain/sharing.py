"""Statutory profit sharing."""

import math


def financial_share(product):
    return 0.85 if product.clause == "legal" else product.profit_share


def _owed(product, flows, book_yield):
    """Under the product's clause, guaranteed interest included."""
    owed = financial_share(product) * book_yield * flows["exposure"]
    if product.clause in ("legal", "financial_and_technical"):
        share = 0.9 if product.clause == "legal" else product.technical_share
        owed += min(flows["balance"], share * flows["balance"])
    return owed


def _target(product, flows, owed, last_rate, market_rate, rule):
    if not math.isnan(product.target_rate):
        return product.target_rate
    if product.clause == "legal":
        return (owed / flows["exposure"] if flows["exposure"] else 0.0) - product.reserve_loading
    market_rate += product.target_spread
    last_rate = market_rate if math.isnan(last_rate) else last_rate
    return max(rule.market_weight * market_rate + (1 - rule.market_weight) * last_rate, rule.floor)


class Sharing:
    """One year's. `gaps` is what each product's target still costs."""

    def __init__(self, fund, year, flows, market_rate):
        self.fund, self.flows, self.rules = fund, flows, fund.settings.profit_sharing
        self.targets, self.entitled, self.shortfall = {}, {}, 0.0
        for name, product in fund.products.items():
            owed, rule = _owed(product, flows[name], fund.book_yield), fund.settings.target_rate
            last = fund.last_rates[name]
            self.targets[name] = _target(product, flows[name], owed, last, market_rate, rule)
            beyond = owed - flows[name]["interest"]
            self.entitled[name] = max(beyond, 0) * (product.clause != "discretionary")
            self.shortfall += max(-beyond, 0)
        self.costs = dict.fromkeys(fund.products, 0.0)
        for policy in fund.policies():
            self.costs[policy.product.product] += self._wanted(policy, year) * policy.base
        self.gaps, self.base = dict(self.costs), sum(each.base for each in fund.policies())
        self.used = dict.fromkeys(
            ("contractual", "expiring_reserve", "reserve", "gains", "margin"), 0
        )

    def _total(self, name):
        return sum(flows[name] for flows in self.flows.values())

    def _wanted(self, policy, year):
        return max(self.targets[policy.product.product] - policy.floor(year), 0)

    def _serve(self, available):
        """Every product's gap, in proportion."""
        gap = sum(self.gaps.values())
        used = min(max(available, 0), gap)
        self.gaps = {k: each * (1 - used / gap) if gap else 0 for k, each in self.gaps.items()}
        return used

    def contractual(self):
        used = {name: min(gap, self.entitled[name]) for name, gap in self.gaps.items()}
        self.gaps = {name: gap - used[name] for name, gap in self.gaps.items()}
        return sum(used.values())

    def expiring_reserve(self):
        return self._serve(self.fund.vintages[0])

    def reserve(self):
        rest = sum(self.fund.vintages[1:])
        above_floor = rest - self.rules.reserve_floor * self.base
        return self._serve(min(self.rules.reserve_limit * rest, above_floor))

    def gains(self):
        fund = self.fund
        shared = fund.mean_share(self.flows) * fund.policyholders_share
        available = shared * (fund.equity.gain() + fund.buildings.gain())
        wanted = sum(self.gaps.values()) + self.shortfall
        share = min(wanted / available, self.rules.gains_limit) if available else 0
        gain = fund.equity.realise(share) + fund.buildings.realise(share)
        fund.income += gain
        return self._serve(shared * gain - self.shortfall)

    def margin(self):
        margin = self.fund.income * self.fund.policyholders_share + self._total("balance")
        margin -= self._total("interest") + sum(self.entitled.values()) + self.used["gains"]
        return self._serve(self.rules.margin_limit * margin)

    def settle(self):
        """Returns the year's charge to the insurer, and what must be paid in cash."""
        fund, used = self.fund, self.used
        for lever in self.rules.levers:
            used[lever] = getattr(self, lever)()
        balance = self._total("balance")
        account = 0.85 * fund.income * fund.policyholders_share + min(balance, 0.9 * balance)
        account -= fund.debit
        fund.debit = max(-account, 0)
        minimum = max(account - self._total("interest"), 0) * self.rules.legal_minimum
        granted = sum(self.entitled.values()) + used["gains"] + used["margin"]
        credited = used["contractual"] + used["gains"] + used["margin"]
        credited += self._serve(minimum - granted)
        allotted = max(granted, minimum)

        expiring, *vintages = [*fund.vintages, allotted - credited]
        excess = max(sum(vintages) - used["reserve"] - self.rules.reserve_cap * self.base, 0)
        drawn = used["reserve"] + excess
        for age, amount in enumerate(vintages):
            vintages[age], drawn = max(amount - drawn, 0), max(drawn - amount, 0)
        fund.vintages = vintages
        above_target = expiring - used["expiring_reserve"] + excess
        self.extra_rate = min(above_target / self.base, 0.25) if self.base else 0
        return allotted, above_target - self.extra_rate * self.base

    def bonus(self, policy, year):
        name = policy.product.product
        reached = 1 - self.gaps[name] / self.costs[name] if self.costs[name] else 0
        return self._wanted(policy, year) * reached + self.extra_rate
