"""What a statistical model holds: random variables, ageing and model errors."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, NonNegativeFloat, PositiveFloat, model_validator

from frpopt.files.schema import Listed, Section, one_of, refuse, values_of

DISTRIBUTION_NAMES = ("normal", "lognormal", "gumbel", "weibull", "gamma", "uniform", "frechet")
STANDINGS = ("fitted", "published", "unconfirmed", "assumed", "given")
LOAD_VARIABLES = (
    "dead",
    "self_weight",
    "load_effect",
    *(f"{load}{part}" for load in ("live", "snow", "wind") for part in ("", "_model")),
    "live_any_time",
    "snow_yearly",
)
LARGEST_COV = 2.0
PRODUCT_DEVIATIONS = 3
"""Unless it has a bias, a study's FRP strength is this far below the product's mean."""

DistributionName = Annotated[
    str, one_of("distribution", *DISTRIBUTION_NAMES, spellings={"log-normal": "lognormal"})
]
Standing = Annotated[str, one_of("standing", *STANDINGS)]
_MEAN_KEYS = ("bias", "fractile", "deviations")
_SCATTER_KEYS = ("cov", "std", "std_max")


class Statistic(Section):
    """A random variable, relative to its nominal value."""

    dist: DistributionName = Field(description="the distribution")
    bias: PositiveFloat | list[PositiveFloat] | None = Field(None, description="mean / nominal")
    fractile: float | None = Field(None, gt=0, lt=1, description="share below the nominal value")
    deviations: float | None = Field(None, description="of the nominal value below the mean")
    cov: NonNegativeFloat | list[NonNegativeFloat] | None = Field(None, description="std / mean")
    std: NonNegativeFloat | None = Field(None, description="in the column's unit; adds to `cov`")
    std_max: NonNegativeFloat | None = Field(None, description="a cap on the standard deviation")
    at: list[float] | None = Field(None, description="nominal values at which lists are given")
    years: PositiveFloat = Field(50, description="the period of which a load is the maximum")
    standing: Standing = Field("given", description="how far the entry can be trusted")
    source: str = Field("the study", description="where it comes from")

    @model_validator(mode="after")
    def _consistent(self) -> "Statistic":
        if sum(getattr(self, key) is not None for key in _MEAN_KEYS) > 1:
            raise refuse("give only one of `bias`, `fractile` and `deviations`.")
        if self.cov is None and self.std is None:
            raise refuse("give the scatter as `cov` (or `std`); 0 for none.")
        largest = max(values_of(self.cov or 0))
        if largest > LARGEST_COV:
            raise refuse(f"a COV of {largest:g} looks like a percentage. Write {largest / 100:g}.")
        if self.std is not None and (self.fractile or self.deviations):
            raise refuse("`fractile` and `deviations` need the scatter as `cov`, not `std`.")
        if (self.deviations or 0) * largest >= 1:
            raise refuse("with this COV the nominal value would be below zero. Give a `bias`.")
        for values in (self.bias, self.cov):
            if isinstance(values, list) and len(values) != len(self.at or ()):
                raise refuse("a list of biases or COVs needs `at`, the nominal value of each.")
        if self.at is not None and self.at != sorted(set(self.at)):
            raise refuse("the values of `at` must rise.", "at")
        return self


def overriding(base: Statistic | None, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of an entry that overrides `base`: what it leaves unsaid stays as it was."""
    kept = base.model_dump(exclude_none=True, exclude={"standing", "source"}) if base else {}
    for group in (_MEAN_KEYS, _SCATTER_KEYS):
        if given.keys() & set(group):
            kept = {key: value for key, value in kept.items() if key not in group}
    if not any(isinstance(kept.get(key), list) for key in ("bias", "cov")):
        kept.pop("at", None)
    return kept | dict(given)


class Ageing(Section):
    """The share of its strength that FRP has lost after some years."""

    loss: dict[str, Annotated[float, Field(ge=0, lt=1)]] = Field(description="mean, by fibre")
    years: PositiveFloat = Field(50, description="the age of that loss")
    dist: DistributionName = Field("normal", description="the distribution of the loss")
    cov: float = Field(0.3, ge=0, le=LARGEST_COV, description="its COV")
    standing: Standing = Field("given", description="how far the entry can be trusted")
    source: str = Field("the study", description="where it comes from")


class Estimate(Section):
    bias: PositiveFloat
    cov: float = Field(ge=0, le=LARGEST_COV)


class ModelError(Estimate):
    """Test / prediction, for one class of members. A selector that is left out fits all."""

    model: str | None = Field(None, description='a code\'s id, or "reference"')
    check: str | None = None
    members: Listed[str] | None = None
    where: str | None = Field(None, description="an expression in the member's columns")
    mode: str | None = Field(None, description="the predicted failure mode")
    dist: DistributionName = "lognormal"
    standing: Standing = "given"
    source: str = "the study"
    tests: int | None = Field(None, description="the number of tests behind a fit")
    ranges: dict[str, tuple[float, float]] = Field({}, description="the tests' range, by column")
    robust: Estimate | None = Field(None, description="the fit that outliers do not move")
    resamples: list[tuple[float, float]] = Field(
        [], description="bias and COV when whole publications are resampled"
    )
    coefficients: dict[str, float] = Field({}, description="of a reference model fitted with it")


class ModelErrorFile(Section):
    format: int = Field(1, le=1)
    model_error: list[ModelError]


class StatisticalModel(Section):
    extends: str | None = None
    variables: dict[str, Statistic] = {}
    laminates: dict[str, Statistic] = {}
    service: dict[str, Statistic] = {}
    ageing: Ageing | None = None
    loads: dict[str, dict[str, Statistic]] = {}
    model_errors: list[ModelError] = []
    """Of the entries that fit a member, the last holds."""
    references: list[ModelError] = []
    """The entries that hold the coefficients of a reference model."""
    mode_errors: dict[str, Statistic] = {}
    """A model error for each failure mode, where they are separate variables."""
    correlation: list[tuple[str, str, float]] = []
