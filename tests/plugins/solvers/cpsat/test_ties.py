"""The proof by ties must hold in every unit to which it may fall back."""

import pytest
from plants import described, plants

import noidle_core as noidle
from noidle_plugins.solvers.cpsat import ties


@pytest.mark.parametrize("steps", [2**7, 2**11])
def test_coarser_units_lose_no_optimum(steps, monkeypatch):
    monkeypatch.setattr(ties, "_STEPS", steps)
    cases = [case for case in plants(60, steps) if ties.may_stall(case.shop, case.objective)]
    assert cases
    for case in cases:
        result, best = noidle.solve(case.shop, "cpsat", case.objective, 20, workers=1), case.optimum()
        expected = ("infeasible", None) if best is None else ("optimal", list(best))
        assert (result.status, result.value) == expected, described(case)
