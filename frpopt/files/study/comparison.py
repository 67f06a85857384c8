"""The `[comparison]` keys of a study file."""

from pydantic import Field, model_validator

from frpopt.files.schema import Listed, Section, refuse


class Comparison(Section):
    relative_to: str | None = Field(
        None,
        description="the code against which the others are set; the first of `codes` unless given. "
        "Its loads are the common ones, unless `loads.combinations` names a set",
    )
    tests: Listed[str] = Field(
        [], description="tables of tests, for the share that fall below each design resistance"
    )
    where: str | None = Field(None, description="keeps only the tests for which this holds")
    fy: float | None = Field(
        None,
        ge=200,
        le=700,
        description="the yield strength of the steel twins, in MPa; each parent code's usual grade "
        "unless given",
    )

    @model_validator(mode="after")
    def _used(self) -> "Comparison":
        if self.where is not None and not self.tests:
            raise refuse("this chooses among `tests`. For members, put it in [members].", "where")
        return self
