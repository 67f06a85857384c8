"""Made-up tests of beams in shear, whose ratios to one code are known beforehand."""

import warnings

import numpy as np
import pandas as pd

import frpopt

CODE = "istructe-bs8110"
BEAM = {"b": 200, "d": 400, "a_d": 3, "fcu": 25, "fibre": "glass", "rho": 0.04, "ef": 50000}
BEAM |= {"ffu": 800}
# Eq. 3a: 0.27 (100 ρ ef / 200 GPa x fcu)^0.33 (400 / d)^0.25 b d.
STRENGTH = 0.27 * 25**0.33 * 200 * 400 / 1000


def beams(ratios, **columns):
    """The strength goes as the width, which differs so that no row repeats another."""
    b = 200.0 * 1.02 ** np.arange(len(ratios))
    return pd.DataFrame(BEAM | {"b": b, "v_test": STRENGTH * b / 200 * ratios} | columns)


def quietly(table, check="shear", codes=CODE, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        return frpopt.validate(table, check, codes, **options)


def each_test(table, check="shear", codes=CODE, where=None, **reading):
    """The rows of ratios.csv, without the cost of a report."""
    from frpopt.api.validating import Reading, run_validation

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", frpopt.FrpoptWarning)
        return run_validation(table, check, codes, where, (), None, (), Reading(**reading)).ratios()
