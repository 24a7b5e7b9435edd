"""The insurer's policies, assets and reserves, ready for the engine."""

from eurofund.portfolio.assets import Assets, build_assets
from eurofund.portfolio.balance_sheet import BalanceSheet, build_balance_sheet
from eurofund.portfolio.book import Book
from eurofund.portfolio.pooling import build_book

__all__ = ["Assets", "BalanceSheet", "Book", "build_assets", "build_balance_sheet", "build_book"]
