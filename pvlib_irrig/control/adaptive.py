"""A controller that finds out what the water does from how the panel answers its own pulses.

While the pump rests, it predicts how a dry panel would warm. If the panel falls behind that
prediction after a pulse, once its layers have settled, a film must be evaporating. With no film it
waits for a hot panel and cools it with a long pulse. The stronger the film, the sooner it starts
and stops. It also learns the shortest pulse that wets the glass, and how long a film lasts.

`decide` uses only arithmetic and comparisons on scalars, so that it reads the same in C.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from pvlib_irrig._compiled import jitable
from pvlib_irrig._types import Bools
from pvlib_irrig.control.interface import RUN_ON, Decide, InSeconds, Reading
from pvlib_irrig.physics.model import UIS_PANEL
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.thermal import STC_IRRADIANCE


class Tuning(NamedTuple):
    """The constants of `decide`, for the UIS panel. `benchmarks/adaptive.py` fits and scores them.

    "Rise" is the panel's temperature minus the air's, and "a sun" is 1000 W/m².
    """

    # When to start and stop, as a rise [K], with no film and with a strong one.
    start_bare: float = 11.2
    stop_bare: float = 6.6
    start_film: float = -2.2
    stop_film: float = 19.4
    least_sun: float = 0.225  # no pulse starts below this [suns]
    longest_pulse: float = 100.0  # [s]
    least_rest: float = 80.0  # also the time until which a pulse's effect is measured [s]
    # The prediction: a dry panel warms at warming · sun − cooling · rise [K/s].
    warming: float = 0.0581  # [K/s in one sun]
    first_cooling: float = 0.00347  # [1/s]
    cooling_gain: float = 7.26e-05  # how fast `cooling` is learned [1/s²]
    smoothing: float = 5.0  # time constant of the filter on the panel's reading [s]
    following: float = 25.0  # time constant with which the prediction follows the panel [s]
    # The film's strength, from the shortfall: how far the panel fell behind the prediction.
    first_film: float = 0.274
    curiosity: float = 0.00015  # how fast it grows while the pump waits [1/s in one sun]
    film_gain: float = 0.38  # the weight of one pulse in one sun
    strong_shortfall: float = 3.4  # the shortfall that counts as a strong film [K in one sun]
    # The shortest pulse shrinks after each pulse that left a film, and grows after the others.
    wetted_shortfall: float = 0.3  # [K in one sun]
    wetted_share: float = 0.356  # and at least this share of what the recent pulses gave
    shrink: float = 0.705  # [s]
    grow: float = 5.32  # [s]
    sure_pulse: float = 15.0  # where it begins, and its upper limit [s]
    # The film's life, in seconds of one sun. It grows if the glass is still wet at its end.
    first_life: float = 253.0
    life_factor: float = 1.07
    drying_in_shade: float = 0.381  # the air dries the film as this much sun would [suns]
    still_wet: float = 0.353  # the prediction's lead that means wet glass [K in one sun]
    still_wet_in_shade: float = 0.18  # [K]
    # A real panel has glass over its cells. After a pulse the cells go on losing heat to the glass,
    # and the sensor trails them. Both look like a film at first.
    settling: float = 25.0  # the shortfall counts only from this time after a pulse [s]
    faint_film: float = 0.1  # a strength up to this counts as none
    # If the longest pulse ends above `stop_bare`, the water cools poorly and should come later.
    patience: float = 0.7  # the share of that excess by which the next start is raised


@dataclass
class Memory:
    """All that `decide` keeps from one call to the next. A new one knows nothing."""

    awake: bool = False  # whether it has seen a reading
    running: bool = False
    judged: bool = True  # whether the last pulse's effect has been measured
    elapsed: float = 0.0  # since the pump last started or stopped [s]
    smooth: float = 0.0  # the filtered reading [°C]
    predicted: float = 0.0  # [°C]
    shortfall: float = 0.0  # [K]
    drying: float = 0.0  # what is left of the film's life [s of one sun]
    excess: float = 0.0  # over `stop_bare`, if the last pulse ran out of time [K]
    cooling: float = 0.0  # this and the next three are what it learns
    film: float = 0.0
    pulse: float = 0.0
    life: float = 0.0


@jitable
def decide(
    memory: Memory,
    tuning: Tuning,
    seconds: float,
    ran: bool,
    poa_global: float,
    temp_air: float,
    temp_module: float,
) -> bool:
    """Whether the pump should run until the next call, which should come in about 5 s.

    `seconds` have passed since the last call, and `ran` says whether the pump really ran in them.
    """
    m, t, sun = memory, tuning, max(poa_global, 0.0) * 0.001
    if not m.awake:
        m.awake, m.elapsed, m.smooth, m.predicted = True, t.least_rest, temp_module, temp_module
        m.cooling, m.film = t.first_cooling, t.first_film
        m.pulse, m.life = t.sure_pulse, t.first_life
    m.elapsed = m.elapsed + seconds if ran == m.running else seconds
    m.running = ran
    m.smooth += (temp_module - m.smooth) * (seconds / (t.smoothing + seconds))
    rise = m.smooth - temp_air
    film = min(max((m.film - t.faint_film) / (1 - t.faint_film), 0.0), 1.0)

    if ran:
        m.judged, m.predicted, m.shortfall, m.drying = False, temp_module, 0.0, m.life
        hot = rise > t.stop_bare + film * (t.stop_film - t.stop_bare)
        m.excess = max(rise - t.stop_bare, 0.0) if m.elapsed >= t.longest_pulse else 0.0
        return m.elapsed < m.pulse or (hot and m.elapsed < t.longest_pulse)

    if not m.judged and m.elapsed <= t.settling:
        m.predicted = temp_module
        return False

    # Predict a dry panel, and add up the corrections that keep the prediction near the real one.
    m.predicted += seconds * (t.warming * sun - m.cooling * rise)
    lead = m.predicted - temp_module
    correction = lead * (seconds / (t.following + seconds))
    m.predicted -= correction
    m.shortfall += correction

    if not m.judged and m.elapsed >= t.least_rest:  # did the last pulse leave a film?
        m.judged, shortfall = True, m.shortfall + m.predicted - temp_module
        usual = m.film * t.strong_shortfall
        m.film += t.film_gain * (shortfall - usual * sun) / t.strong_shortfall
        if shortfall > max(t.wetted_shortfall, t.wetted_share * usual) * sun:
            m.pulse = max(m.pulse - t.shrink, 1.0)
        else:
            m.pulse, m.drying = min(m.pulse + t.grow, t.sure_pulse), 0.0

    if m.drying > 0:
        m.drying -= seconds * (sun + t.drying_in_shade)
        if m.drying <= 0:  # the film should be gone by now. Is it?
            wet = m.predicted - m.smooth > t.still_wet * sun + t.still_wet_in_shade
            m.life = min(
                max(m.life * t.life_factor if wet else m.life / t.life_factor, 20.0), 900.0
            )
    elif m.judged:  # the glass is dry, so what the prediction misses is the wind
        m.cooling += seconds * t.cooling_gain * lead * rise / (rise * rise + 25.0)
        m.cooling = min(max(m.cooling, 0.5 * t.first_cooling), 5.0 * t.first_cooling)
        if m.film < 1:  # so that it tries a pulse now and then, even on a cool panel
            m.film += seconds * t.curiosity * sun

    hot = rise > t.start_bare + t.patience * m.excess + film * (t.start_film - t.start_bare)
    return m.judged and m.drying <= 0 and hot and sun > t.least_sun


@dataclass(frozen=True)
class Adaptive(InSeconds):
    """A controller that learns, from its own pulses, whether water stays on the glass.

    It reads the panel's temperature every 5 s, and the latest sample of the air and the sun. It
    is told nothing of `Water` or of the convection. Run it with `simulate_water`.

    Parameters
    ----------
    panel : Panel, optional
        The panel that it is set up for; by default, the one that it is run on. It uses only the
        rated power, area, temperature coefficient, absorptance, heat capacity, pump power and
        water offset.
    constants : Tuning, optional
        Its constants for the UIS panel, which `tuning` scales to others.

    Examples
    --------
    >>> costly, cheap = (Adaptive().tuning(Panel(pump_power=watts)) for watts in (60, 15))
    >>> round(costly.start_bare / cheap.start_bare, 3)
    2.0
    """

    panel: Panel | None = None
    constants: Tuning = field(default_factory=Tuning, repr=False)

    def tuning(self, panel: Panel = UIS_PANEL) -> Tuning:
        """The constants scaled to a panel and its pump.

        Parameters
        ----------
        panel : Panel, optional
            Used if the controller has no panel of its own.

        Returns
        -------
        Tuning
        """
        panel, t = self.panel or panel, self.constants
        cost = _pump_cost(panel) / _pump_cost(UIS_PANEL)
        speed = _warming(panel) / _warming(UIS_PANEL)
        rise = math.sqrt(cost * speed)  # as the best threshold under the published model grows
        return t._replace(
            start_bare=t.start_bare * rise + panel.water_offset,
            stop_bare=t.stop_bare * rise + panel.water_offset,
            start_film=t.start_film + 2 * (cost - 1),
            stop_film=t.stop_film * rise + panel.water_offset,
            least_sun=t.least_sun * math.sqrt(cost),
            longest_pulse=t.longest_pulse / min(max(cost, 0.2), 1),
            warming=t.warming * speed,
            first_cooling=t.first_cooling * UIS_PANEL.heat_capacity / panel.heat_capacity,
            curiosity=t.curiosity / max(cost, 1) ** 2,
            strong_shortfall=t.strong_shortfall * speed,
            wetted_shortfall=t.wetted_shortfall * speed,
            still_wet=t.still_wet * speed,
        )

    def start(self, days: Sequence[int]) -> Decide:
        """The pump's state as a function of each `Reading`. It assumes that the pump obeys."""
        tuning, memories = self.tuning(RUN_ON.get()), [Memory() for _ in days]
        pump = [False] * len(days)

        def decide_each(now: Reading) -> Bools:
            for row, memory in enumerate(memories):
                sun, air, temp = now.poa_global[row], now.temp_air[row], now.temp_module[row]
                pump[row] = decide(memory, tuning, self.look_seconds, pump[row], sun, air, temp)
            return np.array(pump)

        return decide_each


def _pump_cost(panel: Panel) -> float:
    """The cooling that pays for the pump in one sun [K]. Finite even if cooling gains nothing."""
    return max(panel.pump_power, 1e-12) / max(-panel.temp_coefficient * panel.rated_power, 1e-18)


def _warming(panel: Panel) -> float:
    """How fast one sun warms the panel [K/s]."""
    heat = panel.absorptance * STC_IRRADIANCE - panel.rated_power / panel.area
    return heat / panel.heat_capacity
