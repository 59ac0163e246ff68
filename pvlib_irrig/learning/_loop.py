"""The machine code behind `ballots.FastLoop`. Each inner loop does several days at once."""

from pvlib_irrig._compiled import compiled, jitable
from pvlib_irrig._types import Bools, Floats
from pvlib_irrig.physics import thermal
from pvlib_irrig.physics.thermal import KELVIN


@jitable
def _expm1(x: float) -> float:
    """e^x − 1 for x ≤ 0. The library's takes one number at a time; plain arithmetic does not."""
    x = max(x, -40.0) / 64
    y = 1 / 720 + x * (1 / 5040 + x * (1 / 40320 + x / 362880))
    y = x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * y)))))
    for _ in range(6):
        y *= y + 2  # from x to 2x
    return y


@jitable
def _step(heat: Floats, pump: Bools, kelvin_per_watt: float, temp: Floats, mean: Floats) -> None:
    """`thermal.exact_step`, in place. `heat` is one step's, shaped (3, 2, days)."""
    for day in range(len(temp)):
        dry = heat[0, 0, day], heat[1, 0, day], heat[2, 0, day]
        wet = heat[0, 1, day], heat[1, 1, day], heat[2, 1, day]
        constant, linear, quartic = wet if pump[day] else dry
        now = temp[day]
        absolute = now + KELVIN
        cubic = quartic * absolute * absolute * absolute
        slope = linear + 4 * cubic
        excess = (constant + linear * now + cubic * absolute) / slope
        change = excess * _expm1(slope * kelvin_per_watt)
        mean[day] = now - excess + change / (slope * kelvin_per_watt)
        temp[day] = now + change


@compiled(thermal)
def drive(
    boxes: Floats,
    weights: Floats,
    samples: Floats,
    steps_a_sample: int,
    heat: Floats,
    believed: Floats,
    believes_the_truth: bool,
    electric: Floats,
    kelvin_per_watt: float,
    pump_power: float,
    sensor: bool,
    trace: Floats,
    energy: Floats,
    pump: Bools,
    stakes: Floats,
    scratch: Floats,
) -> None:
    """Run each set of `boxes`, and add each day's net energy [Wh] to its row of `energy`.

    `trace`, unless it is empty, gets the rise that was seen and the true temperature at each step.
    `pump` (days,), `stakes` (sets, rules, days) and `scratch` (sets, 5, days) are working space.
    """
    sets, rules, days = stakes.shape
    for step in range(len(heat)):
        sample, age = divmod(step, steps_a_sample)
        sun, air, wind = samples[sample, 0], samples[sample, 1], samples[sample, 2]
        for each in range(sets):  # inside the steps, so that a step's heat is fetched only once
            temp, estimate, redone = scratch[each, 0], scratch[each, 1], scratch[each, 2]
            mean, votes, total = scratch[each, 3], scratch[each, 4], energy[each]
            low, high = boxes[each, :, 0], boxes[each, :, 1]
            if step == 0:
                for day in range(days):
                    temp[day] = redone[day] = air[day]
            if age == 0:  # a new sample: the estimator has redone the minutes since the last one
                for day in range(days):
                    estimate[day] = temp[day] if believes_the_truth else redone[day]
                for rule in range(rules):
                    for day in range(days):
                        applies = (low[rule, 0] < sun[day]) & (sun[day] < high[rule, 0])
                        applies &= (low[rule, 1] < wind[day]) & (wind[day] < high[rule, 1])
                        stakes[each, rule, day] = weights[rule] * applies

            seen = temp if sensor else estimate
            for day in range(trace.shape[2]):
                trace[0, step, day], trace[1, step, day] = seen[day] - air[day], temp[day]
            votes[:] = 0.0
            for rule in range(rules):
                least, most, stake = low[rule, 2], high[rule, 2], stakes[each, rule]
                for day in range(days):
                    rise = seen[day] - air[day]
                    votes[day] += stake[day] * ((least < rise) & (rise < most))
            for day in range(days):
                pump[day] = votes[day] > 0

            if not sensor:
                _step(believed[step - age], pump, kelvin_per_watt, estimate, mean)
                if not believes_the_truth:
                    _step(believed[step], pump, kelvin_per_watt, redone, mean)
            _step(heat[step], pump, kelvin_per_watt, temp, mean)
            for day in range(days):
                output = electric[step, 0, day] + electric[step, 1, day] * mean[day]
                total[day] += (output - pump_power * pump[day]) * (1 / 60)
