"""The loop as machine code. It runs without the interpreter's lock."""

from pvlib_irrig._compiled import compiled
from pvlib_irrig.lcs.kernel import chance, conditions, loop, population, sets, state

learn = compiled(chance, conditions, population, sets, state)(loop.learn)
