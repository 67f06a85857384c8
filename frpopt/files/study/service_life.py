"""The `[service_life]` and `[serviceability]` keys of a study file."""

from itertools import pairwise
from typing import Annotated

from pydantic import Field, PositiveFloat, model_validator

from frpopt.files.schema import Section, one_of, refuse

_LARGEST_RATIO = 1.5
"""A line fitted in log time may start above 1."""


class CreepRupture(Section):
    """The sustained stress that breaks FRP in a given time, over its short-term strength."""

    intercept: PositiveFloat | None = Field(None, description="the mean ratio at one hour")
    slope: float | None = Field(None, description="its change for a tenfold time; not above zero")
    points: list[tuple[PositiveFloat, PositiveFloat]] | None = Field(
        None, description="in place of those, `[[hours, ratio], ...]`, joined straight in log time"
    )
    std: float = Field(ge=0, description="the standard deviation of the ratio about the curve")
    includes_ageing: bool = Field(
        False,
        description="true for a curve measured in the service environment; otherwise the ratio "
        "applies to the aged strength",
    )
    source: str = Field("the study", description="where the curve comes from")

    @model_validator(mode="after")
    def _one_falling_curve(self) -> "CreepRupture":
        line = [self.intercept, self.slope]
        if line.count(None) != (0 if self.points is None else 2):
            raise refuse("give either `intercept` and `slope`, or `points`.")
        if (self.slope or 0) > 0:
            raise refuse(f"strength falls with time. Write {-(self.slope or 0):g}.", "slope")
        if self.points is not None and len(self.points) < 2:
            raise refuse("give at least two, as [[1, 0.8], [10000, 0.6]].", "points")
        ratios = [self.intercept or 0, -(self.slope or 0), *(r for _, r in self.points or ())]
        if max(ratios) > _LARGEST_RATIO:
            raise refuse(f"{max(ratios):g} is no stress ratio. Write 0.6 for 60%, after its hours.")
        if self.std > 0.5:
            raise refuse(f"{self.std:g} looks like a percentage. Write {self.std / 100:g}.", "std")
        for (hours, ratio), (later, lower) in pairwise(self.points or ()):
            if later <= hours or lower > ratio:
                raise refuse("the hours must rise, and the ratios must not.", "points")
        return self


class ServiceLife(Section):
    years: int | None = Field(
        None, ge=1, le=1000, description="the length of the life; `loads.period` unless given"
    )
    creep_rupture: CreepRupture | None = Field(
        None, description="a curve that adds rupture under the sustained load as a failure mode"
    )


class Serviceability(Section):
    """The limits against which every code's members are judged, and what their model assumes."""

    deflection_limit: float = Field(
        250,
        ge=20,
        le=5000,
        description="span over deflection, immediate and long-term; a member's own column prevails",
    )
    deflection_under: Annotated[str, one_of("load", "total", "variable")] = Field(
        "total",
        description='"total" limits the whole immediate deflection; "variable" limits what live '
        "load, snow and wind add to that under the dead load",
    )
    crack_width: float = Field(0.5, ge=0.01, le=5, description="of the widest crack, in mm")
    crack_under: Annotated[str, one_of("load", "total", "sustained")] = Field(
        "total", description='the largest "total" load of the period, or the "sustained" load'
    )
    kb: float = Field(
        1.1, ge=0.3, le=3, description="the mean bond coefficient of bars with no `kb` (assumed)"
    )
    creep: float = Field(2.0, ge=0, le=10, description="the concrete's creep coefficient (assumed)")
    shrinkage: float = Field(
        0.0004, ge=0, le=0.003, description="its free shrinkage strain (assumed)"
    )
    target_beta: float | None = Field(
        None, ge=0, le=10, description="1.5 over 50 years, or its equal for the period"
    )
