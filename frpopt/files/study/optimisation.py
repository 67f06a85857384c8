"""The `[optimisation]` keys of a study file."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError
from frpopt.files.schema import Axis, Listed, Section, distinct, one_of, refuse, spread, values_of
from frpopt.files.tables.values import read_value

OBJECTIVES = ("cost", "carbon", "depth", "beta")

Names = Annotated[Listed[str], AfterValidator(distinct)]
Objective = Annotated[str, one_of("objective", *OBJECTIVES, spellings={"reliability": "beta"})]
Options = list[float] | None


def _like(column: str, whole: bool = False, zero: bool = False) -> BeforeValidator:
    """One value, a list or a range, each read as that column of a member table."""

    def one(value: Any) -> float:
        try:
            number = 0.0 if zero and value == 0 else read_value(COLUMNS[column], value, "")
        except InputError as error:
            raise refuse(str(error).lstrip(":, ")) from None
        if not isinstance(number, int | float) or not (number > 0 or (zero and number == 0)):
            raise refuse(f"{value!r} is no positive number.")
        if whole and number % 1:
            raise refuse(f"{value!r} is no whole number.")
        return float(number)

    def read(value: Any) -> list[float] | None:
        if value is None:
            return None
        if isinstance(value, Mapping):
            value = {k: one(v) if k in ("from", "to") else v for k, v in value.items()}
        return sorted(distinct([one(item) for item in values_of(spread(value))]))

    return BeforeValidator(read)


def _shares(shares: Options) -> Options:
    if shares and max(shares) > 0.5:
        raise refuse(f"{max(shares):g} is over half of the span. Give a share, as 0.25.")
    return shares


def _gains(gains: float | list[float]) -> float | list[float]:
    for gain in values_of(gains):
        if not 0 <= gain <= 3:
            raise refuse(f"{gain:g} cannot be a gain. Give a share from 0 to 3, as 0.25 for 25%.")
    return gains


class Choices(Section):
    """Each is one value, a list or a range. A column given in `[members]` fixes its choice."""

    b: Annotated[Options, _like("b")] = Field(None, description="widths")
    h: Annotated[Options, _like("h")] = Field(None, description="overall depths")
    diameter: Annotated[Options, _like("diameter")] = Field(
        None, description="diameters, which make a column round"
    )
    fc: Annotated[Options, _like("fc")] = Field(None, description="strengths of concrete")
    cover: Annotated[Options, _like("cover")] = Field(None, description="clear covers")
    db: Annotated[Options, _like("db")] = Field(
        None, description="sizes of the main bars, among those of the products"
    )
    bars_per_layer: Annotated[Options, _like("n_bars", whole=True)] = Field(
        None, description="in a beam"
    )
    layers: Annotated[Options, _like("layers")] = Field(None, description="equal layers in a beam")
    layer_gap: Annotated[Options, _like("layer_spacing")] = Field(
        None, description="clear distances between those layers"
    )
    n_bars: Annotated[Options, _like("n_bars", whole=True)] = Field(
        None, description="numbers of bars in a column"
    )
    spacing: Annotated[Options, _like("s_end")] = Field(None, description="of a slab's main bars")
    anchorage: Annotated[Options, _like("embedment")] = Field(
        None, description="lengths of bar beyond the centre of an end support"
    )
    db_top: Annotated[Options, _like("db")] = Field(None, description="sizes of bars over supports")
    n_top: Annotated[Options, _like("n_bars", whole=True)] = Field(
        None, description="numbers of those bars in a beam"
    )
    spacing_top: Annotated[Options, _like("s_end")] = Field(None, description="theirs in a slab")
    db_secondary: Annotated[Options, _like("db")] = Field(
        None, description="sizes of the bars across a slab's span"
    )
    spacing_secondary: Annotated[Options, _like("s_end")] = Field(
        None, description="spacings of those bars"
    )
    dbv: Annotated[Options, _like("dbv", zero=True)] = Field(
        None, description="sizes of stirrups or ties; 0 for a beam with none"
    )
    legs: Annotated[Options, _like("legs")] = Field(None, description="legs of a stirrup")
    s: Annotated[Options, _like("s_end")] = Field(
        None, description="spacings of stirrups or ties between the end zones"
    )
    s_end: Annotated[Options, _like("s_end")] = Field(None, description="and within them")
    zone_share: Annotated[Options, _like("sustained_share"), AfterValidator(_shares)] = Field(
        None, description="lengths of an end zone, as shares of the span or height"
    )
    plies: Annotated[Options, _like("plies", zero=True)] = Field(
        None, description="of the wrap if there is one, else of the FRP on the tension face"
    )
    wf: Annotated[Options, _like("wf")] = Field(None, description="widths of that FRP's strips")
    sf: Annotated[Options, _like("sf")] = Field(None, description="spacings of those strips")
    plies_long: Annotated[Options, _like("plies", zero=True)] = Field(
        None, description="plies on the tension face of a beam that also has a wrap"
    )
    wf_long: Annotated[Options, _like("wf")] = Field(None, description="widths of those plies")


class Optimisation(Choices):
    product: Names | None = Field(
        None, description="names in `configs/products/`, or product files, to choose from"
    )
    stirrup_product: Names | None = Field(
        None, description="the same for stirrups and ties; that of the bars unless given"
    )
    where: str | None = Field(None, description="a further condition, such as `h <= 3 * b`")
    gain: Annotated[Axis, AfterValidator(_gains)] | None = Field(
        None,
        description="for strengthening: the rise in design resistance that is required, as 0.25 "
        "for 25%; a list is an axis",
    )
    prices: str = Field("example", description="a name in `configs/prices/`, or a file like those")
    objectives: Annotated[Listed[Objective], AfterValidator(distinct)] = Field(
        ["cost"],
        description="cost, carbon, depth or beta. The first picks the winner; with several, the "
        "report has their Pareto front",
    )
    method: Annotated[str, one_of("method", "search", "exhaustive")] = Field(
        "search", description='"search", or "exhaustive" to prove the optimum'
    )
    runs: int = Field(
        1, ge=1, le=1000, description="independent searches, of which the best counts"
    )
    evaluations: int | None = Field(
        None,
        ge=100,
        le=10**7,
        description="the most layouts that one search may try. Unless given, it is 5% of them up "
        "to 20,000 (40,000 of over 10⁸), and up to 100,000 layouts are enumerated instead",
    )
    reliability_based: bool = Field(
        False,
        description="also design to `reliability.target_beta`, in place of the strength checks",
    )

    @model_validator(mode="after")
    def _has_a_least(self) -> "Optimisation":
        if self.objectives[0] == "beta":
            raise refuse(
                'the safest layout is the largest. Write ["cost", "beta"] for the trade-off, '
                "or set reliability_based = true.",
                "objectives",
            )
        return self

    @property
    def offered(self) -> dict[str, list[float]]:
        """The choices that the study lists."""
        return self.model_dump(include=set(Choices.model_fields), exclude_none=True)
