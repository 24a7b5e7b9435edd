"""The Risk Adjustment by method, and the error of each equivalent scenario, at full size."""

from benchmarks.common import BOOK_TABLES, Measure, example, reference
from eurofund.ifrs17 import grouped_book, mortality_surfaces, risk_adjustment


def measures_of(inputs):
    book = grouped_book(*(inputs.tables[name] for name in BOOK_TABLES), inputs.date)
    surfaces = mortality_surfaces(inputs.tables["mortality_history"], 50)
    fund = inputs.fund().replace(book=book)
    result = risk_adjustment(fund, inputs.scenarios(2048), surfaces=surfaces)
    yield Measure(
        f"{inputs.name}, current estimate", result.metrics()["current_estimate"] / 1e6, "m"
    )
    for row in result.methods.itertuples():
        label = f"{inputs.name}, {row.method} {row.measure}".strip()
        yield Measure(label, row.amount / 1e6, f"± {row.amount_ci95 / 1e6:.3f} m")
    yield Measure(f"{inputs.name}, nested", result.metrics()["nested"] / 1e6, "m")
    for row in result.nested.itertuples():
        label = f"{inputs.name}, error of the scenario {row.way}"
        yield Measure(label, 100 * row.error, f"± {100 * row.error_ci95:.0f} %")


def measures():
    for inputs in filter(None, (example(), reference())):
        yield from measures_of(inputs)
