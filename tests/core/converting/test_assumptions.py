import pytest

import noidle_core as noidle


def warnings_of(count):
    def read(source):
        for number in [*range(count), 0]:
            source.assume(f"column {number} is a machine", "give --machine-columns")
        return noidle.parse("a: M(1)")

    registry = noidle.Registry(installed=False)
    registry.register(noidle.Format(name="own", summary="Guesses", detect=lambda _: 1, read=read))
    with pytest.warns(noidle.NoidleWarning) as caught:
        noidle.parse("anything", registry=registry)
    return [str(each.message) for each in caught]


def test_one_assumption_is_one_line():
    assert warnings_of(1) == ["<text>: assumed: column 0 is a machine; give --machine-columns"]


def test_many_assumptions_are_one_short_warning():
    (warning,) = warnings_of(30)
    assert warning.count("\n") == 8 and warning.endswith("more, which noidle inspect lists")


@pytest.mark.parametrize(
    ("hint", "flag"), [({"rows": "copies"}, "--rows"), ({"sheets": {"a": "ignore"}}, "--sheet")]
)
def test_an_option_that_the_format_does_not_read_gets_a_warning(hint, flag):
    with pytest.warns(noidle.NoidleWarning, match=f"{flag} does not apply"):
        noidle.parse("a: M(1)", **hint)
