"""The best pump schedule of a day known in advance, by dynamic programming.

    state    the panel's temperature T, on a grid: node i stands for T = i · grid_step
    action   pump off (0) or on (1)
    reward   the step's net energy
    value    V_k(T) = max over actions of  reward + V_k+1(T′),  with V = 0 at the day's end

At each step a day can reach only the nodes between its coldest and its hottest schedule, about a
fifth of the paper's grid, and no other node affects the result. The states of a step are those
nodes, listed day after day in one flat array, so each line below works on (actions, states).
"""

from collections.abc import Sequence

import numpy as np
from joblib import Parallel, delayed
from numpy.typing import ArrayLike

from pvlib_irrig._types import Bools, Floats, Ints
from pvlib_irrig.control.simulation import Decide, Reading, Run, blocks, gather, run_model
from pvlib_irrig.errors import InputError
from pvlib_irrig.physics.model import UIS_PANEL, Model
from pvlib_irrig.physics.panel import Panel
from pvlib_irrig.physics.protocols import PHYSICAL, Protocol
from pvlib_irrig.weather.days import Weather

BLOCK_DAYS = 128  # days solved together: enough to keep NumPy busy, few enough for the cache


class Plan:
    """The solved DP of some days. It is also the controller that follows the optimum.

    `value`, `advantage` and `policy` take a step and temperatures [°C] shaped (days, any), or
    (any,) for all days alike, and answer in the shape (days, any). They hold within `span`.
    """

    def __init__(self, model: Model, nodes: Ints) -> None:
        """Solve backward. `nodes` is (steps + 1, 2, days): the first and last node of each."""
        self.model, self._nodes = model, nodes
        self._per_kelvin = 1 / model.protocol.grid_step
        self._hours = model.protocol.step_minutes / 60  # the tables sum watts
        counts = nodes[:, 1] - nodes[:, 0] + 1
        self._offset = counts.cumsum(axis=1) - counts - nodes[:, 0]  # a node's place, less its i
        # Steps at which some day touches an end of the protocol's fixed grid, if it has one.
        low, high = model.protocol.grid_limits or (-np.inf, np.inf)
        self._at_end = (self.span[:, 0].min(axis=1) <= low) | (self.span[:, 1].max(axis=1) >= high)
        self._values = {len(nodes) - 1: np.zeros(counts[-1].sum())}
        self._policies: dict[int, Floats] = {}
        for step in reversed(range(len(nodes) - 1)):
            offset = self._offset[step].repeat(counts[step])
            states = (np.arange(len(offset)) - offset) * model.protocol.grid_step
            off, on = self._action_values(step, states, counts[step])
            self._values[step] = np.maximum(off, on)
            if model.protocol.interpolate_policy:
                self._policies[step] = (on > off).view(np.int8)

    @property
    def span(self) -> Floats:
        """(steps + 1, 2, days): the lowest and highest temperature that was solved."""
        return self._nodes / self._per_kelvin

    def value(self, step: int, temp_module: ArrayLike) -> Floats:
        """The most net energy [Wh] that the rest of the day can give."""
        states, per_day = self._states(step, temp_module)
        values = self._interpolate(self._values[step], step, states, per_day)
        return values.reshape(-1, per_day) * self._hours

    def advantage(self, step: int, temp_module: ArrayLike) -> Floats:
        """What pumping now gains over not pumping [Wh], acting best from then on.

        The other action's advantage is its negative; its size is what a wrong choice costs.
        """
        states, per_day = self._states(step, temp_module)
        off, on = self._action_values(step, states, per_day)
        return (on - off).reshape(-1, per_day) * self._hours

    def policy(self, step: int, temp_module: ArrayLike) -> Bools:
        """Whether to pump. A tie leaves the pump off."""
        return self.advantage(step, temp_module) > 0

    def start(self, days: Sequence[int]) -> Decide:
        """Follow the optimum; the days must be the plan's own."""
        if tuple(days) != self.model.weather.numbers:
            raise InputError("a plan can only run the days that it was solved for")

        def by_table(now: Reading) -> Floats:
            return self._interpolate(self._policies[now.step], now.step, now.temp_module.copy(), 1)

        def by_comparison(now: Reading) -> Bools:
            off, on = self._action_values(now.step, now.temp_module, 1)
            return on > off

        return by_table if self.model.protocol.interpolate_policy else by_comparison

    def _action_values(self, step: int, states: Floats, per_day: Ints | int) -> Floats:
        """Each action's reward plus the value of where it leads."""
        after, total = self.model.outcomes(step, states, per_day)
        if (limits := self.model.protocol.grid_limits) and self._at_end[step + 1]:
            # On a fixed grid, pumping may not be what takes the panel off it.
            total[1, (after[1] < limits[0]) & (after[0] >= limits[0])] = -np.inf
        total += self._interpolate(self._values[step + 1], step + 1, after, per_day)
        return total

    def _interpolate(self, table: Floats, step: int, place: Floats, per_day: Ints | int) -> Floats:
        """A step's table at some temperatures, linearly. The answer overwrites them."""
        if (limits := self.model.protocol.grid_limits) and self._at_end[step]:
            place.clip(*limits, out=place)
        place *= self._per_kelvin
        node = np.floor(place)
        place -= node
        index = node.astype(np.intp)
        index += self._offset[step].repeat(per_day)
        place *= (table[1:] - table[:-1]).take(index, mode="clip")
        place += table.take(index, mode="clip")
        return place

    def _states(self, step: int, temp_module: ArrayLike) -> tuple[Floats, int]:
        """Temperatures as a flat list of states, held within what was solved."""
        if step not in self._values:
            raise InputError(f"the plan has steps 0 to {len(self._nodes) - 2}, not {step}")
        low, high = self._nodes[step, :, :, None] / self._per_kelvin
        states = np.clip(np.asarray(temp_module, dtype=float), low + 1e-12, high - 1e-12)
        return states.ravel(), states.shape[1]


