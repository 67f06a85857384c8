import numpy as np
import pytest
from pytest import approx

BOTH = ["csa-s806-12", "icc-ac125"]


def test_area_of_bars_immersed_together(qualified):
    # 1000 (380 - 206) / (3 × 290)
    found = qualified({"L": [870], "V0 (mL)": [380], "V1 (cm3)": [206]}, "area")
    assert found("area") == approx(200)
    assert found("equivalent diameter") == approx(15.958, 1e-4)
    assert found.status("specimens") == "pass"


@pytest.mark.parametrize(("db", "least"), [(10, 8), (11, 6), (14, 6), (15, 3), (18, 3), (19, 1)])
def test_pieces_to_immerse(qualified, db, least):
    found = qualified({"length": [290], "volume": 0.29 * np.pi * db**2 / 4}, "area")
    assert found.row("specimens")["minimum"] == least
    assert ("Table A.1" in found.said) == (least > 1)


def test_cnr_averages_the_areas_of_single_pieces(qualified):
    found = qualified({"length": [200, 250], "v0": 100, "v1": [140, 155]}, "area", "cnr-dt-203")
    assert found("mean area") == approx((200 + 220) / 2)
    assert "6.1 asks for 5" in found.said


def test_a_stirrups_two_legs_share_the_load(qualified):
    table = {
        "load": [70, 72, 40],
        "area": 71,
        "ffu": 1000,
        "failure": ["bend", "bend", "splitting"],
    }
    found = qualified(table, "bend")
    assert found("mean bend strength") == approx(71_000 / (2 * 71))
    assert found("mean reduction factor") == approx(0.5)
    assert "D.5.2 asks for 5" in found.said


def test_the_strength_in_a_table_of_bends_is_that_of_the_bend(qualified):
    found = qualified({"Strength": [490, 510], "Tensile strength": 1250}, "bend")
    assert found("mean reduction factor") == approx(0.4)


@pytest.mark.parametrize(("fibre", "gamma"), [("glass", 3.6), ("aramid", 2.2), ("carbon", 1.8)])
def test_pull_out(qualified, fibre, gamma):
    table = {"load": [27, 30, 33], "perimeter": 50, "length": 60, "load_010": 15}
    found = qualified(table, "pull-out", ["csa-s806-12", "istructe-bs8110"], fibre=fibre)
    assert found("mean bond strength") == approx(10)
    assert found("mean bond stress at 0.10 mm of slip") == approx(5)
    assert found("design bond strength") == approx((10 - 1.64) / gamma)
    assert "G.4.1.1 asks for 5" in found.said


def test_bond_of_a_round_bar_and_its_shear_on_two_planes(qualified):
    table = {"load": [40.0], "db": 16, "length": 64}
    assert qualified(table, "pull-out")("mean bond strength") == approx(12.434, 1e-4)
    assert qualified(table, "shear")("mean shear strength") == approx(40_000 / 402.12, 1e-4)


@pytest.mark.parametrize(("microns", "status"), [(24.6, "pass"), (25.2, "fail")])
def test_transverse_expansion_is_at_most_forty_millionths(qualified, microns, status):
    table = {
        "length": [20],
        "extension (um)": microns,
        "t1": 0,
        "t2": 30,
        "direction": "transverse",
    }
    table |= {"reference_extension (um)": 1.2, "reference_cte": 0.5, "db": 5}
    found = qualified(table, "expansion")
    assert found("mean expansion") == approx(0.5 + (microns - 1.2) / (20_000 * 30) * 1e6)
    assert found.status("transverse expansion") == status


def test_kb_leaves_out_cracks_wider_than_0_7_mm(qualified):
    # 2 × 0.004 × 1.25 × √(30² + 40²) = 0.5 mm at kb = 1
    table = {"id": [1, 2, 2], "w": [0.45, 0.65, 0.9], "strain": 0.004, "beta": 1.25}
    found = qualified(table | {"dc": 30, "s": 80}, "kb")
    assert found("mean kb") == approx(1.1)
    assert found.said == ""


def cracked_by_hand(ec, b=200, d=250, af=400, ef=50_000):
    n_rho = ef / ec * af / (b * d)
    x = d * (np.sqrt(2 * n_rho + n_rho**2) - n_rho)
    return x, b * x**3 / 3 + ef / ec * af * (d - x) ** 2


BEAM = {"b": 200, "h": 300, "d": 250, "af": 400, "ef": 50_000, "fc": 36}


