"""Sets a temperature by the share of worsening moves that it lets through, whatever the unit and objective."""

import math


def steered(temperature: float, acceptance: float, worse: int, accepted: int, gain: float) -> float:
    """`gain` is how much of the miss one burst corrects."""
    expected = acceptance * worse
    return temperature * math.exp(gain * max(-1, (expected - accepted) / (expected + 3)))
