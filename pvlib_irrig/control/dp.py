"""The best pump schedule of a day known in advance, by dynamic programming.

    state    the panel's temperature T, on a grid: node i stands for T = i · grid_step
    action   pump off (0) or on (1)
    reward   the step's net energy
    value    V_k(T) = max over actions of  reward + V_k+1(T′),  with V = 0 at the day's end

Notebook 03 writes this out for one day. Here two things are added for speed.

1. At each step a day can reach only the nodes between its coldest and its hottest schedule, about
   a fifth of the paper's grid. No other node affects the result, so no other is solved.
2. Many days are solved together. The states of a step are their nodes, listed day after day in one
   flat array. A *table* has one number for each of those states:

       day       1                   2
       node      250   251   252     310   311
       place     0     1     2       3     4        place = node + that day's offset
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from pvlib_irrig._checks import number
from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control.interface import LOOK_SECONDS, Decide, Reading, checked_look
from pvlib_irrig.control.simulation import AnyWeather, Run, blocks, cautions, gather, run_model
from pvlib_irrig.control.water_dp import best_run
from pvlib_irrig.control.water_loop import WaterRun, between_looks, check_inputs, joined
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics import guards
from pvlib_irrig.physics.model import OFF, ON, UIS_PANEL, Model, check_not_runaway
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.physics.water import PUBLISHED_WATER, Water
from pvlib_irrig.weather.days import Weather, as_weather

BLOCK_DAYS = 128  # days solved together: enough to keep NumPy busy, few enough for the cache
_WATER_DAYS = 16  # days in a worker's task under a water


class Plan:
    """The solved DP of some days, as `solve` returns it. It is also the controller that follows it.

    Attributes
    ----------
    model : Model
        The days, the panel and the protocol that were solved.

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> plan = solve(clear_day())
    >>> plan.policy(360, [30, 45])  # at noon, for a panel at 30 °C and for one at 45 °C
    array([[False,  True]])
    """

    def __init__(self, model: Model, nodes: Ints) -> None:
        """`nodes` is (steps + 1, 2, days): the first and the last node of each step and day."""
        self.model, self._nodes = model, nodes
        self._nodes_per_kelvin = 1 / model.protocol.grid_step
        self._step_hours = model.protocol.step_minutes / 60  # the tables add up watts
        first_node, last_node = nodes.swapaxes(0, 1)
        self._counts = last_node - first_node + 1
        first_place = self._counts.cumsum(axis=1) - self._counts
        self._offsets = first_place - first_node

        # A protocol may fix the grid's ends. They matter only at steps where a day touches one.
        self._ends = low_end, high_end = model.protocol.grid_limits or (-np.inf, np.inf)
        coldest, hottest = self.span.swapaxes(0, 1)
        self._touches_end = ((coldest <= low_end) | (hottest >= high_end)).any(axis=1)

        self._values: dict[int, Floats] = {}
        self._policies: dict[int, Floats] = {}
        self._backward_pass()

    def _backward_pass(self) -> None:
        """Fill in the tables, from dusk to dawn."""
        protocol, dusk = self.model.protocol, len(self.model.minutes)
        self._values[dusk] = np.zeros(self._counts[dusk].sum())
        for step in reversed(range(dusk)):
            per_day = self._counts[step]
            nodes = np.arange(per_day.sum()) - self._offsets[step].repeat(per_day)
            if_off, if_on = self._action_values(step, nodes * protocol.grid_step, per_day)
            self._values[step] = np.maximum(if_off, if_on)
            if protocol.interpolate_policy:
                self._policies[step] = (if_on > if_off).astype(np.int8)

    def _action_values(self, step: int, states: Floats, per_day: Ints | int) -> Floats:
        """(2, states): each action's reward, plus the value of the state that it leads to."""
        after, reward = self.model.outcomes(step, states, per_day)
        if self._touches_end[step + 1]:  # pumping may not be what takes the panel off the grid
            low_end = self._ends[0]
            reward[ON, (after[ON] < low_end) & (after[OFF] >= low_end)] = -np.inf
        return reward + self._interpolate(self._values[step + 1], step + 1, after, per_day)

    def _interpolate(self, table: Floats, step: int, states: Floats, per_day: Ints | int) -> Floats:
        """A step's table at some temperatures, on the straight line between their two nodes."""
        if self._touches_end[step]:
            states = states.clip(*self._ends)
        position = states * self._nodes_per_kelvin
        node_below = np.floor(position)
        share_of_next = position - node_below
        place = node_below.astype(np.intp) + self._offsets[step].repeat(per_day)
        rise_to_next = (table[1:] - table[:-1]).take(place, mode="clip")
        return table.take(place, mode="clip") + share_of_next * rise_to_next

    @property
    def span(self) -> Floats:
        """The lowest and highest temperature that was solved, shaped (steps + 1, 2, days). [°C]"""
        return self._nodes / self._nodes_per_kelvin

    def value(self, step: int, temp_module: ArrayLike) -> Floats:
        """The most net energy that the rest of the day can give.

        Parameters
        ----------
        step : int
            The step of the day, from 0.
        temp_module : array_like, shape (days, n), or (n,) for all days alike
            The panel's temperatures. One outside `span` counts as the nearest inside it. [°C]

        Returns
        -------
        ndarray, shape (days, n)
            The value of each state. [Wh]
        """
        states, per_day = self._states(step, temp_module, last_step=len(self.model.minutes))
        values = self._interpolate(self._values[step], step, states, per_day)
        return values.reshape(-1, per_day) * self._step_hours

    def advantage(self, step: int, temp_module: ArrayLike) -> Floats:
        """What pumping now gains over not pumping, acting best from then on.

        Parameters
        ----------
        step : int
        temp_module : array_like
            As for `value`.

        Returns
        -------
        ndarray, shape (days, n)
            The advantage. Its size is what a wrong choice costs. [Wh]
        """
        states, per_day = self._states(step, temp_module, last_step=len(self.model.minutes) - 1)
        if_off, if_on = self._action_values(step, states, per_day)
        return (if_on - if_off).reshape(-1, per_day) * self._step_hours

    def policy(self, step: int, temp_module: ArrayLike) -> Bools:
        """Whether to pump. A tie leaves the pump off.

        Parameters
        ----------
        step : int
        temp_module : array_like
            As for `value`.

        Returns
        -------
        ndarray of bool, shape (days, n)
        """
        return self.advantage(step, temp_module) > 0

    def check_steps(self, minutes: Ints, step_minutes: int) -> None:
        """Refuse steps other than those that were solved. See `Controller`."""
        if not np.array_equal(minutes, self.model.minutes):
            raise InputError(
                f"the plan was solved for {len(self.model.minutes)} steps under the "
                f"{self.model.protocol.name} protocol, and cannot run other steps"
            )

    def start(self, days: Sequence[int]) -> Decide:
        """Follow the optimum on some or all of the plan's own days. See `Controller`."""
        solved = self.model.weather
        if unknown := set(days) - set(solved.numbers):
            raise InputError(
                f"a plan runs only the days that it was solved for, not {min(unknown)}"
            )
        rows: slice | Ints = slice(None)
        if tuple(days) != solved.numbers:
            rows = solved.rows(days)

        def decide(now: Reading) -> ArrayLike:
            states = self.model.first_temperature.copy()  # a filler for the days that do not run
            states[rows] = now.temp_module
            if self.model.protocol.interpolate_policy:
                return self._interpolate(self._policies[now.step], now.step, states, 1)[rows]
            if_off, if_on = self._action_values(now.step, states, 1)
            return (if_on > if_off)[rows]

        return decide

    def _states(self, step: int, temp_module: ArrayLike, last_step: int) -> tuple[Floats, int]:
        """Temperatures as a flat list of states, held within what was solved."""
        if step not in range(last_step + 1):
            raise InputError(f"the plan has steps 0 to {len(self.model.minutes) - 1}, not {step}")
        coldest, hottest = self._nodes[step, :, :, None] / self._nodes_per_kelvin
        states = np.clip(np.asarray(temp_module, dtype=float), coldest + 1e-12, hottest - 1e-12)
        return states.ravel(), states.shape[1]


