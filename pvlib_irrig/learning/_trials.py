"""Try many controllers side by side on the training days, under any water.

The search for rules simulates some hundred thousand days. So here a controller may answer with a
leading axis of candidates, and only the energy is counted. The step is the model's own,
`water.step`, and tests hold this loop to `simulate` and `simulate_water`.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from pvlib_irrig._compiled import compiled
from pvlib_irrig._types import Floats
from pvlib_irrig.control.estimator import Sensorless
from pvlib_irrig.control.interface import (
    LOOK_SECONDS,
    Controller,
    Decide,
    Reading,
    look_seconds,
    started,
)
from pvlib_irrig.control.water_loop import Rig, checked_shares
from pvlib_irrig.physics.water import Constants, Water, prime, step

# The rows of a state: °C, kg on the glass, seconds for which the pump has run, and net Wh so far.
TEMP, FILM, PUMPED, ENERGY = range(4)

# Before each step, a witness is told the reading, the true state, and the controller's answer.
Witness = Callable[[Reading, Floats, Any], None]


class Trials:
    """The closed loop on a rig's days, under one water."""

    def __init__(self, rig: Rig, water: Water) -> None:
        self._rig, self._water = rig, water
        self._weather, self._panel = rig.weather, rig.panel
        self._flows = rig.flows(water).copy()
        self._given = Constants.of(rig.panel, water)
        self._samples = np.stack(rig.weather.held()).transpose(2, 0, 1).copy()

    def energy(
        self, controller: Controller, sensor: bool = True, witness: Witness | None = None
    ) -> Floats:
        """Each day's net energy [Wh], after any leading axes of the controller's answers."""
        weather = self._weather
        look = look_seconds(controller, weather)
        is_by_the_minute = self._water.is_published and look == 60
        step_seconds = 60 if is_by_the_minute else LOOK_SECONDS
        if witness is not None:
            controller = _Witnessed(controller, lambda now, pump: witness(now, state, pump))
        # On whole samples, what `Sensorless` estimates is one more compiled step of this loop.
        estimates_here = not sensor and is_by_the_minute and not weather.filled.any()
        if not sensor and not estimates_here:
            controller = Sensorless(controller, self._panel)
        decide, minutes = self._rig.start(controller, look)

        state = np.zeros((4, len(weather)))
        state[TEMP] = weather.temp_air[:, 0]
        estimate = state.copy()
        for number, minute in enumerate(minutes):
            elapsed = number * look // 60
            sample, since_sample = divmod(elapsed, weather.step_minutes)
            if estimates_here and since_sample == 0:  # it redoes the last minutes, and is right
                estimate = state.copy()
            shown = estimate if estimates_here else state
            sun, air, wind = self._samples[sample]
            taken = weather.start_minute + sample * weather.step_minutes
            now = Reading(number, minute, taken, sun, air, wind, shown[TEMP])
            answer = checked_shares(decide(now), look)

            if answer.ndim >= state.ndim:  # the first answer that tells of the candidates
                state, estimate = (_for_each(each, answer.shape) for each in (state, estimate))
            pump_seconds = np.multiply(answer, look, out=np.empty(state.shape[1:]))
            self._advance(state, elapsed, pump_seconds, look, step_seconds)
            if estimates_here:  # it holds the latest sample
                self._advance(estimate, elapsed - since_sample, pump_seconds, look, step_seconds)
        return state[ENERGY]

    def _advance(self, state: Floats, minute: int, on: Floats, look: int, seconds: int) -> None:
        days, power = len(self._weather), float(self._panel.pump_power)
        states, on = state.reshape(4, -1, days), on.reshape(-1, days)
        _advance(self._flows[minute], self._given, power, look, seconds, on, states)


class _Witnessed:
    """Runs a controller, and tells of each reading and answer."""

    def __init__(self, controller: Controller, tell: Callable[[Reading, Any], None]) -> None:
        self.controller, self._tell = controller, tell

    def start(self, days: Sequence[int]) -> Decide:
        decide = started(self.controller, days)

        def told(now: Reading) -> Any:
            answer = decide(now)
            self._tell(now, answer)
            return answer

        return told


def _for_each(state: Floats, shape: tuple[int, ...]) -> Floats:
    """A copy of the days' state for each candidate."""
    copies = np.empty((*shape[:-1], *state.shape))
    copies[...] = state
    return np.moveaxis(copies, -2, 0).copy()


@compiled(step)
def _advance(
    flows: Any, given: Constants, power: float, look: int, seconds: int, on: Floats, state: Floats
) -> None:
    """Take all the states to the next look. The pump runs for the first `on` seconds."""
    temps, films, pumped, energy = state[TEMP], state[FILM], state[PUMPED], state[ENERGY]
    for elapsed in range(0, look, seconds):
        for day, now in enumerate(flows):
            stepped_from = (np.nan, np.nan, np.nan)
            temp = film = output = np.nan
            for each in range(len(on)):
                runs = min(max(on[each, day] - elapsed, 0.0), seconds)
                pumped[each, day], flowing = prime(pumped[each, day], runs, seconds, given)
                before = (temps[each, day], films[each, day], flowing)
                # Candidates are much alike, so most can reuse the step of the one before them.
                if before != stepped_from:
                    stepped_from = before
                    temp, film, _, output, _ = step(
                        now, given, before[0], before[1], flowing, now["temp_water"], seconds
                    )
                temps[each, day], films[each, day] = temp, film
                energy[each, day] += (output * seconds - power * runs) * (1 / 3600)
