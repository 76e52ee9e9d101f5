import noidle_core as noidle


def test_brandimartes_first_shop_is_proved(instances):
    result = noidle.solve(
        noidle.read(instances / "formats" / "mk01.txt").replace(no_idle="none"), time_limit=60
    )
    assert (result.status, result.makespan) == ("optimal", 40)
