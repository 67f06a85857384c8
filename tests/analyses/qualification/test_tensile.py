import numpy as np
import pytest
from pytest import approx
from scipy import stats

from frpopt import InputError
from frpopt.analyses.qualification import fits

# Means of 1000 and 50,000 MPa; deviations of √(4000 / 4) = 31.62 and √(10⁷ / 4) = 1581 MPa.
FFU, EF = [960, 980, 1000, 1020, 1040], [50_000, 48_000, 52_000, 49_000, 51_000]
BARS = {"ffu": FFU, "ef": EF, "db": 16, "fibre": "glass"}


def scattered(count, cov, mean=1000.0):
    z = stats.norm.ppf((np.arange(count) + 0.5) / count)
    return mean * (1 + cov * z / z.std(ddof=1))


@pytest.mark.parametrize(
    ("code", "k", "modulus"),
    [
        ("csa-s806-12", 3, 50_000),
        ("cnr-dt-203", 1.645, 50_000),
        ("isis-canada", 3, 50_000),
        ("istructe-bs8110", 1.64, 50_000 - 1.64 * 1581.14),
        ("istructe-bs5400", 1.64, 50_000 - 1.64 * 1581.14),
        ("icc-ac125", 3, 50_000),
        ("aci-440-1r-15", 3, 50_000),
        ("aci-440-11-22", 3, 50_000),
    ],
)
def test_each_code_has_its_own_characteristic_values(qualified, code, k, modulus):
    found, strains = qualified(BARS, codes=code), 100 * np.divide(FFU, EF)
    assert found("mean strength") == approx(1000)
    assert found("COV of strength") == approx(0.0316228)
    assert found("characteristic strength") == approx(1000 - k * 31.6228)
    assert found("characteristic modulus") == approx(modulus)
    assert found("characteristic strain") == approx(strains.mean() - k * stats.tstd(strains))
    assert found.said == ""


@pytest.mark.parametrize(
    "section",
    [
        {"area": 200},
        {"Diameter (mm)": np.sqrt(800 / np.pi)},
        {"width": 100, "thickness": 2},
        {"width": 100, "tf": 0.5, "plies": 4},
    ],
)
def test_strength_and_chord_modulus_follow_from_loads(qualified, section):
    chord = {"P1": 100, "P2": 50, "strain1": 0.0102, "strain2": 0.0052}
    found = qualified({"Peak load (kN)": [192, 196, 200, 204, 208], **chord, **section})
    assert found("characteristic strength") == approx(1000 - 3 * 31.6228)
    assert found("mean modulus") == approx(50_000 / (0.005 * 200))
    assert found("mean strain") == approx(2)


def test_a_modulus_that_is_not_read_is_not_replaced_in_silence(qualified):
    found = qualified({"ffu": FFU, "strain": 0.02, "Modulus by gauge (GPa)": 55})
    assert "Did you mean 'ef'?" in found.said


def test_a_thickness_named_d_is_not_taken_for_a_diameter(qualified):
    with pytest.raises(InputError, match="both a width and a diameter"):
        qualified({"load": [20, 21], "b": 25, "d": 5})


@pytest.mark.parametrize("seed", range(3))
def test_fitted_distributions_agree_with_scipy(qualified, seed):
    values = 1200 * np.random.default_rng(seed).weibull(22, 25)
    found = qualified({"Max stress (MPa)": values})
    shape, _, scale = stats.weibull_min.fit(values, 20, floc=0, scale=1200)
    assert (found("Weibull shape"), found("Weibull scale")) == approx((shape, scale), rel=1e-4)
    logs = np.log(values)
    fractile = np.exp(logs.mean() - 1.644854 * logs.std(ddof=1))
    assert found("5% fractile of strength, lognormal") == approx(fractile)
    normal = fits.distributions(values)["normal"]
    theirs = stats.goodness_of_fit(stats.norm, values, statistic="ad", n_mc_samples=1).statistic
    assert fits.anderson_darling(values, normal) == approx(theirs)


def test_bounds_agree_with_statistical_tables(qualified):
    assert [fits.tolerance_factor(n) for n in (5, 10, 20)] == approx([4.203, 2.911, 2.396], 2e-4)
    found = qualified(BARS)
    assert found("5% fractile of strength, 95% sure") == approx(1000 - 4.203 * 31.623, 1e-4)
    assert found("margin of the mean strength") == approx(2.776 * 31.623 / 5**0.5, 1e-3)


@pytest.mark.parametrize(("last", "flagged"), [(850, False), (780, True)])
def test_an_outlier_is_named_and_kept(qualified, last, flagged):
    # Grubbs's two-sided 5% value for six is 1.887; these lie at 1.853 and 1.947 deviations.
    found = qualified({"ffu": [*FFU, last]})
    assert ("specimen 6" in found.said) == flagged
    assert found("mean strength") == approx((5000 + last) / 6)


