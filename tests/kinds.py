"""An ordinary member of every type, as the columns of a table."""

BARS = {"fibre": "glass", "ffu": 1000, "ef": 55000}
STIRRUPS = {"dbv": 12.7, "s": 150, "ffv": 800, "efv": 50000}
SHEET = {"fibre": "carbon", "ffu": 900, "ef": 75000, "plies": 2, "tf": 1.0}
SPAN = {"span": 6000, "w_dead": 10, "w_live": 8}
BEAM = {"b": 300, "h": 550, "d": 490, "fc": 35}
STRIP = {"b": 1000, "h": 220, "d": 180, "fc": 35}
STEEL = {"rho_s": 0.008, "fy": 400}
TENDONS = {"fibre": "carbon", "ffu": 2000, "ef": 145000, "db": 10, "fci": 30, "fc": 45}
TENDONS |= {"fpj": 1200, "fpi": 1100, "fpe": 950}
SQUARE = {"b": 400, "h": 400, "d": 340, "length": 3000}

MEMBERS = {
    "beam": BEAM | BARS | STIRRUPS | SPAN | {"n_bars": 4, "db": 22, "embedment": 1500, "t_ed": 5},
    "slab": STRIP | BARS | {"n_bars": 8, "db": 16, "span": 3500, "q_dead": 1.5, "q_live": 3},
    "flat-slab": STRIP | BARS | {"rho": 0.012, "db": 16, "c1": 400, "v_ed": 250, "m_ed": 40},
    "column": SQUARE | BARS | STIRRUPS | {"fc": 40, "n_bars": 8, "db": 22, "cover": 40}
    | {"n_ed": 1500, "m_ed": 120, "v_ed": 60},
    "wall": {"b": 1000, "h": 250, "d": 200, "length": 3000, "fc": 35, "rho": 0.01, "db": 16}
    | BARS | {"n_ed": 1500, "m_ed": 40},
    "deep-beam": {"b": 300, "h": 1200, "d": 1080, "fc": 40, "rho": 0.01, "a_d": 1.2}
    | BARS | STIRRUPS | {"bearing": 250, "load_bearing": 250, "v_ed": 300},
    "corbel": {"b": 400, "h": 600, "d": 540, "fc": 40, "rho": 0.008, "a_d": 0.6, "afh": 800}
    | BARS | {"bearing": 150, "edge_depth": 350, "v_ed": 150, "ffv": 800, "efv": 50000},
    "strut": {"b": 300, "h": 250, "fc": 35, "strut_angle": 45, "tie_strain": 0.004, "n_ed": 500},
    "tie": BARS | {"af": 1200, "tie_force": 300},
    "node": {"b": 300, "h": 250, "fc": 35, "node_ties": 1, "n_ed": 500},
    "prestressed-beam": BEAM | TENDONS | STIRRUPS | {"d": 420, "af": 600, "span": 9000}
    | {"w_dead": 6, "w_live": 6},
    "prestressed-slab": STRIP | TENDONS | {"af": 500, "span": 6000, "q_dead": 1, "q_live": 3},
    "bonded-beam": BEAM | STEEL | SHEET | {"wf": 250, "m_ed": 240, "m_ser": 150, "m_sus": 100},
    "bonded-slab": STRIP | STEEL | SHEET | {"wf": 300, "m_ed": 90, "m_ser": 60, "m_sus": 40},
    "wrapped-column": SQUARE | SHEET | {"fc": 30, "rho_s": 0.015, "fy": 400, "plies": 4}
    | {"corner_radius": 35, "n_ed": 2500, "v_ed": 150, "a_d": 4},
    "bonded-wall": {"b": 200, "h": 3000, "d": 2400, "fc": 30, "wrap": "side", "v_ed": 600}
    | STEEL | SHEET | {"plies": 1, "a_d": 2},
    "masonry-beam": {"b": 190, "h": 600, "d": 520, "fm": 15, "a_s": 400, "fy": 400, "wf": 150}
    | SHEET | {"plies": 1, "m_ed": 60},
    "masonry-column": SQUARE | SHEET | {"fm": 15, "rho_s": 0.01, "fy": 400, "plies": 3}
    | {"corner_radius": 35, "n_ed": 900},
    "masonry-wall": {"b": 1000, "h": 190, "d": 95, "fm": 12, "a_s": 300, "fy": 400, "wf": 200}
    | SHEET | {"plies": 1, "m_ed": 10},
    "steel-beam": {"h": 450, "flange_width": 190, "flange_thickness": 14, "web_thickness": 9}
    | SHEET | {"fy": 350, "wf": 150, "m_ed": 400},
}  # fmt: skip
