# The settings of a closing. docs/parameters.md describes each key.
# Rates are decimals, amounts are euros, and times are years.

format_version: 1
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
  inception: data/inputs/inception.csv   # optional; the example's is ignored beside real policies
  monitoring: data/inputs/monitoring.csv # optional, likewise: market indices since the closing
  scenarios: null                # a ready-made table replaces the generator
  training_results: null         # another model's present values on them, to fit proxies to
  columns: {}                    # your column names, e.g. policies: {DATE_NAI: birth_date}
  formats: {}                    # what a file leaves unclear, e.g. policies: {dates: day_first}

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
  smile_width: 0.02              # strikes this near the forward rate make the smile
  ddlmm: {displacement: null, correlation: 0.6}   # null: fitted to the smile
  property_volatility: null      # null, here and below: estimated from the history
  currency_volatility: 0.09
  inflation: 0.02
  inflation_volatility: 0.01
  dividend_volatility: 0.15
  correlations: {rate_equity: null, rate_property: null, equity_property: null}

scenarios:
  count: 2048
  horizon: 50
  longest_rate: 30
  rate_model: g2pp               # hull_white | g2pp | ddlmm
  equity_model: black_scholes    # black_scholes | heston
  sampling: sobol                # sobol | sobol_bridge | sobol_antithetic | antithetic | plain
  moment_matching: false         # this and the two limits are reported when on
  rate_floor: null
  rate_cap: null
  on_failed_test: stop           # stop | warn

model_points:
  method: pooled                 # pooled | seriatim (both exact) | kmeans | nnls | calibrated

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
  selection_scenarios: 128       # how many scenarios decide that
  risk_margin: drivers           # drivers | proportional
  tax_recovery: 0.0              # share of a deferred tax asset that future profits recover
  review:                        # the rules of 2027; null: the report names the stand-in
    last_liquid_forward_rate: null
    risk_corrected_spread: null
    sensitivity_ratio: 1.0

mortality:
  model: auto                    # chosen on early years; or trend | constant_noise | banded_noise | ...
  years: 22                      # of history in each fit
  ages: [0, 110]

risk_adjustment:
  confidence: 0.75
  method: shocks                 # cost_of_capital | shocks | binomial | lee_carter | gaussian_process
  measure: value_at_risk         # value_at_risk | tail_value_at_risk
  cohort_years: null             # null: one group per portfolio; 1: annual cohorts
  contract_boundary: ifrs17      # ifrs17 | solvency2
  illiquidity_premium: volatility_adjustment   # or a rate, added to the risk-free curve
  cost_of_capital: 0.06
  shocks: lasting                # lasting | first_year
  equivalent_scenario: mean      # mean | closest_value | closest_flows
  paths: 4096
  lives: 30000                   # a larger book is sampled
  nested_paths: 96               # also valued on all scenarios, to measure the shortcut's error
  binomial_deaths: true          # on top of the mortality surfaces
  level_uncertainty: {enabled: false, surrenders: 0.16, costs: 0.037, correlation: 0.5}

calibration_study:
  crosses: [5, 10]               # baskets of one expiry and one tenor
  grids:                         # baskets between these limits, in years
    - {expiries: [1, 10], tenors: [1, 10]}
    - {expiries: [10, 30], tenors: [10, 30]}
  averages: [3, 12]              # months of dated quotes
  rate_models: [hull_white, g2pp, ddlmm]
  equity_models: [black_scholes, heston]

compression:
  count: 4500                    # model points, at most
  method: calibrated             # of the exported file: calibrated | kmeans | nnls
  classes: [product, guaranteed_rate, network]   # never mixed in a point; solvency.groups count too
  age_band: 1                    # years in a first-level line
  seniority_band: 1
  scenarios: 1024                # of the closing's, for the comparison with the whole book
  kmeans:
    distance: manhattan          # manhattan | euclidean | dissim | dtw | cort
    cort_window: 1
    start: age_bands             # | first | last | random | cluster_seeking | max_distance | file
    centroids: null              # for the start `file`: a copy of an earlier centroids.parquet
    taylor: 1.0                  # 0: the plain weighted mean

proxy_data:
  scenarios: 12000               # the full training set, at mixed volatilities
  paper_scenarios: 1000          # the part of it that the paper's four get, at market volatility
  test_share: 0.25               # of your own scenarios or results
  carry_over: true               # also sets from other generators and calibrations
  closings: 320                  # made for the generative proxies, by moving market and fund
  closing_scenarios: 32          # for each of them
  past_closings: []              # working directories of earlier closings, e.g. [../2025-06]

proxies:
  candidates: 6                  # sets of hyper-parameters tried for each of the paper's four
  folds: 3
  epochs: 20                     # of the default proxy's network

generative:
  steps: 5000                    # of gradient descent, for each model
  trials: 4                      # of Optuna's search, each a tenth as long

real_world:
  equity_premium: 0.04           # expected total return above cash
  property_premium: 0.025
  term_premium: 0.0              # expected rates below today's forwards; or else
  target_curve: {}               # rates expected in target_year, e.g. {1: 0.02, 10: 0.03}
  target_year: 5
  volatilities: {}               # e.g. {equity: 0.2}; any left out is estimated from the history
  mean_reversion: {}             # e.g. {rate_level: 0.1}; likewise

nested:                      # one-year economic capital
  outer: 5000                # real-world scenarios
  inner: 1000                # risk-neutral scenarios for each, from the closing's table
  confidence: 0.995
  shards: 4                  # jobs that share the outer scenarios; no figure depends on it
  ordering: proxy            # of the accelerator | corrected_forward | forward_value | asymmetric_norm | sensitivity_norm | standard_norm
  batch: null                # its valuations in each round; null: as many as the tail has
  trials: 50                 # seeds over which the searches' success is measured
  fitting_paths: 64000       # each proxy's budget
  paths_per_point: 64        # of least-squares Monte Carlo and replicating portfolios
  design: extreme            # the fitting scenarios behind the metrics | sobol | real_world
  degree: 4                  # the polynomials' highest
  validation_points: 100     # full valuations for the metamodel

orsa:
  years: 5
  paths: 2048
  new_business:                  # single premiums, written like the last recent_years' policies
    premiums: null               # euros a year, or a list by year; null: as in those years
    growth: 0.0
    recent_years: 3
  dividends: {share: 0.5, amount: 0.0}   # of each year's profit; euros a year on top
  confidence: 0.95               # of SC1 to SC4
  target_ratio: 1.1              # of SC3 to SC5
  thresholds: [1.0, 1.5]         # for the probability of falling below them
  stresses:                      # by name, then by year; SC5 must hold in each
    Equity crash: {1: {equity: -0.35, property: -0.15}}
    Rates rise: {1: {rate_level: 0.015}, 2: {rate_level: 0.01}}
    Rates fall: {1: {rate_level: -0.01}, 2: {rate_level: -0.005}}
    Credit crisis: {1: {equity: -0.2, government_spread: 0.0075, corporate_spread: 0.015}}
  method: lsmc                   # lsmc | curve_fitting; both are fitted and checked
  proxies: {lsmc_points: 700, lsmc_scenarios: 64, curve_fitting_points: 120, curve_fitting_scenarios: 512}
  checks: 4                      # full calculations a year

monitoring:
  fit:
    months: 3                    # the range covers this share of past moves over these months
    coverage: 0.99
    ranges: {}                   # or your own, e.g. {equity: [-0.4, 0.3]}
    points: 256
    scenarios: 64
    validation_points: 16
  smoothing_days: 14
  alerts: [1.5, 1.2, 1.0]
  checked_dates: 3               # also calculated in full
