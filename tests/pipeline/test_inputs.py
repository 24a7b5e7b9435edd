"""The `inputs` stage on a team's own files."""

import io

import pandas as pd
from support.workspace import Workspace

from eurofund.tables import read_table


def test_a_french_extract_in_two_files_is_stored_as_the_clean_one(tmp_path):
    work = Workspace.small(tmp_path / "work")
    path = work / "data/inputs/policies.csv"
    clean = read_table(path, "policies")
    theirs = clean[pd.read_csv(path, nrows=0).columns].rename(columns={"euro_reserve": "PM.EURO"})
    theirs = theirs.assign(product=clean["product"].str.lower(), sex=(clean["sex"] == "F") + 1)
    files = ["data/inputs/contrats d'été $(x).csv", "data/inputs/suite.xlsx"]
    french = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y", "encoding": "cp1252"}
    theirs[:300].to_csv(work / files[0], index=False, **french)
    theirs[300:].to_excel(content := io.BytesIO(), index=False, engine="xlsxwriter")
    (work / files[1]).write_bytes(content.getvalue())
    columns = {"PM.EURO": "euro_reserve", "sex": {"codes": {"1": "M", "2": "F", "{x}": None}}}
    work.set({"inputs.policies": files, "inputs.columns": {"policies": columns}})

    output = work.run("dvc", "repro", "inputs")
    stored = work.artefact("inputs/policies")
    pd.testing.assert_frame_equal(stored, clean.reset_index(drop=True), check_exact=True)
    work.run("git", "add", "--all")
    tracked = [work / name for name in work.run("git", "ls-files", "-z").split("\0") if name]
    for text in (output, *(each.read_text() for each in (*tracked, *(work / "logs").iterdir()))):
        assert "MADE-UP-1" not in text

    theirs[:300].assign(guaranteed_rate=0.5).head(1).to_csv(work / files[0], index=False, **french)
    failure = work.run("snakemake", "inputs", fails=True)
    assert f"{files[0]}, row 2, column guaranteed_rate: 0.5 is out of range" in failure
