# Generated from the Snakemake rules by `snakemake dvc_yaml`. Do not edit.
stages:
  sources:
    cmd: snakemake sources
    always_changed: true
    outs:
    - data/inputs:
        persist: true
    - data/artefacts/sources:
        persist: true
  inputs:
    cmd: snakemake inputs
    deps:
    - data/artefacts/sources/inputs.txt
    - data/inputs
    params:
    - inputs.assets
    - inputs.balance_sheet
    - inputs.columns
    - inputs.curve
    - inputs.equity_options
    - inputs.formats
    - inputs.history
    - inputs.mortality_tables
    - inputs.policies
    - inputs.products
    - inputs.surrender_rates
    - inputs.swaptions
    - valuation_date
    outs:
    - data/artefacts/inputs:
        persist: true
  curve:
    cmd: snakemake curve
    deps:
    - data/artefacts/sources/curve.txt
    - data/artefacts/inputs/curve.parquet
    params:
    - curve
    - solvency.regime
    - solvency.review
    - valuation_date
    outs:
    - data/artefacts/curve:
        persist: true
  calibration:
    cmd: snakemake calibration
    deps:
    - data/artefacts/sources/calibration.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/equity_options.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/swaptions.parquet
    params:
    - calibration
    - scenarios.equity_model
    - scenarios.rate_model
    - valuation_date
    outs:
    - data/artefacts/calibration:
        persist: true
    metrics:
    - data/metrics/calibration.json:
        cache: false
        persist: true
  scenarios:
    cmd: snakemake scenarios
    deps:
    - data/artefacts/sources/scenarios.txt
    - data/artefacts/calibration/calibrate_models.stamp.json
    - data/artefacts/calibration/equity_fit.parquet
    - data/artefacts/calibration/models.json
    - data/artefacts/calibration/smile_fit.parquet
    - data/artefacts/calibration/swaption_fit.parquet
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/check_market.stamp.json
    - data/metrics/calibration.json
    params:
    - calibration.correlations
    - curve.volatility_adjustment
    - inputs.columns
    - inputs.formats
    - inputs.scenarios
    - scenarios
    - seed
    - valuation_date
    outs:
    - data/artefacts/scenarios:
        persist: true
    - data/reports/scenarios.html:
        persist: true
  model_points:
    cmd: snakemake model_points
    deps:
    - data/artefacts/sources/model_points.txt
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/products.parquet
    - data/artefacts/inputs/surrender_rates.parquet
    params:
    - model_points
    - solvency.groups
    - valuation_date
    outs:
    - data/artefacts/model_points:
        persist: true
  valuation:
    cmd: snakemake valuation
    deps:
    - data/artefacts/sources/valuation.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - valuation
    - valuation_date
    outs:
    - data/artefacts/valuation:
        persist: true
    metrics:
    - data/metrics/valuation.json:
        cache: false
        persist: true
  solvency:
    cmd: snakemake solvency
    deps:
    - data/artefacts/sources/solvency.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/curve/review.json
    - data/artefacts/curve/shocked_curves.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - solvency
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/solvency:
        persist: true
    metrics:
    - data/metrics/solvency.json:
        cache: false
        persist: true
  mortality:
    cmd: snakemake mortality
    deps:
    - data/artefacts/sources/mortality.txt
    params:
    - inputs.columns
    - inputs.formats
    - inputs.mortality_history
    - mortality
    - seed
    - valuation_date
    outs:
    - data/artefacts/mortality:
        persist: true
    - data/reports/mortality.html:
        persist: true
    metrics:
    - data/metrics/mortality.json:
        cache: false
        persist: true
  risk_adjustment:
    cmd: snakemake risk_adjustment
    deps:
    - data/artefacts/sources/risk_adjustment.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/products.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/inputs/surrender_rates.parquet
    - data/artefacts/mortality/history.parquet
    - data/artefacts/mortality/model.json
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - inputs.columns
    - inputs.formats
    - inputs.inception
    - risk_adjustment
    - seed
    - solvency.groups
    - solvency.selection_scenarios
    - valuation.contract_boundary
    - valuation_date
    outs:
    - data/artefacts/risk_adjustment:
        persist: true
    metrics:
    - data/metrics/risk_adjustment.json:
        cache: false
        persist: true
  closing:
    cmd: snakemake closing
    deps:
    - data/artefacts/sources/closing.txt
    - data/artefacts/calibration/calibrate_models.stamp.json
    - data/artefacts/calibration/equity_fit.parquet
    - data/artefacts/calibration/models.json
    - data/artefacts/calibration/smile_fit.parquet
    - data/artefacts/calibration/swaption_fit.parquet
    - data/artefacts/curve/build_curve.stamp.json
    - data/artefacts/curve/curve.parquet
    - data/artefacts/curve/review.json
    - data/artefacts/curve/shock_curves.stamp.json
    - data/artefacts/curve/shocked_curves.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/check_fund.stamp.json
    - data/artefacts/inputs/check_market.stamp.json
    - data/artefacts/inputs/curve.parquet
    - data/artefacts/inputs/equity_options.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/products.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/inputs/surrender_rates.parquet
    - data/artefacts/inputs/swaptions.parquet
    - data/artefacts/model_points/build_model_points.stamp.json
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/mortality/fit_mortality.stamp.json
    - data/artefacts/mortality/forecasts.parquet
    - data/artefacts/mortality/headline.json
    - data/artefacts/mortality/history.parquet
    - data/artefacts/mortality/life_expectancy.parquet
    - data/artefacts/mortality/model.json
    - data/artefacts/mortality/predictions.parquet
    - data/artefacts/mortality/report_mortality.stamp.json
    - data/artefacts/mortality/scores.parquet
    - data/artefacts/risk_adjustment/adjust_for_risk.stamp.json
    - data/artefacts/risk_adjustment/charges.parquet
    - data/artefacts/risk_adjustment/equivalents.parquet
    - data/artefacts/risk_adjustment/flows.parquet
    - data/artefacts/risk_adjustment/groups.parquet
    - data/artefacts/risk_adjustment/inception.parquet
    - data/artefacts/risk_adjustment/methods.parquet
    - data/artefacts/risk_adjustment/nested.parquet
    - data/artefacts/risk_adjustment/paths.parquet
    - data/artefacts/risk_adjustment/run_off.parquet
    - data/artefacts/risk_adjustment/summary.json
    - data/artefacts/scenarios/make_scenarios.stamp.json
    - data/artefacts/scenarios/quantiles.parquet
    - data/artefacts/scenarios/scenarios.parquet
    - data/artefacts/scenarios/summary.json
    - data/artefacts/scenarios/tests.parquet
    - data/artefacts/scenarios/verdicts.json
    - data/artefacts/scenarios/write_scenarios_page.stamp.json
    - data/artefacts/solvency/adjustment.parquet
    - data/artefacts/solvency/assess_solvency.stamp.json
    - data/artefacts/solvency/batch_2016.json
    - data/artefacts/solvency/batch_2027.json
    - data/artefacts/solvency/charges.parquet
    - data/artefacts/solvency/future_scr.parquet
    - data/artefacts/solvency/revalue_batch_2016.stamp.json
    - data/artefacts/solvency/revalue_batch_2027.stamp.json
    - data/artefacts/solvency/review.parquet
    - data/artefacts/solvency/selection.parquet
    - data/artefacts/solvency/summary.json
    - data/artefacts/solvency/templates.parquet
    - data/artefacts/valuation/accounts.parquet
    - data/artefacts/valuation/by_product.parquet
    - data/artefacts/valuation/cash_flows.parquet
    - data/artefacts/valuation/credited_rates.parquet
    - data/artefacts/valuation/identities.json
    - data/artefacts/valuation/modes.parquet
    - data/artefacts/valuation/present_values.parquet
    - data/artefacts/valuation/sensitivities.parquet
    - data/artefacts/valuation/time_value.parquet
    - data/artefacts/valuation/value_fund.stamp.json
    - data/artefacts/valuation/value_sensitivities.stamp.json
    - data/metrics/calibration.json
    - data/metrics/mortality.json
    - data/metrics/risk_adjustment.json
    - data/metrics/solvency.json
    - data/metrics/valuation.json
    - data/reports/mortality.html
    - data/reports/scenarios.html
    params:
    - curve
    - scenarios
    - valuation
    - valuation_date
    outs:
    - data/artefacts/closing:
        persist: true
    - data/reports/closing.html:
        persist: true
    - data/reports/closing.xlsx:
        persist: true
    - data/plots/curve.csv:
        cache: false
        persist: true
    - data/plots/cash_flows.csv:
        cache: false
        persist: true
    - data/plots/scr.csv:
        cache: false
        persist: true
  calibration_study:
    cmd: snakemake calibration_study
    deps:
    - data/artefacts/sources/calibration_study.txt
    - data/artefacts/curve/build_curve.stamp.json
    - data/artefacts/curve/curve.parquet
    - data/artefacts/curve/review.json
    - data/artefacts/curve/shock_curves.stamp.json
    - data/artefacts/curve/shocked_curves.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/check_fund.stamp.json
    - data/artefacts/inputs/check_market.stamp.json
    - data/artefacts/inputs/curve.parquet
    - data/artefacts/inputs/equity_options.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/products.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/inputs/surrender_rates.parquet
    - data/artefacts/inputs/swaptions.parquet
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    params:
    - calibration
    - calibration_study
    - curve.volatility_adjustment
    - fund
    - inputs.scenarios
    - real_world
    - scenarios
    - seed
    - solvency
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/calibration_study:
        persist: true
    - data/reports/calibration_study.html:
        persist: true
    - data/reports/real_world.html:
        persist: true
    metrics:
    - data/metrics/calibration_study.json:
        cache: false
        persist: true
  compression:
    cmd: snakemake compression
    deps:
    - data/artefacts/sources/compression.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/products.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/inputs/surrender_rates.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - compression
    - curve.volatility_adjustment
    - fund
    - seed
    - solvency
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/compression:
        persist: true
    - data/reports/compression.html:
        persist: true
    metrics:
    - data/metrics/compression.json:
        cache: false
        persist: true
  proxy_data:
    cmd: snakemake proxy_data
    deps:
    - data/artefacts/sources/proxy_data.txt
    - data/artefacts/calibration/models.json
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/equity_options.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/swaptions.parquet
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - calibration
    - curve.volatility_adjustment
    - fund
    - inputs.scenarios
    - proxy_data.carry_over
    - proxy_data.closing_scenarios
    - proxy_data.closings
    - proxy_data.paper_scenarios
    - proxy_data.past_closings
    - proxy_data.scenarios
    - proxy_data.test_share
    - scenarios
    - seed
    - solvency
    - valuation.contract_boundary
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/proxy_data:
        persist: true
  proxies:
    cmd: snakemake proxies
    deps:
    - data/artefacts/sources/proxies.txt
    - data/artefacts/inputs/summary.json
    - data/artefacts/proxy_data/results.parquet
    - data/artefacts/proxy_data/scenarios.parquet
    - data/artefacts/proxy_data/summary.json
    params:
    - proxies
    - seed
    - valuation_date
    outs:
    - data/artefacts/proxies:
        persist: true
    - data/reports/proxies.html:
        persist: true
    metrics:
    - data/metrics/proxies.json:
        cache: false
        persist: true
  generative:
    cmd: snakemake generative
    deps:
    - data/artefacts/sources/generative.txt
    - data/artefacts/inputs/summary.json
    - data/artefacts/proxy_data/closing_outlooks.parquet
    - data/artefacts/proxy_data/closing_results.parquet
    - data/artefacts/proxy_data/closing_scenarios.parquet
    - data/artefacts/proxy_data/closing_summary.json
    - data/artefacts/proxy_data/closings.parquet
    params:
    - generative
    - seed
    - valuation_date
    outs:
    - data/artefacts/generative:
        persist: true
    - data/reports/generative.html:
        persist: true
    metrics:
    - data/metrics/generative.json:
        cache: false
        persist: true
  nested:
    cmd: snakemake nested
    deps:
    - data/artefacts/sources/nested.txt
    - data/artefacts/calibration/models.json
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - nested
    - real_world
    - seed
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation_date
    outs:
    - data/artefacts/nested:
        persist: true
    - data/reports/nested.html:
        persist: true
    metrics:
    - data/metrics/nested.json:
        cache: false
        persist: true
  orsa:
    cmd: snakemake orsa
    deps:
    - data/artefacts/sources/orsa.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/mortality_tables.parquet
    - data/artefacts/inputs/policies.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/inputs/surrender_rates.parquet
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - orsa
    - real_world
    - seed
    - solvency
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/orsa:
        persist: true
    - data/reports/orsa.html:
        persist: true
    metrics:
    - data/metrics/orsa.json:
        cache: false
        persist: true
  monitoring:
    cmd: snakemake monitoring
    deps:
    - data/artefacts/sources/monitoring.txt
    - data/artefacts/curve/curve.parquet
    - data/artefacts/inputs/assets.parquet
    - data/artefacts/inputs/balance_sheet.parquet
    - data/artefacts/inputs/history.parquet
    - data/artefacts/inputs/summary.json
    - data/artefacts/model_points/cells.parquet
    - data/artefacts/model_points/lines.parquet
    - data/artefacts/model_points/lives.parquet
    - data/artefacts/model_points/products.parquet
    - data/artefacts/model_points/surrenders.parquet
    - data/artefacts/scenarios/scenarios.parquet
    params:
    - curve.volatility_adjustment
    - fund
    - inputs.columns
    - inputs.formats
    - inputs.monitoring
    - monitoring
    - seed
    - solvency
    - valuation.contract_boundary
    - valuation.control_variates
    - valuation.mode
    - valuation_date
    outs:
    - data/artefacts/monitoring:
        persist: true
    - data/reports/monitoring.html:
        persist: true
    metrics:
    - data/metrics/monitoring.json:
        cache: false
        persist: true
plots:
- data/plots/curve.csv:
    x: maturity
    y: spot_with_va
    title: Risk-free curve
- data/plots/cash_flows.csv:
    x: year
    y: net_outflow
    title: Mean net outflow
- data/plots/scr.csv:
    x: net
    y: charge
    title: Net charges
    template: bar_horizontal
