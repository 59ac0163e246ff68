"""Our DP beside two peers, how it scales, and what real water costs. Run by `make bench`."""

import time
import tracemalloc
import warnings
from dataclasses import replace
from functools import partial
from unittest.mock import patch

import numpy as np
import scipy.sparse
from quantecon.markov import DiscreteDP
from threadpoolctl import threadpool_limits

from pvlib_irrig import Adaptive, Dry, InputError, Panel, Regime, Water, optimize, solve
from pvlib_irrig.analysis.water_cases import tune_pulses
from pvlib_irrig.control import water_dp
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.physics.guards import ModelWarning
from pvlib_irrig.physics.model import Model
from pvlib_irrig.physics.water import CASES
from pvlib_irrig.thesis import PAPER, Archive
from pvlib_irrig.weather import Weather
from pvlib_irrig.weather.synthetic import tropical_days

GRID = np.linspace(20, 80, 601)
PEER_DAYS = 8
WATER_DAYS = 32
REPEATS = 3
WATERS = {f"`{case}`": Water.preset(case) for case in CASES} | {
    f"`film`, {priming} s of priming": Water.preset("film", priming_seconds=priming)
    for priming in (9.77, 30, 120, 600)
}


def transitions(model: Model, step: int) -> tuple[np.ndarray, np.ndarray]:
    """The `paper` step of one day on the whole grid, shaped (actions, states), for both peers."""
    constant, linear, quartic = model.heat[step]
    heat = constant + linear * GRID + quartic * (GRID + PAPER.kelvin) ** 4
    raw = GRID + heat * model.kelvin_per_watt
    power = model.electric[step, 0] + model.electric[step, 1] * (GRID + raw) / 2
    power[1] -= Panel().pump_power
    return np.maximum(raw, model.temp_air[step]), power


def plain_numpy(day: Weather) -> float:
    """A day at a time with np.interp. Returns the value at 23 °C [Wh]."""
    model, value, policy = Model(day, protocol=PAPER), np.zeros_like(GRID), []
    for step in reversed(range(len(model.minutes))):
        after, power = transitions(model, step)
        total = power + [np.interp(action, GRID, value) for action in after]
        value = total.max(axis=0)
        policy.append(total.argmax(axis=0))
    return float(np.interp(23, GRID, value)) / 60


def quantecon(day: Weather) -> float:
    """A DiscreteDP and one Bellman step a minute; interpolation is a two-point transition."""
    model, value = Model(day, protocol=PAPER), np.zeros_like(GRID)
    states, actions = np.arange(len(GRID)).repeat(2), np.tile([0, 1], len(GRID))
    starts, policy = np.arange(0, 2 * len(states) + 1, 2), np.empty(len(GRID), dtype=int)
    for step in reversed(range(len(model.minutes))):
        after, power = transitions(model, step)
        place = ((after.T.ravel() - GRID[0]) * 10).clip(0, len(GRID) - 1 - 1e-9)
        below = place.astype(int)
        weights = np.column_stack([below + 1 - place, place - below]).ravel()
        columns = np.column_stack([below, below + 1]).ravel()
        moves = scipy.sparse.csr_matrix((weights, columns, starts), (len(states), len(GRID)))
        # DiscreteDP warns at a discount of exactly 1.
        problem = DiscreteDP(power.T.ravel(), moves, 1 - 1e-15, states, actions)
        value = problem.bellman_operator(value, sigma=policy)
    return float(np.interp(23, GRID, value)) / 60


def seconds(work, repeats: int = REPEATS) -> float:
    """The least processor time of a few runs."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def megabytes(work) -> tuple[float, float]:
    """The most memory that some work holds besides the run that it returns, and that run's size."""
    tracemalloc.start()
    run = work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    result = sum(each.nbytes for each in vars(run).values() if isinstance(each, np.ndarray))
    return (peak - result) / 1e6, result / 1e6


def tenfold(weather: Weather) -> Weather:
    """The same days ten times over, each with a number of its own."""
    days = weather.take(np.tile(np.arange(len(weather)), 10))
    return replace(days, numbers=tuple(range(1, len(days) + 1)))


