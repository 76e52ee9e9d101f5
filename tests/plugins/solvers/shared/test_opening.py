import pytest

import noidle_core as noidle
from noidle_plugins.solvers.dispatch import search


@pytest.mark.parametrize("seed", range(6))
def test_a_job_shop_with_people_and_a_no_idle_bath_has_a_schedule_before_any_kernel(seed, monkeypatch):
    monkeypatch.setattr(search, "search", lambda shop, context: None)
    shop = noidle.generate("skills", jobs=15, seed=seed)
    result = noidle.solve(shop, "dispatch", "flow-time", 60)
    assert result.solver == "dispatch" and noidle.verify(shop, result.schedule) == []
