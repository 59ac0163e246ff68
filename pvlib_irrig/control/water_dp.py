"""The best pump schedule under any water: the DP of `dp`, with a larger state.

    state    the panel's temperature, the film on the glass, and the pump's *phase*
    action   at each look, the pump is off or on until the next
    value    V_k(state) = max over actions of  net energy + V_k+1(next state)

The phase counts the looks for which the pump has run, up to its priming time. A *move* is an action
in a phase. To stop before water arrives gains nothing, so a priming pump has no choice to make.
With 15 s of priming there are four moves:

    phase 0, at rest           off → 0     on → 1
    phases 1 and 2, priming                       → the next phase
    phase 3, flowing           off → 0     on → 3

The weather changes once a minute. So where each move leads is worked out once a minute, with the
water's own `step`, and each look only interpolates. Each minute has its own grid of temperatures,
from the coldest to the hottest that the panel can then reach.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pvlib_irrig._compiled import compiled, jitable
from pvlib_irrig._types import Floats
from pvlib_irrig.control.controllers import Schedule
from pvlib_irrig.control.interface import LOOK_SECONDS
from pvlib_irrig.control.water_loop import Rig, WaterRun
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.water import Constants, Water, prime, step
from pvlib_irrig.weather.days import Weather

# The nodes of the grid, as temperatures and films. docs/water.md gives its error.
BARE_GRID, FILM_GRID = (24, 1), (12, 4)
# An optical gain makes a film's worth depend on how long the glass stays wet. A few drops on a hot
# panel may then pay although a thick film does not, and a straight line between 4 films hides that.
OPTICAL_GRID = (16, 24)

# `wetting` is the row of `_Problem.wettings` that says what the move does to the panel.
_MOVE = np.dtype([("phase", int), ("next_phase", int), ("on", float), ("wetting", int)])
# A state, the panel's output on the way to it [J], and its place among four nodes of the grid:
# the first of those, and how far it lies toward the others.
_STATE = np.dtype(
    [
        ("temp", float),
        ("film", float),
        ("output", float),
        ("node", np.uint64),
        ("hotter", float),
        ("wetter", float),
    ]
)


class _Problem(NamedTuple):
    """One day's DP. The nodes are numbered film after film, each from cold to hot."""

    flows: Any  # (minutes,) records of `flow_table`
    given: Constants
    pump_power: float
    look_seconds: int
    moves: Any  # records of `_MOVE`, in the order of their phases; off comes first
    wettings: Floats  # rows of: seconds that the pump has run, seconds that it now runs
    films: Floats  # the nodes [kg]
    temps: Floats  # (minutes, nodes) [°C]
    is_even: bool  # whether the temperatures are evenly spaced, and not as squares


class WaterPlan:
    """The solved DP of one day.

    Attributes
    ----------
    temps : ndarray, shape (minutes, n)
        Each minute's grid of temperatures. [°C]
    films : ndarray, shape (m,)
        The grid of films. [L]
    pump : ndarray, shape (looks of 5 s,)
        The best schedule, as the share of each 5 s for which the pump runs.
    """

    def __init__(
        self,
        rig: Rig,
        row: int,
        water: Water,
        look_seconds: int = LOOK_SECONDS,
        pulse_seconds: Sequence[float] = (),
    ) -> None:
        flows, given = rig.flows(water)[:, row].copy(), Constants.of(rig.panel, water)
        first_temp = float(rig.weather.temp_air[row, 0])
        ends = np.empty((len(flows), 2))
        _reach(flows, given, first_temp, ends)
        temp_shares, film_shares, is_even = _grid(given)
        self.temps = ends[:, :1] + np.diff(ends) * temp_shares
        self.films = given.full_film * film_shares
        moves, wettings = _moves(water.priming_seconds, look_seconds, pulse_seconds)
        problem = _Problem(
            flows=flows,
            given=given,
            pump_power=float(rig.panel.pump_power),
            look_seconds=look_seconds,
            moves=moves,
            wettings=wettings,
            films=self.films,
            temps=self.temps,
            is_even=is_even,
        )

        looks, nodes = len(flows) * 60 // look_seconds, len(film_shares) * len(temp_shares)
        self._tables = np.empty((looks, len(moves), nodes))
        values = np.zeros((2, nodes, moves["phase"].max() + 1))
        _backward(problem, self._tables, values, np.empty((len(wettings), nodes), _STATE))
        on = np.empty(looks)
        dawn = np.zeros(1, _STATE)
        dawn["temp"] = first_temp
        _forward(problem, self._tables, dawn, on)
        elapsed = np.arange(0, look_seconds, LOOK_SECONDS)
        self.pump = ((on[:, None] - elapsed) / LOOK_SECONDS).clip(0, 1).ravel()

    def advantage(self, look: int) -> tuple[Floats, Floats]:
        """A look's temperatures, and what a start gains over waiting [Wh] on the whole grid."""
        minute = look * len(self.temps) // len(self._tables)
        wait, start = self._tables[look, :2]
        return self.temps[minute], (start - wait).reshape(len(self.films), -1) / 3600

    def advantages(self) -> Floats:
        """What pumping gains [Wh], shaped (looks, 2, films, temperatures): at rest, and flowing."""
        start = self._tables[:, 1] - self._tables[:, 0]
        go_on = self._tables[:, -1] - self._tables[:, -2]  # the last phase's moves come last
        both = np.stack([start, go_on], axis=1)
        return both.reshape(len(both), 2, len(self.films), -1) / 3600


