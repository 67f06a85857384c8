"""The keys of a study file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from frpopt.files.schema import Axis, Listed, Section, distinct, dotted, one_of, refuse, values_of
from frpopt.files.study.calibration import Calibration
from frpopt.files.study.comparison import Comparison
from frpopt.files.study.optimisation import Optimisation
from frpopt.files.study.sensitivity import Sensitivity
from frpopt.files.study.service_life import Serviceability, ServiceLife

ANALYSES = (
    "check",
    "reliability",
    "service-life",
    "sensitivity",
    "calibration",
    "comparison",
    "optimisation",
)
METHODS = ("auto", "form", "sorm", "importance-sampling", "monte-carlo", "subset")
STUDY_FORMAT = 1

Bars = Annotated[str, one_of("state of the bars", "new", "aged")]
Names = Annotated[Listed[str], AfterValidator(lambda names: names and distinct(names))]


def _shares(axis: float | list[float]) -> float | list[float]:
    for share in values_of(axis):
        if not 0 <= share <= 1:
            raise refuse(f"{share:g} is not a share. Give a number from 0 to 1, as 0.25 for 25%.")
    return axis


Share = Annotated[Axis, AfterValidator(_shares)]


class Loads(Section):
    live_share: Share | None = Field(
        None,
        description="nominal live load over all nominal load. Without it, members with a span keep "
        "the proportions of their own loads, and others take 0.5",
    )
    snow_share: Share = Field(0.0, description="the same for snow")
    wind_share: Share = Field(0.0, description="the same for wind; the rest is dead load")
    self_weight_share: float = Field(
        0.6,
        ge=0,
        le=1,
        description="the part of the dead load that is self-weight, where the statistics tell the "
        "two apart (assumed)",
    )
    combinations: Annotated[str | list[str], AfterValidator(distinct)] = Field(
        "own",
        description='"own" for each code\'s own load factors and statistics, or a set in '
        "`configs/loads/` for all codes; a list is an axis",
    )
    level: Annotated[str, one_of("level", "limit", "given")] = Field(
        "limit",
        description='"limit" scales the loads until the check is exactly met; "given" keeps the '
        "members' own loads or actions",
    )
    period: float = Field(50, gt=0, le=1000, description="the reference period, in years")

    @model_validator(mode="after")
    def _shares_fit(self) -> "Loads":
        shares = (self.live_share or 0.0, self.snow_share, self.wind_share)
        if sum(min(values_of(share)) for share in shares) > 1 + 1e-9:
            raise refuse("the live, snow and wind shares add up to more than 1. Lower one.")
        return self


class Uncertainty(Section):
    """Any other key is a member column or a load, and overrides that entry of the model."""

    model_config = ConfigDict(extra="allow")

    model: str = Field(
        "default", description='a name in `configs/statistics/`, a file like those, or "none"'
    )
    resistance: Annotated[str, one_of("resistance", "reference", "code")] = Field(
        "reference", description="one best estimate for all codes, or each code's own equation"
    )
    bars: Annotated[Bars | list[Bars] | None, AfterValidator(distinct)] = Field(
        None,
        description='FRP that is "new", or "aged" for the whole reference period; a list is an '
        "axis. Calibration and design to an index take aged FRP, and other studies new",
    )
    model_error: dict[str, Any] | Listed[str] | None = Field(
        None, description="one entry for every check, or files written by `frpopt validate`"
    )
    ageing: dict[str, Any] | None = Field(None, description="`loss` by fibre, `years` and `cov`")
    correlation: list[tuple[str, str, Annotated[float, Field(ge=-1, le=1)]]] = Field(
        [], description='Pearson coefficients, as `[["ffu", "ef", 0.5]]`'
    )


class Reliability(Section):
    method: Annotated[str, one_of("method", *METHODS)] = Field(
        "auto", description=", ".join(METHODS)
    )
    samples: int = Field(1_000_000, ge=1, le=10**13, description="for monte-carlo, for each design")
    target_cov: float = Field(
        0.05, ge=0.001, le=0.5, description="the other sampling methods stop at this COV of pf"
    )
    target_beta: float | None = Field(
        None, gt=0, le=10, description="3.8 over 50 years, or its equal for the period"
    )
    before: dict[str, float] = Field(
        {},
        description="columns as they were before strengthening, as `{ plies = 0 }`. It adds the "
        "axis `state`; both states bear the strengthened member's loads",
    )


FactorTable = Annotated[dict[str, Axis], BeforeValidator(dotted)]


class StudyFile(Section):
    format: int = Field(STUDY_FORMAT, description="the version of these keys")
    title: str = Field("", description="the report's heading")
    analysis: Annotated[
        str, one_of("analysis", *ANALYSES, spellings={"optimization": "optimisation"})
    ] = Field(description=", ".join(ANALYSES))
    codes: Names = Field([], description="ids of codes")
    plugins: Listed[str] = Field([], description="Python or TOML files that add codes")
    checks: Names = Field([], description="names of checks; by default all that suit the analysis")
    seed: int = Field(0, ge=0, description="fixes every random number")
    members: dict[str, Any] = Field({}, description="member columns, and how to generate them")
    loads: Loads = Loads()
    factors: dict[str, FactorTable] = Field(
        {}, description="for each code, factors that replace its own; a list is an axis"
    )
    uncertainty: Uncertainty = Uncertainty()
    reliability: Reliability = Reliability()
    serviceability: Serviceability = Serviceability()
    service_life: ServiceLife | None = None
    sensitivity: Sensitivity | None = None
    calibration: Calibration | None = None
    comparison: Comparison | None = None
    optimisation: Optimisation | None = None

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and data.get("format", STUDY_FORMAT) != STUDY_FORMAT:
            raise refuse(f"this release reads format {STUDY_FORMAT}. Upgrade frpopt.", "format")
        return data
