"""Our DP beside two peers on the same days, and how it scales. Run by `make bench`."""

import time
import tracemalloc

import numpy as np
import scipy.sparse
from quantecon.markov import DiscreteDP
from threadpoolctl import threadpool_limits

from pvlib_irrig import InputError, Panel, optimize, solve
from pvlib_irrig.physics.model import Model
from pvlib_irrig.thesis import PAPER, Archive
from pvlib_irrig.weather import Weather
from pvlib_irrig.weather.synthetic import tropical_days

GRID = np.linspace(20, 80, 601)
PEER_DAYS = 8
REPEATS = 3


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


def peak_megabytes(weather: Weather) -> tuple[float, float]:
    """The most memory that `optimize` holds, and how much of that is its result."""
    tracemalloc.start()
    run = optimize(weather, protocol=PAPER)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6, (run.pump.nbytes + run.temp_module.nbytes + run.net_power.nbytes) / 1e6


def main() -> None:
    try:
        weather = Archive.open().weather()
    except InputError:
        print("The archive is not available: timing 512 invented days.\n")
        weather = tropical_days(512)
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

    tenfold = weather.take(np.tile(np.arange(len(weather)), 10))
    ratio = seconds(lambda: optimize(tenfold, protocol=PAPER), repeats=2) / (ours * len(weather))
    print(f"Ten times the days takes {ratio:.1f} times the time.")
    for record in weather, tenfold:
        peak, result = peak_megabytes(record)
        print(f"{len(record)} days peak at {peak:.0f} MB, of which {result:.0f} MB are the result.")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