def solve(
    weather: AnyWeather,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
    span: tuple[float, float] | None = None,
) -> Plan:
    """Solve the DP of some days, and keep its tables: under a megabyte a day at the defaults.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        The days, as for `simulate`.
    panel : Panel, default the UIS panel
    protocol : Protocol, default `PHYSICAL`
    span : (float, float), optional
        Temperatures to cover besides those that each day can reach. [°C]

    Returns
    -------
    Plan
        The value, the advantage and the policy of every step.

    References
    ----------
    .. [1] Rojas Luna et al. (2020), Revista Colombiana de Tecnologías de Avanzada 2(36).

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> plan = solve(clear_day())
    >>> plan.value(0, [21]).round()  # the whole day's best energy, from 21 °C at dawn
    array([[1621.]])
    """
    days = as_weather(weather)
    guards.check_panel(days, panel)
    guards.warn(guards.panel_cautions(panel, PUBLISHED_WATER))
    guards.warn(guards.plane_cautions(days.tilt, panel))
    model = Model(days, panel, protocol)
    return Plan(model, _reachable(model, span))


@overload
def optimize(
    weather: AnyWeather, panel: Panel = ..., protocol: Protocol = ..., n_jobs: int | None = ...
) -> Run: ...
@overload
def optimize(
    weather: AnyWeather,
    panel: Panel = ...,
    *,
    n_jobs: int | None = ...,
    water: Water,
    look_seconds: int = ...,
    pulse_seconds: Sequence[float] = ...,
) -> WaterRun: ...
def optimize(
    weather: AnyWeather,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
    n_jobs: int | None = None,
    *,
    water: Water | None = None,
    look_seconds: int | None = None,
    pulse_seconds: Sequence[float] = (),
) -> Run | WaterRun:
    """The best run of every day, in working memory that does not grow with their number.

    Parameters
    ----------
    weather : DataFrame, Record or Weather
        The days, as for `simulate`. The DP knows each whole day in advance.
    panel : Panel, default the UIS panel
    protocol : Protocol, default `PHYSICAL`
    n_jobs : int, optional
        How many joblib workers share the days. The result does not depend on it.
    water : Water, optional
        The water of `simulate_water`. Without it, this is the publications' DP.
    look_seconds : {5, 10, 15, 20, 30, 60}, default 5
        Under a `water`, the time between two changes of the pump. [s]
    pulse_seconds : sequence of float, optional
        Under a `water`, pulses of these lengths are possible too, although they end between two
        looks. At most 8 different endings are used. [s]

    Returns
    -------
    Run, or WaterRun under a `water`
        The schedule with the most net energy, and what the panel does under it.
        `Schedule(best.pump, best.days)` replays it.

    Warns
    -----
    UserWarning
        As `simulate` does.

    References
    ----------
    .. [1] Rojas Luna et al. (2020), Revista Colombiana de Tecnologías de Avanzada 2(36).

    Examples
    --------
    >>> from pvlib_irrig.weather.synthetic import clear_day
    >>> best = optimize(clear_day())
    >>> best.energy.round(), best.pump_minutes
    (array([1621.]), array([110]))
    >>> optimize(clear_day(), water=Water.preset("film")).energy.round()
    array([1666.])
    """
    days = as_weather(weather)
    if water is None:
        if look_seconds not in (None, 60 * protocol.step_minutes) or len(pulse_seconds):
            raise InputError("an optimum in seconds needs a water: the published one is Water()")
        guards.check_panel(days, panel)
        parts = blocks(days, BLOCK_DAYS)
        tasks = (delayed(_optimize_block)(part, panel, protocol) for part in parts)
        run = gather(_in_order(tasks, n_jobs), days.numbers)
        guards.warn(cautions(days, run, panel, protocol=protocol))
        return run

    check_inputs(days, panel, water)
    if protocol != PHYSICAL:
        raise InputError(f"a water needs the physical protocol as it is, not {protocol!r}")
    look = checked_look(LOOK_SECONDS if look_seconds is None else look_seconds)
    endings = [number(each, "pulse_seconds", low=0) % look for each in pulse_seconds]
    tasks = (
        delayed(best_run)(part, panel, water, look, between_looks(endings, look))
        for part in blocks(days, _WATER_DAYS)
    )
    best = joined(_in_order(tasks, n_jobs))
    guards.warn(cautions(days, best, panel, water))
    return best


