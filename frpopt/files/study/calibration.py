"""The `[calibration]` keys of a study file."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PositiveFloat,
    model_validator,
)

from frpopt.files.schema import Listed, Section, distinct, dotted, one_of, refuse
from frpopt.files.statistics import LARGEST_COV, DistributionName, Standing

STEEL = "steel"
OBJECTIVES = ("least-squares", "asymmetric", "floor")
_LARGEST_INDEX = 10


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value)


def _range(value: Any) -> tuple[float, float]:
    if isinstance(value, Mapping) and set(value) == {"from", "to"}:
        value = [value["from"], value["to"]]
    if not isinstance(value, list | tuple) or len(value) != 2 or not all(map(_is_number, value)):
        raise refuse(f"{value!r:.60} is not a pair of bounds. Write [lowest, highest].")
    if value[0] >= value[1]:
        raise refuse("the first bound must lie below the second. Write [lowest, highest].")
    return value[0], value[1]


def _index(value: Any) -> float | str:
    if isinstance(value, str) and value.strip().lower() == STEEL:
        return STEEL
    if not _is_number(value) or not 0 < value <= _LARGEST_INDEX:
        raise refuse(
            f'{value!r:.60} is not a target. Give an index up to {_LARGEST_INDEX}, "{STEEL}", or a '
            "table of those by check and failure mode."
        )
    return value


def _targets(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {case: _index(index) for case, index in dotted(value).items()}
    return _index(value)


def _weights(value: Any) -> Any:
    numbers = list(value.values()) if isinstance(value, Mapping) else value
    if not isinstance(numbers, list) or not all(_is_number(n) and n >= 0 for n in numbers):
        raise refuse("give a list of weights, or a table of them by label. None may be negative.")
    return value


Range = Annotated[tuple[float, float], BeforeValidator(_range)]
Target = Annotated[float | str | dict[str, float | str], BeforeValidator(_targets)]
Weights = Annotated[list[float] | dict[str, float], BeforeValidator(_weights)]


class Variable(Section):
    """A random variable of the generic design equation."""

    dist: DistributionName = Field(description="the distribution")
    mean: PositiveFloat = Field(1.0, description="its mean")
    cov: float = Field(ge=0, le=LARGEST_COV, description="its standard deviation over its mean")


class DesignVariable(Variable):
    """One that also enters the design equation, by its characteristic value or else its mean."""

    characteristic: PositiveFloat | None = Field(
        None, description="that value, on the mean's scale"
    )
    fractile: float | None = Field(None, gt=0, lt=1, description="or the share of values below it")

    @model_validator(mode="after")
    def _one_definition(self) -> "DesignVariable":
        if self.characteristic is not None and self.fractile is not None:
            raise refuse("give only one of `characteristic` and `fractile`.")
        return self


_CERTAIN = Variable(dist="lognormal", cov=0)


class Material(Section):
    strength: DesignVariable = Field(description="R, the strength of the material")
    model_error: Variable = Field(_CERTAIN, description="θR, of the resistance model")
    self_weight: DesignVariable = Field(description="G, the structure's own weight")
    gamma_m: PositiveFloat = Field(description="the present material factor")
    variable_share: Range = Field(description="the range of aQ, the variable load's share of all")
    weight: NonNegativeFloat = Field(1.0, description="how common the material is")

    @model_validator(mode="after")
    def _shares_fit(self) -> "Material":
        if self.variable_share[0] < 0 or self.variable_share[1] > 1:
            raise refuse("a share lies from 0 to 1. Write 0.25 for 25%.", "variable_share")
        return self


class VariableLoad(Section):
    maximum: DesignVariable = Field(description="Q, the largest load in the reference period")
    model_error: Variable = Field(_CERTAIN, description="θQ, of the load model")
    weight: NonNegativeFloat = Field(1.0, description="how often this load leads")


class Generic(Section):
    """A design equation that stands for all members, for calibrating load factors."""

    gamma_g: PositiveFloat = Field(description="the present factor on permanent loads")
    gamma_q: PositiveFloat = Field(description="the present factor on variable loads")
    self_weight_share: Annotated[
        Listed[Annotated[float, Field(ge=0, le=1)]], AfterValidator(distinct)
    ] = Field([1.0], description="aG, the self-weight's share of the permanent load")
    steps: int = Field(10, ge=2, le=1000, description="equal steps of aQ, with both its ends")
    permanent: DesignVariable = Field(
        DesignVariable(dist="normal", cov=0), description="P, the permanent load beyond self-weight"
    )
    load_effect: Variable = Field(_CERTAIN, description="θE, of the structural analysis")
    materials: dict[str, Material] = Field(min_length=1, description="a table for each material")
    loads: dict[str, VariableLoad] = Field(min_length=1, description="one for each variable load")
    standing: Standing = Field("given", description="how far these statistics can be trusted")
    source: str = Field("the study", description="where they come from")


class Calibration(Section):
    free: Annotated[dict[str, Range], BeforeValidator(dotted)] = Field(
        {},
        description="the factors to calibrate, each with its bounds: `{ phi_c = [0.2, 1.0] }`. "
        "A key may name cases (`phi_f.glass`), and may start with the id of one code",
    )
    target_beta: Target | None = Field(
        None,
        description='an index; "steel" for that of steel-reinforced twins; or a table by check and '
        "failure mode. By default, that of `[reliability]`",
    )
    objective: Annotated[str, one_of("objective", *OBJECTIVES)] = Field(
        "least-squares",
        description='"least-squares"; "asymmetric", which weighs a shortfall more than an excess; '
        'or "floor", which lets no situation fall below the floor',
    )
    shortfall_weight: float | None = Field(
        None, ge=1, le=1000, description='for "asymmetric": how much more; 4 unless given'
    )
    floor: float | None = Field(
        None,
        gt=0,
        le=_LARGEST_INDEX,
        description='the least index of any situation, under any objective. With "floor" it is the '
        "target unless given",
    )
    weights: dict[str, Weights] = Field(
        {},
        description="for an axis, `check` or a column: a weight for each of its values, as a list "
        "or by label. They multiply, and are equal by default",
    )
    tests: Listed[str] = Field(
        [], description="tables of tests, to which the model errors are fitted and resampled afresh"
    )
    generic: Generic | None = Field(
        None, description="a generic design equation, in place of `codes` and `[members]`"
    )

    @model_validator(mode="after")
    def _used(self) -> "Calibration":
        if self.shortfall_weight is not None and self.objective != "asymmetric":
            raise refuse('this needs `objective = "asymmetric"`.', "shortfall_weight")
        return self