def solve(
    weather: Weather,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
    span: tuple[float, float] | None = None,
) -> Plan:
    """Value, policy and advantage of some days, in under a megabyte a day at the defaults.

    It covers the temperatures that each day can reach, and at least `span` [°C] if given.
    """
    model = Model(weather, panel, protocol)
    return Plan(model, _reachable(model, span))


def optimize(
    weather: Weather,
    panel: Panel = UIS_PANEL,
    protocol: Protocol = PHYSICAL,
    n_jobs: int | None = None,
) -> Run:
    """The optimal run of every day, in working memory that does not grow with their number.

    Blocks of days go to `n_jobs` joblib workers; the result does not depend on how many.
    """
    runs = Parallel(n_jobs=n_jobs, return_as="generator")(
        delayed(_optimize_block)(days, panel, protocol) for days in blocks(weather, BLOCK_DAYS)
    )
    return gather(runs, weather.numbers)


def _optimize_block(weather: Weather, panel: Panel, protocol: Protocol) -> Run:
    model = Model(weather, panel, protocol)
    nodes = _reachable(model)
    run = run_model(model, Plan(model, nodes))
    if protocol.partial_step:  # such a step is no action of the DP, so it can leave the span
        visited = _nodes_around(run.temp_module.T, run.temp_module.T, protocol)
        strays = ((visited[0] < nodes[:, 0]) | (visited[1] > nodes[:, 1])).any(axis=0)
        span = protocol.grid_limits or (run.temp_module.min(), run.temp_module.max())
        for row in np.flatnonzero(strays):
            plan = solve(weather.take(slice(row, row + 1)), panel, protocol, span)
            again = run_model(plan.model, plan)
            run.pump[row], run.net_power[row] = again.pump[0], again.net_power[0]
            run.temp_module[row] = again.temp_module[0]
    return run


def _reachable(model: Model, span: tuple[float, float] | None = None) -> Ints:
    """(steps + 1, 2, days): the first and last node whose value can matter to each day.

    A step is monotonic in T, so the ends of one step's range bound the next step's.
    """
    protocol, first = model.protocol, model.first_temperature
    low, high = span or (np.inf, -np.inf)
    nodes = [_nodes_around(np.minimum(first, low), np.maximum(first, high), protocol)]
    for step in range(len(model.minutes)):
        after, _ = model.outcomes(step, nodes[-1].T.ravel().astype(float) * protocol.grid_step, 2)
        ends = np.concatenate([after[:, ::2], after[:, 1::2]])
        nodes.append(_nodes_around(ends.min(0, initial=low), ends.max(0, initial=high), protocol))
    return np.array(nodes)


def _nodes_around(low: Floats, high: Floats, protocol: Protocol) -> Ints:
    ends = np.array([low, high])
    if protocol.grid_limits:
        ends = ends.clip(*protocol.grid_limits)
    nodes = np.floor(ends * (1 / protocol.grid_step)).astype(np.int64)
    nodes[1] += 1
    return nodes
