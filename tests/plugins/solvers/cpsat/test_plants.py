import pytest
from plants import described, plants

import noidle_core as noidle


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("seed", [0, 2])
def test_tiny_plants_are_proved_as_exhaustive_search_has_them(workers, seed):
    statuses = set()
    for case in plants(75, seed + workers):
        result, best = noidle.solve(case.shop, None, case.objective, 20, workers=workers), case.optimum()
        expected = ("infeasible", None, None) if best is None else ("optimal", list(best), list(best))
        assert (result.status, result.value, result.bound) == expected, described(case)
        statuses.add(result.status)
    assert statuses == {"optimal", "infeasible"}


@pytest.mark.parametrize(
    ("file", "objective", "value"),
    [
        ("casting-sm00", "1.5*waiting+earliness+tardiness", 422),
        ("casting-sm01", "1.5*waiting+earliness+tardiness", 752.5),
        ("casting-sm02", "1.5*waiting+earliness+tardiness", 520),
        ("shifts-15", "tardiness", 219),
    ],
)
def test_public_plants_are_proved(instances, file, objective, value):
    result = noidle.solve(noidle.read(instances / "plants" / f"{file}.noidle"), "cpsat", objective, 100)
    assert (result.status, result.value, result.bound) == ("optimal", [value], [value])


@pytest.mark.parametrize("workers", [1, 2, 8])
def test_work_that_pauses_and_holds_a_resource_keeps_its_optimum(workers):
    shop = noidle.parse("""
        resource R; needs M R; pauses M
        changeover M 1; changeover M 0 from blue to green; changeover M 4 from blue to blue
        down M 3 to 4; down M 5 to 7 every 6; down M 10 to 13
        a: M(4) family green; b: M(1) release 6 family blue; c: M(3) family blue""")
    assert noidle.solve(shop, "cpsat", workers=workers).bound == [15]
