"""Life tables as actuaries pass them round: ages down and tables or generations across, or the
Society of Actuaries' XTbML."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd

from eurofund.errors import InputError, notice
from eurofund.tables.layout import TOP_ROWS, filled_rows
from eurofund.tables.numerals import to_numbers
from eurofund.tables.problems import source_of, stacked
from eurofund.tables.text import folded, listed, tidy

_AGE = re.compile(r"x|ages?(?:_?[/\\(].*|_x)?")
_GENERATION = re.compile(r"(?:18|19|20|21)\d\d")
_MEASURES = {"lx": "lx", "l(x)": "lx", "l_x": "lx", "qx": "qx", "q(x)": "qx", "q_x": "qx"}
_LONG_LAYOUT = ("table", "sex", "sexe", "gender", "generation")
_FRENCH_NAME = re.compile(r"\bT(G?)([HF])[ _]?(\d.*)", re.IGNORECASE)  # TH 00-02, TGF05
_SEX_WORDS = {"M": r"hommes?|males?|men|^[HM]$", "F": r"femmes?|females?|women|^F$"}


def _table_and_sex(label: str, fallback: str) -> tuple[str, str | None]:
    """TH 00-02 and TF 00-02 are the two sexes of one table, T00-02."""
    if found := _FRENCH_NAME.search(label):
        return f"T{found[1].upper()}{found[3]}", "F" if found[2].upper() == "F" else "M"
    for sex, words in _SEX_WORDS.items():
        name, count = re.subn(rf"(?i)(?<![a-z])(?:{words})(?![a-z])", "", label)
        if count:
            return " ".join(name.split()).strip("-–_,() ") or fallback, sex
    return label, None


def _age_heading(grid: pd.DataFrame) -> tuple[int, int] | None:
    """Its row, by position, and its column."""
    for at, (_, row) in enumerate(grid.head(TOP_ROWS).iterrows()):
        names = row.dropna().map(folded)
        if names.isin(_LONG_LAYOUT).any() and names.str.fullmatch(_AGE.pattern).any():
            return None
        if len(names) > 1 and _AGE.fullmatch(names.iloc[0]):
            return at, names.index[0]
    return None


def is_wide(grid: pd.DataFrame) -> bool:
    return _age_heading(filled_rows(grid.head(2 * TOP_ROWS))) is not None


def _rows_of_ages(rows: pd.DataFrame, age: int) -> pd.DataFrame:
    """Down to the last age. What lies below, such as a life expectancy, is not of the table."""
    numbered = rows.index[to_numbers(rows[age]).notna()]
    below = rows.index > numbered.max()
    if below.any():
        notice(f"{source_of(rows)}: left out, below the last age: {listed(rows.index[below])}.")
    return rows[~below]


def _check_headed(rows: pd.DataFrame, header: pd.Series) -> None:
    for position in header.index[header.isna()]:
        filled = rows.index[rows[position].notna()]
        if len(filled) > len(rows) / 2:  # as when a decimal comma splits each rate in two
            raise InputError(
                f"{source_of(rows)}: column {position + 1} has no heading. Name it, or remove it."
            )
        if len(filled):
            notice(f"{source_of(rows)}: cells under no heading are ignored: {listed(filled)}.")


def from_wide(grid: pd.DataFrame, name: str) -> pd.DataFrame:
    """In our layout. `name`, the sheet's or the file's, serves where no heading names a table."""
    grid = filled_rows(grid)
    at, age = _age_heading(grid) or (0, 0)
    header, rows = grid.iloc[at], _rows_of_ages(grid.iloc[at + 1 :], age)
    titles = grid.iloc[at - 1].ffill() if at else pd.Series(None, grid.columns, "str")
    parts: dict[tuple[str, str | None, str | None], pd.DataFrame] = {}
    _check_headed(rows, header)
    padded = False
    for position, heading in header.loc[age:].dropna().items():
        if _AGE.fullmatch(folded(heading)):
            age = position
            continue
        cells = rows[position].dropna()
        generation = heading if _GENERATION.fullmatch(heading) else None
        measure = _MEASURES.get(folded(heading))
        labels = [] if generation or measure else [heading]
        labels += [titles[position], name] if pd.notna(titles[position]) else [name]
        named = [_table_and_sex(label, name) for label in labels]
        table, sex = next((each for each in named if each[1]), named[0])
        if not (generation or measure or named[0][1]):
            if header.dropna().map(folded).isin(_MEASURES).any():
                notice(f"{source_of(grid)}: unknown columns are ignored: {heading!r}.")
                continue
            table = heading  # a table of its own, whose sex the sheet may give
        measure = measure or ("qx" if to_numbers(cells).max() <= 1 else "lx")
        if measure == "lx" and cells.size and cells.iloc[0] == "0":
            cells, padded = cells[(cells != "0").cummax()], True
        part = pd.DataFrame({"age": rows[age][cells.index], measure: cells})
        part = part.assign(table=table, sex=sex, generation=generation).astype("str")
        place = generation or labels[0]
        part.attrs = {"source": f"{source_of(grid)}, under {place}"}
        known = parts.setdefault((table, sex, generation), part)
        if known is not part and measure in known:
            raise InputError(
                f"{source_of(grid)}: two columns give {measure} of table {table}. Name each table "
                "in the row above the header."
            )
        if known is not part and measure == "lx":  # beside survivors, rates are only derived
            parts[table, sex, generation] = part
    if padded:
        notice(f"{source_of(grid)}: zeros before a table's first survivors are read as blanks.")
    if not any(len(part) for part in parts.values()):
        raise InputError(f"{source_of(grid)} holds no table. Give lx or qx by age.")
    return stacked(list(parts.values()), source_of(grid)).dropna(axis=1, how="all")


def is_xtbml(content: bytes) -> bool:
    return content.lstrip().startswith(b"<") and b"<XTbML" in content[:2000]


def from_xtbml(path: Path, content: bytes) -> pd.DataFrame:
    """One table of death rates by age. Rows are numbered in the order of its values."""
    root = ElementTree.fromstring(content.decode())
    axes = [axis.findtext("{*}AxisName", "").strip() for axis in root.iterfind(".//{*}AxisDef")]
    scaling = root.findtext(".//{*}ScalingFactor", "0").strip()
    kind = root.findtext(".//{*}ContentType", "")
    if axes != ["Age"] or scaling != "0" or re.search("(?i)scale|termination|claim|lapse", kind):
        raise InputError(
            f"{path} is not a single table of death rates by age alone, with a ScalingFactor of "
            "0. Give it as CSV, with the columns table, sex, age and qx."
        )
    label = tidy(root.findtext(".//{*}TableName", "")) or path.stem
    short = re.split(" [–-] ", label)[0]
    table, sex = _table_and_sex(short, path.stem)
    sex = sex or _table_and_sex(label, path.stem)[1]
    values = [(table, sex, y.get("t"), y.text) for y in root.iterfind(".//{*}Y")]
    columns = ["table", "sex", "age", "qx"]
    rates = pd.DataFrame(values, range(1, len(values) + 1), columns, dtype="str")
    rates.attrs["source"] = str(path)
    return rates if sex else rates.drop(columns="sex")
