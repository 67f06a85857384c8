"""The `[sensitivity]` keys of a study file."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, cast

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from frpopt.files.schema import Section, distinct, dotted, one_of, refuse, values_of
from frpopt.files.statistics import LARGEST_COV

OF_VARIABLES = ("resistance", "margin", "utilisation")
BY_DESIGN, BY_ASSUMPTIONS = "beta-design", "beta-assumptions"
_EITHER = "beta"
_SPELLINGS = {"utilization": "utilisation", "index": _EITHER}
_MOST_TRAJECTORIES = 20_000

_output = one_of("output", *OF_VARIABLES, _EITHER, BY_DESIGN, BY_ASSUMPTIONS, spellings=_SPELLINGS)


def _outputs(value: Any) -> Any:
    choose = cast(Callable[[Any], str], _output.func)
    return distinct([choose(name) for name in value]) if isinstance(value, list) else choose(value)


def _ends(value: Any) -> Any:
    if isinstance(value, Mapping) and set(value) == {"from", "to"}:
        value = [value["from"], value["to"]]
    pair = isinstance(value, list | tuple) and len(value) == 2
    if not pair or not all(type(end) in (int, float) for end in value):
        raise refuse("give a range as two numbers, [low, high].")
    if not value[0] < value[1]:
        raise refuse(f"the range from {value[0]:g} to {value[1]:g} must rise. Give [low, high].")
    return value


Ranges = Annotated[
    dict[
        Annotated[str, AfterValidator(str.lower)],
        Annotated[tuple[float, float], BeforeValidator(_ends)],
    ],
    BeforeValidator(dotted),
]


class Sensitivity(Section):
    output: Annotated[str | list[str], BeforeValidator(_outputs)] = Field(
        "resistance",
        description='"resistance", "margin" or "utilisation" against the random variables; the '
        'index against the design, "beta-design", or against the statistics, "beta-assumptions"; '
        '"beta" for whichever of those two has ranges. A list is an axis',
    )
    method: Annotated[str, one_of("method", "sobol", "morris")] = Field(
        "sobol", description='"sobol" for shares of the variance, or "morris" for a quick screening'
    )
    samples: int | None = Field(
        None,
        ge=16,
        le=2**20,
        description="Sobol's base samples, rounded up to a power of two; without it they double "
        "until the indices are accurate. For Morris, the trajectories (200)",
    )
    second_order: bool = Field(False, description="adds Sobol's index of each pair of inputs")
    design: Ranges = Field(
        {},
        description="ranges of member columns, load shares and factors, as `{ d = [300, 700] }`",
    )
    assumptions: Ranges = Field(
        {},
        description="ranges of statistics, as `{ fc.cov = [0.1, 0.2], live.bias = [0.8, 1.0] }`; "
        "without it, every bias and COV varies over a stated range",
    )

    @property
    def outputs(self) -> list[str]:
        either = [BY_DESIGN] * bool(self.design)
        either += [BY_ASSUMPTIONS] * bool(self.assumptions or not self.design)
        named = (either if name == _EITHER else [name] for name in values_of(self.output))
        return list(dict.fromkeys(name for names in named for name in names))

    @model_validator(mode="after")
    def _consistent(self) -> "Sensitivity":
        if self.method == "morris" and self.second_order:
            raise refuse('Morris has no indices of pairs. Use method = "sobol".', "second_order")
        if self.method == "morris" and (self.samples or 0) > _MOST_TRAJECTORIES:
            raise refuse(f"Morris takes at most {_MOST_TRAJECTORIES:,} trajectories.", "samples")
        if BY_DESIGN in self.outputs and not self.design:
            example = "`design = { d = [300, 700], rho = [0.005, 0.02] }`"
            raise refuse(f"{BY_DESIGN} needs the ranges to vary. Add {example}.", "output")
        for name, (low, high) in self.assumptions.items():
            moment = name.rpartition(".")[2]
            if moment not in ("bias", "cov"):
                raise refuse(
                    f"{name} is no statistic. Write it as fc.bias or fc.cov.", "assumptions"
                )
            if low < 0 or (low == 0 and moment == "bias"):
                raise refuse(
                    f"{name} cannot be {low:g}. Start its range above zero.", "assumptions"
                )
            if moment == "cov" and high > LARGEST_COV:
                message = f"a COV of {high:g} looks like a percentage. Write {high / 100:g}."
                raise refuse(message, "assumptions")
        return self