def _in_order(tasks: Iterable[Any], n_jobs: int | None) -> Iterator[Any]:
    """The results of joblib's tasks, as they come."""
    try:
        workers = Parallel(n_jobs=n_jobs, return_as="generator")
    except ValueError:  # some backends, such as `multiprocessing`, can only return a list
        workers = Parallel(n_jobs=n_jobs)
    return workers(tasks)


def _optimize_block(weather: Weather, panel: Panel, protocol: Protocol) -> Run:
    model = Model(weather, panel, protocol)
    nodes = _reachable(model)
    run = run_model(model, Plan(model, nodes))
    if protocol.partial_step:
        # A pump between off and on is no action of the DP, so it can lead to a state that was not
        # solved. Each day on which it did is solved again, over the whole grid.
        first_solved, last_solved = nodes.swapaxes(0, 1)
        below, above = _nodes_around(run.temp_module.T, run.temp_module.T, protocol)
        has_strayed = ((below < first_solved) | (above > last_solved)).any(axis=0)
        span = protocol.grid_limits or (run.temp_module.min(), run.temp_module.max())
        for row in np.flatnonzero(has_strayed):
            one = Model(weather.take(slice(row, row + 1)), panel, protocol)
            again = run_model(one, Plan(one, _reachable(one, span)))
            run.pump[row], run.net_power[row] = again.pump[0], again.net_power[0]
            run.temp_module[row] = again.temp_module[0]
    return run


