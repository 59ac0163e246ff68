"""How often the pulse test's 95 % intervals hold the true constants, on simulated logs.

python benchmarks/pulse_coverage.py [SEEDS]

Each log has its own convection, heat capacity, humidity, water temperature and sensor errors.
The fit is told none of them.
"""

import sys
from dataclasses import asdict

import numpy as np
import pandas as pd

from pvlib_irrig import Panel
from pvlib_irrig.physics.water import CASES, Water
from pvlib_irrig.roof import fit_pulse_test, invented_log

CONSTANTS = ["film_resistance", "priming_seconds", "film_mm", "cover"]


def trial(case: str, gusts: float, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng([seed, 1])
    panel = Panel.preset(
        str(rng.choice(["uis", "open_rack"])),
        heat_capacity=rng.uniform(7000, 13000),
        water_offset=rng.normal(0, 1),
    )
    water = Water.preset(case, humidity=min(rng.normal(0.7, 0.1), 1))
    log = invented_log(water, panel, seed=seed, noise=0.3, lag=rng.uniform(0, 10), gusts=gusts)
    log["poa_global"] /= rng.normal(1, 0.04)
    log["temp_module"] += rng.normal(0, 1)
    fit = fit_pulse_test(log)
    names = CONSTANTS if water.film_mm else CONSTANTS[:-1]  # with no film there is no true cover
    found, truth = fit.constants.loc[names], pd.Series(asdict(panel) | asdict(water))[names]
    return pd.DataFrame(
        {
            "gusts": gusts,
            "case": case,
            "held, %": 100 * ((found.low <= truth) & (truth <= found.high)),
            "half width": (found.high - found.low) / 2,
            "film seen, %": 100 * (fit.settings.water.film_mm > 0),
        }
    ).rename_axis("constant")


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if sys.argv[1:] else 50)
    trials = pd.concat(trial(c, gusts, seed) for gusts in (0, 0.3) for c in CASES for seed in seeds)
    table = trials.groupby(["gusts", "case", "constant"], sort=False).agg(
        {"held, %": "mean", "half width": "median", "film seen, %": "mean"}
    )
    print(table.to_string(float_format="{:.3g}".format))