def best_run(
    weather: Weather, panel: Panel, water: Water, look_seconds: int, pulse_seconds: Sequence[float]
) -> WaterRun:
    """Solve each day in turn, and run its schedule in the loop that runs every controller."""
    rig, rows = Rig(weather, panel), range(len(weather))
    pump = np.array([WaterPlan(rig, row, water, look_seconds, pulse_seconds).pump for row in rows])
    run = rig.run(Schedule(pump, weather.numbers), water)
    return replace(
        run,
        seconds=rig.seconds,
        pump=pump if pulse_seconds else pump.astype(bool),
        look_seconds=look_seconds,
        pulse_seconds=tuple(pulse_seconds),
    )


def _grid(given: Constants) -> tuple[Floats, Floats, bool]:
    """The nodes as shares of the range of temperatures and of a full film, and `is_even`."""
    if given.full_film and given.optical_gain:
        temperatures, films = OPTICAL_GRID
        return np.linspace(0, 1, temperatures), np.linspace(0, 1, films) ** 3, True
    temperatures, films = FILM_GRID if given.full_film else BARE_GRID
    # The nodes crowd toward a cold panel and dry glass, where the close choices are made.
    return np.linspace(0, 1, temperatures) ** 2, np.linspace(0, 1, films) ** 2, False


def _moves(priming: float, look: int, pulse_seconds: Sequence[float]) -> tuple[Any, Floats]:
    """The records of `_MOVE`, and the wettings that they refer to."""
    last = math.ceil(priming / look)
    moves, wettings = [], [(0.0, 0.0)]
    for phase in range(last + 1):
        pumped = phase * look
        if phase > 0 and pumped + look <= priming:
            continue
        actions = [0.0, look] if phase in (0, last) else [look]
        actions += [on for on in pulse_seconds if pumped + on > priming]
        for on in actions:
            wetting = 0
            if on > 0 and pumped + on > priming:
                wetting = len(wettings)
                wettings.append((pumped, on))
            next_phase = min(phase + 1, last) if on == look else 0
            moves.append((phase, next_phase, on, wetting))
    return np.array(moves, _MOVE), np.array(wettings)


@compiled(step)
def _reach(flows: Any, given: Constants, first_temp: float, ends: Floats) -> None:
    """Fill in about the coldest and the hottest that the panel can be within each minute."""
    coldest = hottest = first_temp
    endless_film = math.inf if given.full_film else 0.0
    for minute in range(len(flows)):
        now, low, high = flows[minute], math.inf, -math.inf
        for film, flowing in (0.0, 0.0), (0.0, 1.0), (endless_film, 0.0):
            low = min(low, step(now, given, coldest, film, flowing, now["temp_water"], 60.0)[0])
            high = max(high, step(now, given, hottest, film, flowing, now["temp_water"], 60.0)[0])
        ends[minute, 0] = min(coldest, low) - 0.5  # so that the grid always has a width
        ends[minute, 1] = max(hottest, high) + 0.5
        coldest, hottest = low, high


@jitable
def _advance(problem: _Problem, minute: int, wetting: int, states: Any) -> None:
    """Take some states to the next look."""
    flows, given, seconds = problem.flows[minute], problem.given, float(LOOK_SECONDS)
    pumped, on = problem.wettings[wetting, 0], problem.wettings[wetting, 1]
    for elapsed in range(0, problem.look_seconds, LOOK_SECONDS):
        pumped, flowing = prime(pumped, min(max(on - elapsed, 0.0), seconds), seconds, given)
        for state in states:
            state.temp, state.film, _, output, _ = step(
                flows, given, state.temp, state.film, flowing, flows["temp_water"], seconds
            )
            state.output += output * seconds


@jitable
def _put_on_nodes(problem: _Problem, minute: int, states: Any) -> None:
    """Make the states those of a minute's nodes."""
    node = 0
    for film in problem.films:
        for temp in problem.temps[minute]:
            states[node].temp, states[node].film, states[node].output = temp, film, 0.0
            node += 1