def _reachable(model: Model, span: tuple[float, float] | None = None) -> Ints:
    """(steps + 1, 2, days): the first and last node whose value can matter to each day.

    A hotter panel is still hotter a step later, so the ends of one step's range give the next's.
    """
    protocol, first = model.protocol, model.first_temperature
    low, high = span or (np.inf, -np.inf)
    nodes = [_nodes_around(np.minimum(first, low), np.maximum(first, high), protocol)]
    for step in range(len(model.minutes)):
        ends_day_after_day = nodes[-1].T.ravel().astype(float) * protocol.grid_step
        after, _ = model.outcomes(step, ends_day_after_day, per_day=2)
        from_coldest, from_hottest = after[:, 0::2], after[:, 1::2]
        reached = np.concatenate([from_coldest, from_hottest])
        coldest, hottest = reached.min(axis=0, initial=low), reached.max(axis=0, initial=high)
        check_not_runaway(hottest)
        nodes.append(_nodes_around(coldest, hottest, protocol))
    return np.array(nodes)


def _nodes_around(low: Floats, high: Floats, protocol: Protocol) -> Ints:
    """The node at or below `low`, and the node above `high`."""
    ends = np.array([low, high])
    if protocol.grid_limits:
        ends = ends.clip(*protocol.grid_limits)
    nodes = np.floor(ends * (1 / protocol.grid_step)).astype(np.int64)
    nodes[1] += 1
    return nodes
