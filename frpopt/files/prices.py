"""Price lists: the shipped example, and files of the same form."""

from pydantic import Field, NonNegativeFloat, PositiveFloat

from frpopt.files.schema import KeyPath, Section
from frpopt.files.statistics import Standing
from frpopt.files.study.inputs import Inputs


class Rate(Section):
    price: NonNegativeFloat
    carbon: NonNegativeFloat | None = Field(None, description="kg CO2e")
    source: str = ""


class ConcreteClass(Rate):
    fc: PositiveFloat = Field(description="cylinder strength, MPa")


class Concrete(Section):
    classes: list[ConcreteClass] = Field([], description="for a m³")
    source: str = ""


class Work(Section):
    per_metre: NonNegativeFloat = Field(0, description="of bar, whatever its size")
    per_bend: NonNegativeFloat = 0
    per_bar: NonNegativeFloat = Field(0, description="placing one bar or stirrup")
    per_kg: NonNegativeFloat = Field(0, description="handling bars")
    surface: NonNegativeFloat = Field(0, description="preparing a m² for bonding")
    per_ply: NonNegativeFloat = Field(0, description="laying a m² of one ply")
    per_strip: NonNegativeFloat = Field(0, description="cutting one piece of laminate")
    source: str = ""


class Prices(Section):
    format: int = Field(1, le=1)
    title: str = ""
    currency: str
    date: str = Field(coerce_numbers_to_str=True)
    standing: Standing = "given"
    source: str = "the study"
    concrete: Concrete = Concrete()
    formwork: Rate | None = Field(None, description="for a m²")
    bars: dict[str, Rate] = Field({}, description="for a kg, by fibre or by product")
    laminates: dict[str, Rate] = Field({}, description="for a kg, by fibre or by product")
    work: Work = Work()

    def of_frp(self, product: str, fibre: str, bonded: bool) -> Rate | None:
        rates = self.laminates if bonded else self.bars
        return rates.get(product) or rates.get(fibre)


def load_prices(name: str, inputs: Inputs, keys: KeyPath) -> Prices:
    """A shipped list by its name, or the user's own by its file."""
    return inputs.config(Prices, "prices", "price list", name, keys)
