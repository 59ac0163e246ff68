def sun_that_dries(film_mm):
    """The sun [Wh/m²] whose heat evaporates a film, if four fifths of it go that way."""
    return film_mm * 2.43e6 / 3600 / 0.8


def exercise_1(answer, lesson):
    assert answer == min((20, 80, 320), key=lambda bound: abs(bound - sun_that_dries(0.1)))


def exercise_2(answer, lesson):
    assert answer == min((20, 80, 320), key=lambda bound: abs(bound - sun_that_dries(0.025)))
