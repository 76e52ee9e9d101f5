"""Replanning against a search through all whole start times, which knows the rules only from the manual."""

import random
from itertools import combinations, pairwise, product

import pytest

import noidle_core as noidle


def drawn(rng):
    routes = {
        job: [
            {machine: rng.randint(1, 3) for machine in rng.sample("AB", rng.choice([1, 1, 2]))}
            for _ in range(rng.randint(1, 2))
        ]
        for job in "abc"
    }
    return {
        "routes": routes,
        "no_idle": rng.choice(["", "", "A"]),
        "changeover": rng.choice([0, 0, 1, 2]),
        "wait": rng.choice([(0, None), (1, None), (0, 2)]),
        "due": {job: rng.randint(2, 9) for job in routes},
    }


def shop_of(case, downtime=()):
    return noidle.Instance.from_jobs(
        case["routes"],
        machines=["A", "B"],
        no_idle=[*case["no_idle"]],
        wait=noidle.Wait(*case["wait"]),
        due=case["due"],
        changeovers=[noidle.Changeover("B", case["changeover"])],
        downtime=downtime,
    )


def is_valid(case, rows, facts, now, down):
    """Rows are (machine, start, end) by job and step."""
    least, most = case["wait"]
    for (job, step), (machine, start, end) in rows.items():
        if (job, step) not in facts:
            waited = start - rows[job, step - 1][2] if step > 1 else least
            if (
                waited < least
                or (most is not None and waited > most)
                or (machine == down[0] and start < down[2] and end > down[1])
            ):
                return False
    for one, other in combinations(rows, 2):
        overlap = rows[one][1] < rows[other][2] and rows[other][1] < rows[one][2]
        if rows[one][0] == rows[other][0] and overlap and not {one, other} <= facts.keys():
            return False
    for machine in "AB":
        for one, other in pairwise(sorted((key for key in rows if rows[key][0] == machine), key=rows.get)):
            gap = rows[other][1] - rows[one][2] - case["changeover"] * (machine == "B" and one[0] != other[0])
            must_follow = machine in case["no_idle"] and (one not in facts or rows[one][2] >= now)
            if other not in facts and (gap < 0 or (gap and must_follow)):
                return False
    return True


def least_value(case, old, now, down):
    facts = {key: row for key, row in old.items() if row[1] < now}
    opens, values = [key for key in old if key not in facts], []
    places = [
        [
            (machine, start, start + length)
            for machine, length in case["routes"][job][step - 1].items()
            for start in range(now, now + 17)
        ]
        for job, step in opens
    ]
    for chosen in product(*places):
        if is_valid(case, rows := facts | dict(zip(opens, chosen, strict=True)), facts, now, down):
            drift = sum(
                abs(rows[key][1] - old[key][1]) + (old[key][2] - old[key][1]) * (rows[key][0] != old[key][0])
                for key in opens
            )
            late = sum(
                max(0, rows[job, len(route)][2] - case["due"][job]) for job, route in case["routes"].items()
            )
            values.append(2 * late + drift)
    return min(values, default=None)


@pytest.mark.filterwarnings("ignore:.*under way:noidle_core.NoidleWarning")
def test_the_least_tardiness_and_drift_are_those_of_exhaustive_search():
    rng, compared, impossible = random.Random(4), 0, 0
    while compared < 60:
        case = drawn(rng)
        if (plan := noidle.solve(shop_of(case), "cpsat", "flow-time", workers=1).schedule) is None:
            continue
        now = rng.randint(1, 4)
        old = {
            (row.job, row.operation): (
                row.machine,
                row.start,
                row.end + rng.choice([0, 0, 1]) * (row.start < now <= row.end),
            )
            for row in plan
        }
        if not 1 <= sum(row[1] >= now for row in old.values()) <= 3:
            continue
        down = rng.choice("AB"), now + rng.randint(0, 2), now + rng.randint(3, 5)
        rows = [
            dict(zip(("job", "operation", "machine", "start", "end"), (*key, *row), strict=True))
            for key, row in old.items()
        ]
        result = noidle.replan(
            shop_of(case, [noidle.Downtime(*down)]), rows, now=now, objective="2*tardiness+drift", workers=1
        )
        if (least := least_value(case, old, now, down)) is None:
            impossible += 1
            assert result.relaxed and result.status == "feasible", (case, old, now, down)
        else:
            compared += 1
            assert (result.status, result.value, result.relaxed) == ("optimal", [least], ()), (
                case,
                old,
                now,
                down,
            )
    assert impossible