@jitable
def _locate(problem: _Problem, minute: int, states: Any) -> None:
    """Note the states' places in a minute's grid. Beyond its ends, the last interval goes on."""
    temps, films = problem.temps[minute], problem.films
    for state in states:
        position = max(state.temp - temps[0], 0) / (temps[1] - temps[0])
        if not problem.is_even:
            position = math.sqrt(position)
        colder = min(int(position), len(temps) - 2)
        state.hotter = (state.temp - temps[colder]) / (temps[colder + 1] - temps[colder])
        drier, state.wetter = 0, 0.0
        while drier + 2 < len(films) and films[drier + 1] < state.film:
            drier += 1
        if state.film > 0:
            state.wetter = (state.film - films[drier]) / (films[drier + 1] - films[drier])
        state.node = drier * len(temps) + colder


@jitable
def _interpolate(table: Floats, state: Any, temperatures: int) -> float:
    """A table at a located state. Its indices are unsigned, which spares a test of each."""
    node, one = state.node, np.uint64(1)
    value = table[node] + state.hotter * (table[node + one] - table[node])
    if state.wetter > 0:
        node += np.uint64(temperatures)
        wet = table[node] + state.hotter * (table[node + one] - table[node])
        value += state.wetter * (wet - value)
    return value


@jitable
def _value_priming(problem: _Problem, outcomes: Any, later: Floats, now: Floats) -> None:
    """Value the phases in which no water arrives yet.

    They all take a node to the same state. So this is `_interpolate` for all of them at once,
    which is three times as fast when the priming is long.
    """
    cost, temperatures = problem.pump_power * problem.look_seconds, problem.temps.shape[1]
    first_wet_phase = int(problem.given.priming_seconds // problem.look_seconds)
    if first_wet_phase < 2:
        return
    for node, after in enumerate(outcomes):
        reward, hotter, wetter = after.output - cost, after.hotter, after.wetter
        dry = np.int64(after.node)
        wet = dry + temperatures if wetter > 0 else dry
        dry_cold, dry_hot = later[dry, 2:], later[dry + 1, 2:]
        wet_cold, wet_hot = later[wet, 2:], later[wet + 1, 2:]
        values = now[node, 1:first_wet_phase]  # each leads to the next phase
        for i in range(len(values)):
            low = dry_cold[i] + hotter * (dry_hot[i] - dry_cold[i])
            high = wet_cold[i] + hotter * (wet_hot[i] - wet_cold[i])
            values[i] = reward + low + wetter * (high - low)


@compiled(step)
def _backward(problem: _Problem, tables: Floats, values: Floats, outcomes: Any) -> None:
    """Fill in the value [J] of each move at each look and node, from dusk to dawn."""
    minutes, temperatures = problem.temps.shape
    looks, (nodes, phases) = 60 // problem.look_seconds, values.shape[1:]
    now, later = values[0], values[1]  # (nodes, phases), at this look and at the next
    for minute in range(minutes - 1, -1, -1):
        # Move the next minute's values to this minute's grid.
        _put_on_nodes(problem, minute, outcomes[0])
        _locate(problem, min(minute + 1, minutes - 1), outcomes[0])
        for node in range(nodes):
            for phase in range(phases):
                now[node, phase] = _interpolate(later[:, phase], outcomes[0, node], temperatures)
        now, later = later, now

        for wetting in range(len(outcomes)):
            _put_on_nodes(problem, minute, outcomes[wetting])
            _advance(problem, minute, wetting, outcomes[wetting])
            _locate(problem, minute, outcomes[wetting])

        for look in range((minute + 1) * looks - 1, minute * looks - 1, -1):
            _value_priming(problem, outcomes[0], later, now)
            for move in problem.moves:
                now[:, move.phase] = -math.inf
            for number, move in enumerate(problem.moves):
                cost, future = problem.pump_power * move.on, later[:, move.next_phase]
                table, best = tables[look, number], now[:, move.phase]
                for node in range(nodes):
                    after = outcomes[move.wetting, node]
                    value = after.output - cost + _interpolate(future, after, temperatures)
                    table[node], best[node] = value, max(best[node], value)
            now, later = later, now


@compiled(step)
def _forward(problem: _Problem, tables: Floats, state: Any, on: Floats) -> None:
    """From dawn, take the best move at the true state, and note for how long it runs the pump."""
    phase = 0
    for look in range(len(on)):
        minute = look * problem.look_seconds // 60
        _locate(problem, minute, state)
        on[look], next_phase, wetting = problem.look_seconds, phase + 1, 0  # if it has no choice
        most = -math.inf
        for number, move in enumerate(problem.moves):
            if move.phase == phase:
                value = _interpolate(tables[look, number], state[0], problem.temps.shape[1])
                if value > most:  # a tie leaves the pump off
                    most = value
                    on[look], next_phase, wetting = move.on, move.next_phase, move.wetting
        phase = next_phase
        _advance(problem, minute, wetting, state)