def test_kb_from_the_moment(qualified):
    x, _ = cracked_by_hand(4500 * 6)
    strain = 15e6 / (400 * (250 - x / 3)) / 50_000
    unit_width = 2 * strain * (300 - x) / (250 - x) * np.hypot(50, 50)
    found = qualified(BEAM | {"moment": [15], "crack_width": 0.5, "spacing": 100}, "kb")
    assert found("mean kb") == approx(0.5 / unit_width, 1e-3)
    assert "S.5.9 asks for 2" in found.said


@pytest.mark.parametrize(("k1", "reported"), [(1.3, 1.3), (0.5, 0.8)])
def test_appendix_e_finds_the_exponent_and_k1_that_made_the_readings(qualified, k1, reported):
    ec, moment = 22_000 * 4.4**0.3, np.tile([12, 15, 18, 21, 24, 39], 5) * 1e6
    x, i2 = cracked_by_hand(ec)
    extra = (50_000 / ec - 1) * 400
    y = (60_000 * 150 + extra * 250) / (60_000 + extra)
    i1 = 200 * 300**3 / 12 + 60_000 * (y - 150) ** 2 + extra * (250 - y) ** 2
    whole = (0.3 * 36 ** (2 / 3) * i1 / (300 - y) / moment) ** 1.5
    deflection = moment * (3 * 3000**2 - 4 * 1000**2) / (24 * ec) * (whole / i1 + (1 - whole) / i2)
    spacing = 50 + 0.25 * k1 * 0.5 * 16 / (400 / (200 * 125))
    width = 1.7 * spacing * moment * (250 - x) / (ec * i2) * (1 - whole)
    deflection[moment > 24e6] *= 2  # beyond 60% of the ultimate load, so of no account
    table = {"beam": np.repeat(list("ABCDE"), 6), "load": 2 * moment / 1e6, "m_test": 40, "db": 16}
    table |= {"deflection": deflection, "crack_width": width, "span": 3000, "shear_span": 1000}
    found = qualified(BEAM | table, "tension-stiffening", "cnr-dt-203")
    assert (found("m"), found("k1"), found("readings used")) == approx((1.5, reported, 25), 1e-3)
    assert found.said == ""


def test_pull_off(qualified):
    table = {"load": [2.73, 4], "diameter": 50, "failure": ["in concrete", "concrete interface"]}
    found = qualified(table, "pull-off", BOTH)
    assert found("lowest pull-off strength", code=BOTH[0]) == approx(1.3904, 1e-4)
    assert [found.status("lowest pull-off strength", code=c) for c in BOTH] == ["fail", "pass"]
    assert found("failures outside the substrate", code=BOTH[1]) == 1
    masonry = qualified({"strength": [0.7], "fm (psi)": 1600}, "pull-off", "icc-ac125")
    assert masonry.row("lowest pull-off strength")["minimum"] == approx(0.68948, 1e-4)  # 100 psi
    assert masonry.status("failures outside the substrate") == "skipped"


def test_bond_of_sheets(qualified):
    loads, lengths = np.array([9, 12, 15, 15.5, 16, 16.2]), np.array([30, 40, 50, 60, 70, 80])
    table = {"load": loads, "length": lengths, "width": 100, "tf": 0.2, "ef": 230_000}
    found = qualified(table, "sheet-bond")
    assert found("anticipated effective length") == approx(25_350 / 46_000**0.58)
    assert found("effective length") == 60
    assert found("mean bond stress") == approx(np.mean(10 * loads / [30, 40, 50, 60, 60, 60]))


@pytest.mark.parametrize(("laps", "strength"), [(1, 8), (2, 4)])
def test_lap_splices(qualified, laps, strength):
    found = qualified({"load": [10], "width": 25, "overlap": 50, "laps": laps}, "lap-splice")
    assert found("mean lap shear strength") == approx(strength)


def test_physical_properties(qualified):
    table = {"Tg (°C)": [59, 61, 62, 63, 64], "Void content (%)": [5.8, 5.9, 6, 5.9, 5.8]}
    found = qualified(table, "physical", BOTH, form="sheet")
    assert found("highest service temperature") == 44
    assert found("mean void content") == approx(5.88)
    assert found.status("lowest glass transition") == "fail"
    assert found.status("highest void content", code=BOTH[0]) == "pass"
    assert [found.status("specimens for glass transition", code=c) for c in BOTH] == [
        "pass",
        "fail",
    ]


def test_a_code_without_the_test_borrows_no_rule(qualified):
    found = qualified({"ffb": [500, 520]}, "bend", "isis-canada")
    assert found.table["status"].tolist() == ["not-covered"]
