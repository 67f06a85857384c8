"""FRP products: the shipped ones, and files of the same form."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PositiveFloat

from frpopt.core.columns import COLUMNS
from frpopt.core.errors import InputError
from frpopt.files.schema import KeyPath, Section, refuse
from frpopt.files.statistics import Standing
from frpopt.files.study.inputs import Inputs
from frpopt.files.tables.values import read_value

_NOT_FOR_TABLES = {"source", "bond_strength"}
"""A bond strength in a table would call up checks of bond that the study did not ask for."""


def as_column(name: str) -> BeforeValidator:
    """Reads a value as that column of a member table: with its units, spellings and range."""

    def read(value: Any) -> Any:
        try:
            return value if value is None else read_value(COLUMNS[name], value, "")
        except InputError as error:
            raise refuse(str(error).lstrip(":, ")) from None

    return BeforeValidator(read)


class BarSize(Section):
    db: Annotated[float, as_column("db")]
    area: Annotated[float, as_column("af")]
    ffu: Annotated[float, as_column("ffu")]


class Product(Section):
    format: int = Field(1, le=1)
    title: str = ""
    fibre: Annotated[str, as_column("fibre")]
    ffu: Annotated[float, as_column("ffu")] = Field(description="mean less three deviations")
    ef: Annotated[float, as_column("ef")] = Field(description="the mean modulus")
    ffu_cov: Annotated[float | None, as_column("ffu_cov")] = None
    ef_cov: Annotated[float | None, as_column("ef_cov")] = None
    tf: Annotated[float | None, as_column("tf")] = Field(None, description="of a ply, if a sheet")
    rigid: bool = Field(False, description="a cured plate, which cannot be wrapped round corners")
    bond_strength: Annotated[float | None, as_column("bond_strength")] = Field(
        None, description="of bars in concrete; optimisation anchors them with it"
    )
    density: PositiveFloat | None = Field(None, description="kg/m³")
    sizes: list[BarSize] = Field([], description="bar sizes, each with its own strength")
    standing: Standing = "given"
    source: str = "the study"

    @property
    def columns(self) -> dict[str, Any]:
        """What the product sets in a member table."""
        return self.model_dump(include=set(COLUMNS) - _NOT_FOR_TABLES, exclude_none=True)


def load_product(name: str, inputs: Inputs, keys: KeyPath) -> Product:
    """A shipped product by its name, or the user's own by its file."""
    return inputs.config(Product, "products", "product", name, keys)