def beside_peers(weather: Weather) -> None:
    # The peers clamp at the grid's ends, so compare values on days that stay inside it.
    warm = np.flatnonzero(weather.temp_air.min(axis=1) > GRID[0] + 1)
    sample = weather.take(warm[:: len(warm) // PEER_DAYS][:PEER_DAYS])
    days = [sample.take(slice(row, row + 1)) for row in range(len(sample))]
    values = solve(sample, protocol=PAPER).value(0, [23.0])[:, 0]
    first_call = seconds(lambda: quantecon(days[0]), repeats=1)

    ours = seconds(lambda: optimize(weather, protocol=PAPER)) / len(weather)
    print("| DP, `paper` protocol, 601 states | ms a day | ours is faster by | values differ by |")
    print("|---|---|---|---|")
    print(f"| ours, {len(weather)} days, backward and forward | {1e3 * ours:.2f} | | |")
    for name, peer in ("QuantEcon's DiscreteDP", quantecon), ("plain NumPy", plain_numpy):
        gap = np.abs([peer(day) for day in days] - values).max()
        theirs = seconds(lambda peer=peer: [peer(day) for day in days]) / len(days)
        print(
            f"| {name}, backward only | {1e3 * theirs:.0f} | {theirs / ours:.0f} × | {gap:.0e} Wh |"
        )
    print(
        f"\nQuantEcon's first day, with its compilation: {first_call:.1f} s. Ours compiles nothing."
    )


def scaling(weather: Weather, **options) -> None:
    """Time and memory of `optimize` on some days, and on ten times as many."""
    few, many = (partial(optimize, days, **options) for days in (weather, tenfold(weather)))
    ratio = seconds(many, repeats=2) / seconds(few)
    print(f"Ten times the days takes {ratio:.1f} times the time.")
    for days, work in (len(weather), few), (10 * len(weather), many):
        working, result = megabytes(work)
        print(
            f"{days} days need {working:.0f} MB of working memory, and {result:.1f} MB of result."
        )


def under_water(weather: Weather) -> None:
    """The DP under each water, as ratios to the publications' DP at its best, on all the days."""
    sample = weather.take(slice(None, None, len(weather) // WATER_DAYS))
    published = partial(optimize, weather, protocol=PAPER)
    a_day, memory = seconds(published) / len(weather), megabytes(published)[0]
    first_call = seconds(partial(optimize, sample.take([0]), water=Water()), repeats=1)
    print("\n| DP | ms a day | time, as a ratio | working memory | memory, as a ratio |")
    print("|---|---|---|---|---|")
    print(f"| the publications' | {1e3 * a_day:.2f} | 1 | {memory:.0f} MB | 1 |")
    for name, water in WATERS.items():
        work = partial(optimize, sample, water=water)
        taken, held = seconds(work) / len(sample), megabytes(work)[0]
        print(
            f"| under {name} | {1e3 * taken:.1f} | {taken / a_day:.1f} | {held:.0f} MB "
            f"| {held / memory:.2f} |"
        )
    print(f"\nThe first day under a water, which loads or compiles its loops: {first_call:.1f} s.")
    print("Under `film`:")
    scaling(sample, water=Water.preset("film"))


FINER_GRIDS = {"BARE_GRID": (96, 1), "FILM_GRID": (32, 14), "OPTICAL_GRID": (32, 48)}


def random_case(rng: np.random.Generator) -> tuple[Panel, Water]:
    """A panel and a water, from ranges much wider than any roof's."""

    def between(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    size = rng.choice([1, between(0.3, 12)])
    panel = Panel.preset(
        str(rng.choice(["uis", "open_rack"])),
        area=1.6 * size,
        rated_power=size * between(200, 380),
        pump_power=between(1, 60),
        pump_flow=between(0.5, 20),
        water_offset=rng.choice([0, rng.uniform(-20, 8)]),
        heat_capacity=between(4000, 25_000),
        film_resistance=between(0.001, 0.01) / size,
    )
    water = Water(
        warms=rng.random() < 0.7,
        priming_seconds=rng.choice([0, 9.77, between(1, 20), between(20, 200)]),
        film_mm=rng.choice([0, between(0.001, 0.05), between(0.05, 0.3), between(0.3, 2)]),
        cover=rng.choice([1, rng.uniform(0.05, 1)]),
        humidity=rng.uniform(0.1, 1),
        optical_gain=rng.choice([0, rng.uniform(-0.1, 0.1)]),
    )
    return panel, water


def grid_error(weather: Weather, cases: int = 120) -> None:
    """What a finer grid adds to the gain under a water, and how far any controller passes it."""
    rng, rows = np.random.default_rng(3), []
    for _ in range(cases):
        (panel, water), day = random_case(rng), weather.take([rng.integers(len(weather))])
        rig = Rig(day, panel)
        rivals = Dry(), Regime(off=0), Adaptive(), tune_pulses(rig, water)
        dry, *others = (rig.run(rival, water).energy[0] for rival in rivals)
        best = optimize(day, panel, water=water).energy[0]
        with patch.multiple(water_dp, **FINER_GRIDS):
            finer = optimize(day, panel, water=water).energy[0]
        rows.append(100 / dry * np.array([best - dry, finer - best, max(dry, *others) - best]))
    gain, added, passed = np.transpose(rows)
    print(
        f"\nOn {cases} random cases, a finer grid adds {np.median(added):.3f} points at the "
        f"median, and at most {added.max():.3f}, to a gain of {gain[added.argmax()]:.1f} %. "
        f"No controller passes the optimum by more than {passed.max():.3f} points."
    )


def main() -> None:
    try:
        weather = Archive.open().weather()
    except InputError:
        print("The archive is not available: timing 512 invented days.\n")
        weather = tropical_days(512)
    beside_peers(weather)
    scaling(weather, protocol=PAPER)
    under_water(weather)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):  # of odd panels
        grid_error(weather)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
