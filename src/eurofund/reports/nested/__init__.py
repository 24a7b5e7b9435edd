"""The page on one-year economic capital."""

from eurofund.reports.nested import full, proxies, searches
from eurofund.reports.page import Page
from eurofund.reports.provenance import add_checks, add_provenance, start_page
from eurofund.reports.results import Results


def nested_page(results: Results) -> Page:
    page = start_page(results, "One-year economic capital", "Market risks, by nested simulation.")
    page.headlines(full.headline(results))
    full.add_summary(page, results)
    full.add_full_run(page, results)
    searches.add_section(page, results)
    proxies.add_proxies(page, results)
    proxies.add_metamodel(page, results)
    proxies.add_variance(page, results)
    page.section("Checks")
    add_checks(page, results)
    add_provenance(page, results)
    return page
