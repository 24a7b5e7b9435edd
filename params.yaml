# The settings of a closing. docs/parameters.md describes each key.
# Rates are decimals, amounts are euros, and times are years.

valuation_date: "2025-12-31"     # in quotes, which DVC needs
seed: 1                          # every random stream derives from it

inputs:                          # CSV, Excel or Parquet; the example's are made up
  curve: data/inputs/curve.csv   # or EIOPA's workbook, as published
  swaptions: data/inputs/swaptions.csv
  equity_options: data/inputs/equity_options.csv
  history: data/inputs/history.csv
  policies: data/inputs/policies.csv
  products: data/inputs/products.csv
  assets: data/inputs/assets.csv
  balance_sheet: data/inputs/balance_sheet.csv
  surrender_rates: data/inputs/surrender_rates.csv
  mortality_tables: data/inputs/mortality_tables.csv
  mortality_history: data/inputs/mortality_history.csv
  scenarios: null                # a ready-made table replaces the generator
  columns: {}                    # your column names, e.g. policies: {DATE_NAI: birth_date}

curve:
  volatility_adjustment: true
  # The rest does not apply to EIOPA's workbook.
  adjustment: 0.0                # where the table has no spot_with_va column
  ultimate_forward_rate: 0.033
  last_liquid_point: 20
  credit_risk_adjustment: 0.001  # taken off swap rates
  alpha: null                    # null: EIOPA's convergence rule

calibration:
  expiries: [1, 2, 3, 5, 7, 10, 15, 20, 25, 30]   # the swaptions fitted, unless quotes have a weight
  tenors: [1, 2, 3, 5, 7, 10, 15, 20, 25, 30]
  property_volatility: null      # null, here and below: estimated from the history
  currency_volatility: 0.09
  inflation: 0.02
  correlations: {rate_equity: null, rate_property: null, equity_property: null}

scenarios:
  count: 2048
  horizon: 50
  longest_rate: 30
  rate_model: g2pp               # hull_white | g2pp
  equity_model: black_scholes
  sampling: sobol                # sobol | antithetic | plain
  on_failed_test: stop           # stop | warn

model_points:
  method: pooled                 # pooled | seriatim

fund:
  accounting: statutory          # statutory | market_value
  # initial; or {bonds: 0.75, equity: 0.12, property: 0.08, cash: 0.05}; or such weights by year
  allocation: initial
  dynamic_surrenders: midpoint   # none | minimum | midpoint | maximum | six numbers
  social_levy: 0.172
  tax_rate: 0.2583
  investment_cost: 0.0007
  reinvestment_maturity: 10
  realised_gains: 0.1            # of unrealised equity and property gains, each year
  market_rate: {maturity: 10, share: 1.0, spread: -0.006}   # what savers could get elsewhere
  target_rate: {market_weight: 0.8, years: 3, floor: 0.0}
  profit_sharing:
    levers: [contractual, expiring_reserve, reserve, gains, margin]
    reserve_limit: 0.5
    gains_limit: 0.5
    margin_limit: 0.25
    reserve_floor: 0.005         # the reserve's corridor, as shares of euro reserves
    reserve_cap: 0.08
    legal_minimum: true
  provisions: {depreciation: true, depreciation_threshold: 0.2, liquidity_risk: true}
  unit_linked: {equity: 0.55, property: 0.08, bonds: 0.30, government_share: 0.4, bond_duration: 5}

valuation:
  mode: full                     # full | flexing | liabilities_only
  control_variates: true
  contract_boundary: solvency2   # solvency2 | ifrs17
  audit_scenarios: [1]           # their accounts go into closing.xlsx
  sensitivities: true

solvency:
  regime: auto                   # auto (2027 from 30 January of that year) | 2016 | 2027
  symmetric_adjustment: 0.0      # of the equity shock, as EIOPA publishes it
  groups: [product, guaranteed_rate]   # a life shock applies in those where it costs
  risk_margin: drivers           # drivers | proportional
  tax_recovery: 0.0              # share of a deferred tax asset that future profits recover
  review:                        # the rules of 2027; null: the report names the stand-in
    last_liquid_forward_rate: null
    risk_corrected_spread: null
    sensitivity_ratio: 1.0
