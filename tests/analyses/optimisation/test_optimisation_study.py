"""Optimisation from a study file, against hand calculations and `frpopt.check`."""

import warnings
from itertools import product

import numpy as np
import pandas as pd
import pytest
import tomli_w
import xarray as xr

import frpopt
from frpopt.analyses.optimisation.safety import Safety
from frpopt.core.errors import InputError
from frpopt.files.attributes import stored
from frpopt.files.export import write_table
from frpopt.files.shipped import STUDIES
from frpopt.reports.optimisation import files
from frpopt.reports.optimisation.findings import findings

ACI, CNR, CSA = "aci-440-11-22", "cnr-dt-203", "csa-s806-12"
SPAN = {"span": 6000, "w_dead": 15, "w_live": 12}
DETAILS = {"fc": 32, "cover": 40, "layers": 1, "anchorage": 200, "dbv": 9.5, "zone_share": 0.25}
DETAILS |= {"legs": 2}
ONE_BEAM = DETAILS | {"b": 300, "h": 750, "db": 25.4, "bars_per_layer": 4, "s": 250, "s_end": 150}
SOME_BEAMS = ONE_BEAM | {"h": [550, 650, 750, 850], "db": [19.1, 25.4], "bars_per_layer": [3, 4, 5]}


def optimise(folder, choices, members=SPAN, codes=(ACI,), out=None, **more):
    """With no statistical model unless one is given, which saves the time of the indices."""
    study = {"analysis": "optimisation", "codes": list(codes), "members": members}
    study |= {"optimisation": {"product": "glass-50"} | choices, "uncertainty": {"model": "none"}}
    study |= more
    study["optimisation"] = {k: v for k, v in study["optimisation"].items() if v is not None}
    (folder / "study.toml").write_text(tomli_w.dumps(study), encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        return frpopt.run(folder / "study.toml", out=out, workers=1)


def assert_passes_afresh(path):
    table = pd.read_csv(path)
    assert {"code", "b", "d", "fc", "fibre", "ffu", "ef", "af", "m_ed"} <= set(table)
    assert len(table)
    for code, rows in table.groupby("code"):
        with warnings.catch_warnings():
            warnings.simplefilter("error", frpopt.FrpoptWarning)
            warnings.filterwarnings("ignore", ".*not checked against the standard")
            checked = frpopt.check(path, [code])
        statuses = set(checked.loc[checked["id"].isin(rows["id"]), "status"])
        assert "pass" in statuses
        assert statuses <= {"pass", "no-demand"}


def test_cost_and_carbon_of_one_beam_by_hand(tmp_path):
    result = optimise(tmp_path, ONE_BEAM).squeeze()
    concrete, formwork = 0.3 * 0.75 * 6, (0.3 + 2 * 0.75) * 6
    stirrups = 2 * 1500 // 150 + 3000 // 250 + 1
    each = 2 * (0.2105 + 0.6605) + 2 * 12 * 0.0095
    main, thin = 4 * 6.4, stirrups * each + 2 * 6  # metres; the thin ones include two hangers
    mass = 2000 * (main * 510e-6 + thin * 71e-6)
    bars = 7.0 * mass + 0.55 * (main + thin)
    work = 0.4 * 5 * stirrups + 0.6 * (4 + 2 + stirrups) + 0.5 * mass
    assert result["cost"] == pytest.approx(126 * concrete + 42 * formwork + bars + work)
    assert result["carbon"] == pytest.approx(330 * concrete + 2.5 * formwork + 2.7 * mass)

    row = files(result)["best.csv"].iloc[0]
    assert (row["d"], row["af"], row["ffu"]) == (750 - 40 - 9.5 - 12.7, 4 * 510, 710)
    assert row["m_ed"] == pytest.approx((1.2 * (15 + 24 * 0.3 * 0.75) + 1.6 * 12) * 6**2 / 8)


def test_the_optimum_is_the_cheapest_row_that_passes_a_check_of_every_layout(tmp_path):
    """The table of layouts and its prices are made here. Only concrete and bars cost anything."""
    prices = {"currency": "GBP", "date": 2025, "formwork": {"price": 0}}
    prices |= {"concrete": {"classes": [{"fc": 40, "price": 300}]}, "bars": {"glass": {"price": 9}}}
    (tmp_path / "mine.toml").write_text(tomli_w.dumps(prices), encoding="utf-8")
    sizes = {15.9: (199, 800), 19.1: (284, 790), 22.2: (387, 760), 25.4: (510, 710)}
    depths, widths, counts = range(400, 900, 10), range(300, 420, 20), range(2, 6)
    table = pd.DataFrame(product(widths, depths, sizes, counts), columns=["b", "h", "db", "n_bars"])
    area, table["ffu"] = np.transpose([sizes[db] for db in table["db"]])
    table = table.assign(af=area * table["n_bars"], d=table["h"] - 49.5 - table["db"] / 2, **SPAN)
    table = table.assign(fc=32, fibre="glass", ef=50000, dbv=9.5, afv=142, s=200, ffv=1020)
    table = table.assign(efv=50000, bend_ratio=6, embedment=3200, id=table.index.astype(str))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        checked = frpopt.check(table, [ACI])
    passes = checked["status"].isin(["pass", "no-demand"]).groupby(checked["id"], sort=False).all()
    thin = 31 * (2 * (table["b"] + table["h"] - 179) + 228) + 12000
    cost = 300 * table["b"] * table["h"] * 6e-6 + 9 * 2e-6 * (table["af"] * 6400 + 71 * thin)

    choices = ONE_BEAM | {"b": list(widths), "h": list(depths), "db": list(sizes)}
    choices |= {"bars_per_layer": list(counts), "s": 200, "s_end": 200, "prices": "mine.toml"}
    result = optimise(tmp_path, choices | {"method": "exhaustive"}).squeeze()
    assert result["cost"] == pytest.approx(cost[passes.to_numpy()].min())
    assert (result["status"], result["layouts"], result["cost"].units) == ("proven", 4800, "GBP")


def test_a_search_of_a_study_repeats_and_never_beats_the_proof(tmp_path):
    choices = SOME_BEAMS | {"h": {"from": 500, "to": 900, "step": 10}, "b": [250, 300, 350]}
    proof = optimise(tmp_path, choices).squeeze()
    first, again = (optimise(tmp_path, choices | {"evaluations": 200}).squeeze() for _ in range(2))
    assert (proof["status"], first["status"], first["evaluations"]) == ("proven", "best found", 200)
    assert proof["cost"] <= first["cost"] <= 1.02 * proof["cost"]
    xr.testing.assert_equal(first, again)


def test_least_area_of_1000_from_a_catalogue_is_five_bars_of_16(tmp_path):
    sizes = [{"db": db, "area": np.pi / 4 * db**2, "ffu": 900} for db in (12, 16, 20, 25)]
    bars = {"fibre": "glass", "ffu": 900, "ef": 50000, "density": 2000, "sizes": sizes}
    prices = {"currency": "EUR", "date": "2025", "formwork": {"price": 0}}
    prices |= {"concrete": {"classes": [{"fc": 40, "price": 0}]}, "bars": {"glass": {"price": 1}}}
    for name, content in (("bars.toml", bars), ("prices.toml", prices)):
        (tmp_path / name).write_text(tomli_w.dumps(content), encoding="utf-8")
    choices = ONE_BEAM | {"product": "bars.toml", "prices": "prices.toml", "where": "af >= 1000"}
    choices |= {"b": 500, "dbv": 0, "db": [12, 16, 20, 25], "bars_per_layer": list(range(2, 9))}
    row = files(optimise(tmp_path, choices, checks=["flexure"]))["best.csv"].iloc[0]
    assert (row["n_bars"], row["db"]) == (5, 16)


SLABS = {"h": [200, 280], "fc": 32, "cover": 40, "db": [12.7, 19.1], "spacing": [100, 200]}
TOP = {"db_top": 19.1, "spacing_top": 100, "anchorage": 300}
FLOOR = {"span": 4000, "q_dead": 1, "q_live": 2}
TIES = {"fc": 40, "cover": 50, "db": 25.4, "n_bars": [8, 12], "dbv": 9.5, "s": 200, "s_end": 100}
POST = {"member": "column", "length": 3000, "n_ed": 2000, "m_ed": 80}
OLD = {"fc": 30, "a_s": 1250, "fy": 400, "asv": 100, "s": 250, "fyv": 400}
OLD_BEAM = OLD | {"member": "bonded-beam", "span": 6000, "b": 300, "h": 600, "d": 540}
SHEET = {"product": "carbon-sheet", "gain": 0.15}
FAMILIES = {
    "beam": (["isis-canada"], SPAN, SOME_BEAMS | {"cover": 55, "dbv": 12.7, "b": 400, "s": 150}),
    "tee": (
        [CNR],
        SPAN | {"support": "continuous", "bf": 1200, "hf": 150},
        SOME_BEAMS | {"db_top": 25.4, "n_top": 4},
    ),
    "cantilever": (
        [ACI],
        SPAN | {"span": 2500, "support": "cantilever"},
        SOME_BEAMS | {"anchorage": 2000, "s": 200},
    ),
    "slab": ([CNR], FLOOR | {"member": "slab"}, SLABS),
    "flat slab": ([ACI], FLOOR | {"member": "flat-slab", "c1": 400}, SLABS | TOP),
    "connection": ([ACI], {"member": "flat-slab", "c1": 400, "v_ed": 200}, SLABS),
    "column": ([CSA], POST, TIES | {"b": [500, 600], "h": [500, 600]}),
    "round column": (["istructe-bs8110"], POST, TIES | {"diameter": [400, 500]}),
    "bonded beam": (["icc-ac125"], OLD_BEAM, SHEET),
    "jacket": ([CSA], OLD | {"member": "wrapped-column", "length": 3000, "diameter": 450}, SHEET),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_every_kind_of_winner_passes_a_fresh_check(tmp_path, family):
    codes, members, choices = FAMILIES[family]
    result = optimise(tmp_path, choices, members, codes)
    assert_passes_afresh(write_table(files(result)["best.csv"], tmp_path / "best.csv"))


def test_a_gain_is_over_the_resistance_with_no_frp(tmp_path):
    # 0.9 As fy (d - a / 2), with a = As fy / (0.85 fc b) = 65.4 mm
    bare = 0.9 * 1250 * 400 * (540 - 65.36 / 2) / 1e6
    row = files(optimise(tmp_path, SHEET, OLD_BEAM, ["icc-ac125"]))["best.csv"].iloc[0]
    assert row["m_ed"] == pytest.approx(1.15 * bare, rel=0.005)
    assert row["plies"] >= 1


def test_a_slender_column_is_not_chosen_and_a_silent_code_does_not_win(tmp_path):
    choices = TIES | {"b": 300, "h": 300, "db": 15.9}
    result = optimise(
        tmp_path, choices, POST | {"length": 9000, "n_ed": 100, "m_ed": 1}, [CSA, CNR]
    )
    assert result["status"].to_numpy().tolist() == ["none feasible", "not covered"]
    assert "slenderness" in findings(result)[0]
    assert result["cost"].isnull().all()


def test_a_skipped_check_is_not_passed(tmp_path):
    members = {name: value for name, value in OLD_BEAM.items() if name != "fyv"}
    result = optimise(tmp_path, SHEET, members, ["icc-ac125"])
    assert not result["feasible"].item()
    assert "skipped: needs fyv" in findings(result)[0]


def test_the_report_of_a_winner_and_of_a_nearest_design(tmp_path):
    choices = SOME_BEAMS | {"objectives": ["cost", "depth"]}
    optimise(tmp_path, choices, SPAN | {"w_live": [12, 200]}, out=tmp_path / "out")
    with xr.open_dataset(tmp_path / "out" / "result.nc") as result:
        assert result["cost"].dims == ("code", "w_live")
        assert result["cost"].notnull().to_numpy().tolist() == [[True, False]]
    assert_passes_afresh(tmp_path / "out" / "best.csv")
    assert pd.read_csv(tmp_path / "out" / "nearest.csv")["h"].tolist() == [850]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for words in ("there is no feasible design", "It fails: flexure", "cover by ACI", "schedule"):
        assert words in page


def test_a_factor_is_free_while_service_governs_and_then_has_a_price(tmp_path):
    factors = {CNR: {"gamma_f": [1.5, 1.6, 3.4]}}
    result = optimise(
        tmp_path,
        SOME_BEAMS | {"s": 200, "bars_per_layer": [2, 3, 4], "layers": [1, 2]},
        codes=[CNR],
        factors=factors,
    )
    own, raised, strict = result["cost"].sel(code=CNR).to_numpy()
    assert own == raised < strict
    assert "gamma_f is free from 1.5 to 1.6" in findings(result)[0]


def test_design_to_an_index_agrees_with_the_closed_form(tmp_path):
    """With a lognormal model error alone, beta = (ln(R / S) - s² / 2) / s."""
    error = {"dist": "lognormal", "bias": 1.0, "cov": 0.2}
    result = optimise(
        tmp_path,
        ONE_BEAM | {"h": {"from": 300, "to": 800, "step": 10}, "reliability_based": True},
        checks=["flexure"],
        uncertainty={"model": "none", "resistance": "code", "model_error": error},
        reliability={"target_beta": 3.0, "target_cov": 0.02},
    )
    row = files(result)["best-by-index.csv"].drop(columns="m_ed")
    rows = pd.concat([row, row.assign(h=row["h"] - 10, d=row["d"] - 10, id="thinner")])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        nominal = frpopt.check(rows, [ACI], ["flexure"], nominal=True)
    moment = (27 + 24 * 0.3e-3 * rows["h"].to_numpy(float)) * 4.5
    s = np.sqrt(np.log(1.04))
    chosen, thinner = (np.log(nominal["capacity"].to_numpy() / moment) - s**2 / 2) / s
    assert chosen >= 3.0 > thinner
    assert result["beta"].sel(basis="index").item() == pytest.approx(chosen, abs=0.03)
    assert len(files(result)["best.csv"]) == 1


def test_a_winner_that_sampling_puts_below_the_target_is_replaced(tmp_path, monkeypatch):
    by_form = Safety.indices
    monkeypatch.setattr(
        Safety, "indices", lambda *args: {name: v + 0.5 for name, v in by_form(*args).items()}
    )
    error = {"dist": "lognormal", "bias": 1.0, "cov": 0.2}
    result = optimise(
        tmp_path,
        ONE_BEAM | {"h": {"from": 300, "to": 800, "step": 10}, "reliability_based": True},
        checks=["flexure"],
        uncertainty={"model": "none", "resistance": "code", "model_error": error},
        reliability={"target_beta": 3.0},
    )
    assert 3.0 <= result["beta"].sel(basis="index").item() < 3.3


def test_bars_may_be_described_in_place_and_concrete_by_its_cubes(tmp_path):
    members = SPAN | {"fibre": "glass", "ffu": 900, "ef": 55000, "fcu": 50}
    result = optimise(tmp_path, SOME_BEAMS | {"product": None}, members)
    row = files(result)["best.csv"].iloc[0]
    assert (row["ffu"], row["ef"], row["fc"]) == (900, 55000, 40)
    assert any("Assumed for glass" in text for text in stored(result, "warnings"))


@pytest.mark.parametrize(
    ("members", "choices", "message"),
    [
        ({"d": 500}, {}, "d follows from the layout"),
        ({}, {"db": 17}, "no product has a bar of 17 mm"),
        ({}, {"fc": 120}, "no price for concrete of fc = 120"),
        ({}, {"product": "carbon-sheet"}, "does not suit this member"),
        ({}, {"product": None}, "optimisation.product: name one"),
        ({}, {"where": "hh < 500"}, "optimisation.where"),
        ({}, {"where": "h + 1"}, "must be a condition"),
        ({}, {"gain": 0.2}, "for strengthening only"),
        ({}, {"objectives": "beta"}, "trade-off"),
        ({"member": "wall"}, {}, "a wall cannot be optimised"),
    ],
)
def test_bad_input_is_refused_with_a_remedy(tmp_path, members, choices, message):
    with pytest.raises(InputError, match=message):
        optimise(tmp_path, ONE_BEAM | choices, SPAN | members)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")
@pytest.mark.parametrize(
    "name", ["optimise-beam", "optimise-slab", "optimise-strengthening", "price-of-safety"]
)
def test_the_designs_of_a_shipped_study_pass_a_fresh_check(tmp_path, name):
    result = frpopt.run(STUDIES / f"{name}.toml", out=tmp_path / "out")
    assert all(design["feasible"] for design in stored(result, "designs"))
    assert_passes_afresh(tmp_path / "out" / "best.csv")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::frpopt.FrpoptWarning")
def test_the_number_of_workers_changes_nothing():
    settings = {"codes": [ACI, CNR], "optimisation.evaluations": 1000}
    one, two = (
        frpopt.run(STUDIES / "optimise-beam.toml", settings=settings, workers=n) for n in (1, 2)
    )
    xr.testing.assert_equal(one, two)


def test_a_live_share_beside_the_loads_themselves_is_said_to_be_unused(tmp_path):
    result = optimise(tmp_path, ONE_BEAM, loads={"live_share": 0.25})
    assert any("live_share: not used" in text for text in stored(result, "warnings"))
