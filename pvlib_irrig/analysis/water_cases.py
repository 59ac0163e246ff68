"""The best `Pulses` for a water, and how other controllers compare with it.

The DP does not apply once water stays on the glass, so the best tuned `Pulses` is the yardstick.
"""

from functools import cache

from pvlib_irrig.control.pulses import LOOK_SECONDS, Pulses
from pvlib_irrig.control.water_loop import Rig
from pvlib_irrig.physics.water import Water

# The search moves on a lattice of rise [K], pulse [s] and rest [s]. A lower rise goes with a
# shorter pulse and a longer rest, so it also moves along those ridges.
_LATTICE = 0.5, LOOK_SECONDS, 20
_MOVES = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, -1)


def tune_pulses(rig: Rig, water: Water) -> Pulses:
    """The setting with the most energy on the rig's days, by a pattern search with no bounds."""

    @cache
    def energy(pulses: Pulses) -> float:
        return round(rig.run(pulses, water).energy.sum() / rig.panel.rated_power, 9)

    def moved(pulses: Pulses, move: tuple[int, ...], stride: int) -> Pulses:
        rise, pulse, rest = (stride * a * b for a, b in zip(move, _LATTICE, strict=True))
        shortest = LOOK_SECONDS
        return Pulses(
            pulses.rise + rise, max(pulses.pulse + pulse, shortest), max(pulses.rest + rest, 0)
        )

    # The best policy has two forms: a long pulse on a hot panel, or a short one to renew a film.
    primed = LOOK_SECONDS * (water.priming_seconds // LOOK_SECONDS + 1)
    cold = round(rig.panel.water_offset)
    starts = (10 + cold, primed + 40, 0), (7 + cold, primed, 40), (3, primed, 160), (2, primed, 400)
    best = max((Pulses(*start) for start in starts), key=energy)
    for stride in 4, 2, 1:
        before = None
        while best != before:
            before = best
            for move in _MOVES:
                for leap in stride, -stride:
                    while energy(trial := moved(best, move, leap)) > energy(best):
                        best, leap = trial, 2 * leap
    return best
