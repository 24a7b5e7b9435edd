"""Settings of the model points and of their compression."""

from typing import Literal, Self

from pydantic import Field, model_validator

from eurofund.parameters.section import Section

Method = Literal["nnls", "kmeans", "calibrated"]
Distance = Literal["manhattan", "euclidean", "dissim", "dtw", "cort"]
Start = Literal["age_bands", "first", "last", "random", "cluster_seeking", "max_distance", "file"]


class ModelPointSettings(Section):
    method: Literal["seriatim", "pooled", "kmeans", "nnls", "calibrated"] = Field(
        "pooled",
        description="How policies become the lines that the engine projects. `seriatim` and "
        "`pooled` are exact; the others compress, with the settings under `compression`.",
    )


class KMeansSettings(Section):
    distance: Distance = Field("manhattan", description="Between curves of exit probabilities.")
    cort_window: int = Field(1, ge=1, le=10, description="Years that the distance `cort` spans.")
    start: Start = Field("age_bands", description="How the first centroids are chosen.")
    centroids: str | None = Field(
        None, description="For the start `file`: a copy of an earlier `centroids.parquet`."
    )
    taylor: float = Field(
        1.0,
        ge=-1000,
        le=1000,
        description="Coefficient of the Taylor correction of a point's age; 0 leaves it out.",
    )

    @model_validator(mode="after")
    def _file_goes_with_its_start(self) -> Self:
        if (self.start == "file") != (self.centroids is not None):
            raise ValueError("give `start: file` and the path `centroids` together, or neither")
        if "data/artefacts/" in (self.centroids or ""):
            raise ValueError("each run rewrites data/artefacts: copy `centroids` to data/inputs")
        return self


class CompressionSettings(Section):
    count: int = Field(4500, ge=1, description="The most model points that the file may hold.")
    method: Method = Field("calibrated", description="The method of the exported file.")
    classes: tuple[str, ...] = Field(
        ("product", "guaranteed_rate", "network"),
        description="Columns of `policies` that a model point never mixes. `product`, "
        "`solvency.groups` and whether an annuity is in payment always count.",
    )
    age_band: int = Field(1, ge=1, le=50, description="Years of age in a first-level line.")
    seniority_band: int = Field(
        1, ge=1, le=50, description="Years of seniority in a first-level line."
    )
    kmeans: KMeansSettings = KMeansSettings()
    scenarios: int = Field(
        1024, ge=1, description="How many of the closing's scenarios the comparison uses, at most."
    )
