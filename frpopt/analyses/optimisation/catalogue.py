"""The products from which a study chooses."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from frpopt.codes.code import Code
from frpopt.codes.factors import FactorValues
from frpopt.core.errors import warn
from frpopt.files.products import Product, load_product
from frpopt.files.schema import KeyPath
from frpopt.files.study.loading import Study
from frpopt.files.study.optimisation import Optimisation
from frpopt.members.layouts.families import family_of
from frpopt.members.layouts.space import Brief, Stock

_EXAMPLE_BARS = {
    "glass": "glass-50",
    "basalt": "basalt-52",
    "carbon": "carbon-120",
    "aramid": "aramid-70",
}
"""They lend what a product lacks: sizes, a density and a bond strength."""
_EXAMPLE_SHEETS = {"glass": "glass-sheet", "carbon": "carbon-sheet"}
_MATERIAL = ("fibre", "ffu", "ef")
_KEYS = ["optimisation", "product"]


@dataclass(frozen=True)
class Shelf:
    study: Study
    own: Optimisation

    def brief(
        self, given: Mapping[str, Any], label: str | None, code: Code, values: FactorValues
    ) -> Brief:
        """For one member. `label` is its product, where products are an axis of the study."""
        with self.study.inputs.at(["members"]):
            bonded = family_of(given.get("member", "beam")).bonded
        main = self._main(given, label, bonded)
        keys = ["optimisation", "stirrup_product"]
        links = {name: self._load(name, keys) for name in self.own.stirrup_product or ()}
        products = main | links
        offered: dict[str, Any] = self.own.offered | {"product": list(range(len(main)))}
        if links:
            offered["stirrup_product"] = [list(products).index(name) for name in links]
        stocks = tuple(self._stock(name, each, given, bonded) for name, each in products.items())
        fixed = {name: value for name, value in given.items() if name not in _MATERIAL}
        return Brief(fixed, offered, stocks, code, values)

    def _load(self, name: str, keys: KeyPath) -> Product:
        return load_product(name, self.study.inputs, keys)

    def _main(
        self, given: Mapping[str, Any], label: str | None, bonded: bool
    ) -> dict[str, Product]:
        inputs, members = self.study.inputs, self.study.keys.members
        described = [name for name in _MATERIAL if name in given]
        if self.own.product:
            if described or "tf" in given:
                inputs.fail(_KEYS, "[members] describes the FRP too. Keep one of the two.")
            return {name: self._load(name, _KEYS) for name in self.own.product}
        named = next((value for key, value in members.items() if key.lower() == "product"), None)
        if named:
            return {label or named: self._load(label or named, ["members", "product"])}
        if len(described) < len(_MATERIAL):
            example = (_EXAMPLE_SHEETS if bonded else _EXAMPLE_BARS)["glass"]
            inputs.fail(_KEYS, f'name one, as "{example}", or give fibre, ffu and ef in [members].')
        columns = {name: given[name] for name in (*_MATERIAL, "tf") if name in given}
        return {given["fibre"]: Product.model_validate(columns)}

    def _stock(self, name: str, product: Product, given: Mapping[str, Any], bonded: bool) -> Stock:
        if bonded == (product.tf is None):
            need = "a sheet or plate, with a thickness tf" if bonded else "bars, with no tf"
            self.study.inputs.fail(_KEYS, f"{name} does not suit this member, which needs {need}.")
        like = _EXAMPLE_SHEETS.get(product.fibre, "carbon-sheet")
        example = self._load(like if bonded else _EXAMPLE_BARS[product.fibre], _KEYS)
        columns = product.columns
        lent = [] if product.density else [f"a density of {example.density:g} kg/m³"]
        sizes = {size.db: (size.area, size.ffu) for size in product.sizes}
        if not bonded and not sizes:
            sizes = {size.db: (size.area, product.ffu) for size in example.sizes}
            lent.append("the sizes of ASTM D7957, all of one strength")
        if not bonded and "bond_strength" not in given:
            columns["bond_strength"] = product.bond_strength or example.bond_strength
            if not product.bond_strength:
                lent.append(f"a bond strength of {example.bond_strength:g} MPa")
        short = PurePath(name.replace("\\", "/")).name.removesuffix(".toml")
        if lent:
            warn(f"Assumed for {short}: {'; '.join(lent)}. A product file can give its own.")
        return Stock(short, columns, product.density or example.density or 0, sizes, product.rigid)