def test_scatter_is_split_within_and_between_lots(qualified):
    # Mean squares: 100 within, and 3 × 2500 between.
    ffu = [940, 950, 960, 990, 1000, 1010, 1040, 1050, 1060]
    found = qualified({"ffu": ffu, "lot": list("AAABBBCCC")})
    assert found("COV of strength within lots") == approx(0.01)
    assert found("COV of strength between lots") == approx(np.sqrt(7400 / 3) / 1000)


@pytest.mark.parametrize(("least", "status"), [(1.2, "pass"), (1.19, "fail")])
def test_s806_accepts_a_rupture_strain_of_1_2_per_cent(qualified, least, status):
    strains = least + 0.3 + np.array([-0.1, -0.1, 0, 0.1, 0.1])
    assert qualified({"ffu": FFU, "strain (%)": strains}).status("rupture strain") == status


@pytest.mark.parametrize(("fibre", "least"), [("GFRP", 35), ("aramid", 65), ("CFRP", 100)])
def test_cnr_accepts_by_mean_modulus_and_characteristic_strength(qualified, fibre, least):
    for shift, status in ((0.1, "pass"), (-0.1, "fail")):
        table = {"ffu": np.add(FFU, -600 + 52.02 + shift), "E (GPa)": least + shift}
        found = qualified(table, codes="cnr-dt-203", fibre=fibre)
        assert found.status("accepted modulus") == found.status("accepted strength") == status


def test_a_limit_that_cannot_be_judged_does_not_pass(qualified):
    found = qualified({"ffu": FFU}, codes=None)
    assert found.status("accepted modulus") == found.status("rupture strain") == "skipped"
    assert (
        qualified({"ffu": FFU, "ef": EF}, codes="cnr-dt-203").status("accepted modulus")
        == "skipped"
    )


@pytest.mark.parametrize(("code", "table"), [("csa-s806-12", "Table 3"), ("icc-ac125", "Table 2")])
@pytest.mark.parametrize(
    ("count", "cov", "asked"), [(19, 0.05, 20), (20, 0.06, 0), (39, 0.061, 40), (40, 0.09, 0)]
)
def test_sheets_need_twenty_coupons_or_forty_if_scattered(
    qualified, code, table, count, cov, asked
):
    found = qualified({"ffu": scattered(count, cov)}, codes=code, form="sheet")
    assert found.status("specimens for strength") == ("fail" if asked else "pass")
    assert found.status("COV of strength", code=code) == ("fail" if asked == 40 else "pass")
    assert f"{table} asks for {asked}" in found.said if asked else not found.said


def test_four_bars_are_too_few_and_face_no_rule_for_sheets(qualified):
    found = qualified({"ffu": FFU[:4], "db": 16}, codes=None)
    assert "C.4.3 asks for 5" in found.said and "Appendix B, 6.2 asks for 5" in found.said
    assert found.status("limits for bonded systems", code="icc-ac125") == "not-covered"


def test_only_failures_inside_the_grip_are_left_out(qualified):
    modes = ["rupture", "outside grip", "near anchor", "gauge", "", "slipped in grip"]
    found = qualified({"id": list("abcdef"), "ffu": [*FFU, 700], "Failure mode": modes})
    assert found("mean strength") == approx(1000)
    assert "C.6.8" in found.said


def test_a_laboratorys_own_summary_rows_are_no_specimens(qualified):
    ids = [*"12345", "Average", "Std. dev.", "COV (%)", "Guaranteed"]
    found = qualified({"Specimen": ids, "Strength": [*FFU, 1000, 31.6, 3.16, 905]})
    assert found("deviation of strength") == approx(31.6228)


def test_sizes_and_products_are_never_pooled(qualified):
    table = {
        "Material": ["GFRP A"] * 4 + ["CFRP B"] * 2,
        "db": [12.6, 12.8, 19, 19.1, 12.7, 12.7],
        "ffu": [1100, 1120, 900, 920, 2100, 2120],
        "ef": [50_000] * 4 + [99_000] * 2,
    }
    found = qualified(table, codes="cnr-dt-203").table.set_index("quantity")
    assert found["value"]["mean strength"].tolist() == [1110, 910, 2110]
    assert found["status"]["accepted modulus"].tolist() == ["pass", "pass", "fail"]


def test_one_products_fibre_is_not_lent_to_another(qualified):
    table = {"product": ["GFRP A", "B", ""], "ffu": 1000, "ef": 50_000}
    found = qualified(table, codes="cnr-dt-203")
    assert found.status("accepted modulus", group="B") == "skipped"
    assert "pooled as 'unnamed'" in found.said


def test_one_specimen_gives_no_characteristic_strength(qualified):
    found = qualified({"ffu": [1000], "ef": [50_000]}, codes=None)
    assert found.table.query("quantity == 'characteristic strength'")["value"].isna().all()
    assert found.status("rupture strain") == "skipped"
