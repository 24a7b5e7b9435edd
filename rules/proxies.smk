# Stages `proxy_data`, `proxies` and `generative`. Training uses one thread, so that its results
# never vary: the models are shared between two jobs, which run side by side.
import sys

TRAINING_SETS = artefacts("proxy_data", "scenarios", "results")
CLOSING_SETS = artefacts(
    "proxy_data", "closings", "closing_outlooks", "closing_scenarios", "closing_results"
)
MODELS_FILE = artefact("calibration/models.json")
SET_KEYS = [f"proxy_data.{key}" for key in ("scenarios", "paper_scenarios", "test_share")]
SUPERVISED_JOBS = {"default": ("default",), "paper": ("linear", "perceptron", "forest", "xgboost")}
GENERATIVE_JOBS = {"cvae": ("cvae",), "wgan": ("wgan", "regression")}


def past_closing_files():
    names = ["params.yaml", *FUND, artefact("curve/curve"), MODELS_FILE]
    files = [f"{folder}/{name}" for folder in parameters.proxy_data.past_closings for name in names]
    if missing := [file for file in files if not Path(file).is_file()]:
        sys.exit(
            f"Error: params.yaml, proxy_data.past_closings: there is no file {missing[0]}. Correct "
            "the folder, or run `dvc pull` or `snakemake valuation` in it."
        )
    return files


if parameters.inputs.training_results:

    rule import_training_sets:
        input:
            **{"scenarios": artefact("scenarios/scenarios")}
            | pipeline.sources("scenarios", "training_results"),
            curve=artefact("curve/curve"),
        output:
            **TRAINING_SETS,
            summary=artefact("proxy_data/summary.json"),
        params:
            settings=settings(
                "valuation_date",
                "seed",
                "inputs.scenarios",
                "inputs.training_results",
                *SET_KEYS,
                *READING_KEYS,
                *SCENARIO_KEYS,
            ),
        log:
            "logs/import_training_sets.log",
        resources:
            mem_mb=4000,
        script:
            "../scripts/import_training_sets.py"

else:

    rule make_training_sets:
        input:
            FUND,
            SCENARIOS,
            **artefacts("inputs", "swaptions", "equity_options", "history"),
            models=MODELS_FILE,
        output:
            **TRAINING_SETS,
            summary=artefact("proxy_data/summary.json"),
        params:
            settings=settings(
                "seed",
                "calibration",
                "scenarios",
                "inputs.scenarios",
                "valuation.mode",
                "proxy_data.carry_over",
                *SET_KEYS,
                *FUND_KEYS,
                *SCENARIO_KEYS,
            ),
        log:
            "logs/make_training_sets.log",
        resources:
            mem_mb=4000,
        script:
            "../scripts/make_training_sets.py"


rule make_closing_sets:
    input:
        FUND,
        SCENARIOS,
        models=MODELS_FILE,
        past=past_closing_files(),
    output:
        **CLOSING_SETS,
        summary=artefact("proxy_data/closing_summary.json"),
    params:
        settings=settings(
            "seed",
            "scenarios",
            "solvency",
            *(f"proxy_data.{key}" for key in ("closings", "closing_scenarios", "past_closings")),
            *FUND_KEYS,
            *SCENARIO_KEYS,
        ),
    log:
        "logs/make_closing_sets.log",
    resources:
        mem_mb=4000,
    script:
        "../scripts/make_closing_sets.py"


for name, models in SUPERVISED_JOBS.items():

    rule:
        name:
            f"fit_proxies_{name}"
        input:
            **TRAINING_SETS,
        output:
            **{model: artefact(f"proxies/{model}.safetensors") for model in models},
            findings=artefact(f"proxies/findings_{name}.json"),
        params:
            settings=settings("seed", "proxies"),
            models=list(models),
        log:
            f"logs/fit_proxies_{name}.log",
        resources:
            mem_mb=3000,
        script:
            "../scripts/fit_proxies.py"


rule report_proxies:
    input:
        [] if parameters.inputs.training_results else artefact("inputs/summary.json"),
        findings=[artefact(f"proxies/findings_{name}.json") for name in SUPERVISED_JOBS],
        results=TRAINING_SETS["results"],
        summary=artefact("proxy_data/summary.json"),
    output:
        test_predictions=artefact("proxies/test_predictions"),
        headline=artefact("proxies/headline.json"),
        page="data/reports/proxies.html",
        metrics="data/metrics/proxies.json",
    params:
        settings=settings("valuation_date"),
    log:
        "logs/report_proxies.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/report_proxies.py"


for name, models in GENERATIVE_JOBS.items():

    rule:
        name:
            f"fit_generative_{name}"
        input:
            **CLOSING_SETS,
        output:
            **{model: artefact(f"generative/{model}.safetensors") for model in models},
            findings=artefact(f"generative/findings_{name}.json"),
        params:
            settings=settings("seed", "generative"),
            models=list(models),
        log:
            f"logs/fit_generative_{name}.log",
        resources:
            mem_mb=3000,
        script:
            "../scripts/fit_generative.py"


rule report_generative:
    input:
        artefact("inputs/summary.json"),
        findings=[artefact(f"generative/findings_{name}.json") for name in GENERATIVE_JOBS],
        closings=CLOSING_SETS["closings"],
        summary=artefact("proxy_data/closing_summary.json"),
    output:
        best_estimates=artefact("generative/best_estimates"),
        headline=artefact("generative/headline.json"),
        page="data/reports/generative.html",
        metrics="data/metrics/generative.json",
    params:
        settings=settings("valuation_date"),
    log:
        "logs/report_generative.log",
    resources:
        mem_mb=1000,
    script:
        "../scripts/report_generative.py"
