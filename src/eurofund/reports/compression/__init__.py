"""The page of the stage `compression`."""

from eurofund.reports.compression import against_book, kmeans
from eurofund.reports.page import Page
from eurofund.reports.provenance import add_checks, add_provenance, start_page
from eurofund.reports.results import Results


def compression_page(results: Results) -> Page:
    page = start_page(results, "Model points", "Each method against the whole book.")
    against_book.add_overview(page, results)
    against_book.add_sizes(page, results)
    against_book.add_classes(page, results)
    against_book.add_years_and_scenarios(page, results)
    kmeans.add_section(page, results)
    page.section("Checks")
    add_checks(page, results)
    add_provenance(page, results)
    return page
