import pickle

import pytest

import noidle_core as noidle

CROSSING = "a: X(1) Y(5) X(1)"
HINT = "all machines were taken as no-idle. If they may stand idle, give --no-idle none"


@pytest.mark.parametrize(
    "shop",
    [
        noidle.parse(CROSSING),
        noidle.parse(f"{CROSSING} release 2").replace(name="other"),
        noidle.parse("job,step,machine,duration\na,1,X,1\na,2,Y,5\na,3,X,1\n"),
        noidle.Instance.from_jobs([[("X", 1), ("Y", 5), ("X", 1)]]),
        pickle.loads(pickle.dumps(noidle.parse(CROSSING))),
    ],
)
def test_infeasible_by_default_says_so(shop):
    result = noidle.solve(shop)
    assert result.status == "infeasible" and HINT in result.reason


@pytest.mark.parametrize(
    "shop", [noidle.parse(f"no-idle all; {CROSSING}"), noidle.parse(CROSSING).replace(no_idle="all")]
)
def test_a_named_set_needs_no_hint(shop):
    result = noidle.solve(shop)
    assert result.status == "infeasible" and "--no-idle" not in result.reason


def test_the_command_line_also_says_it_beside_a_schedule(noidle_command):
    assert HINT in " ".join(noidle_command("solve", "a: X(1) Y(2)").stdout.split())
    assert "--no-idle" not in noidle_command("solve", "a: X(1) Y(2)", "--no-idle", "all").stdout
