"""Prints the closing's headline figures, and where its report is."""

from pathlib import Path

from eurofund.tables.storage import read_json

if __name__ == "__main__":
    figures = read_json("data/artefacts/closing/headline.json")
    width = max(len(figure["label"]) for figure in figures)
    print()
    for figure in figures:
        print(f"{figure['label']:<{width}}  {figure['value']:>14}  {figure['note']}")
    print(f"\nReport: {Path('data/reports/closing.html').resolve()}")
