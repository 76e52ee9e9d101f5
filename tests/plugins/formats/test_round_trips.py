import json
import warnings
from decimal import Decimal

import fjsplib
import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shops import ROOT, routes_of

import noidle_core as noidle

TYPED_NAMES = st.sampled_from(
    [
        "001",
        "1",
        "=1+1",
        "'=x",
        "-5",
        "@a",
        "job",
        "Total",
        "a,b",
        "a;b",
        'say "x"',
        "é",
        "炉",
        "all",
        "1:30",
        "#1",
    ]
)
ANY_NAMES = TYPED_NAMES | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=5)
WHOLE = st.integers(0, 4) | st.integers(0, 10**12)
DECIMAL = st.integers(0, 10**9).flatmap(
    lambda digits: st.integers(0, 4).map(lambda e: Decimal(digits).scaleb(-e))
)


@st.composite
def numbered_shops(draw, layout):
    machines, jobs, steps = (draw(st.integers(1, 4)) for _ in range(3))
    route = {
        "ragged": st.lists(st.integers(0, machines - 1), min_size=1, max_size=4),
        "rectangular": st.lists(st.integers(0, machines - 1), min_size=steps, max_size=steps),
        "square": st.permutations(range(machines)),
        "flow": st.just(range(machines)),
    }[layout]
    return noidle.Instance.from_jobs(
        [[(machine, draw(WHOLE)) for machine in draw(route)] for _ in range(jobs)]
    )


@st.composite
def named_shops(draw, names, whole_shop):
    machines = draw(st.lists(names, min_size=1, max_size=3, unique_by=str.casefold))
    route = st.lists(st.tuples(st.sampled_from(machines), DECIMAL), min_size=1, max_size=3)
    jobs = draw(st.dictionaries(names, route, min_size=1, max_size=3))
    if not whole_shop:
        return noidle.Instance.from_jobs(jobs)
    no_idle = draw(st.lists(st.sampled_from(machines)))
    return noidle.Instance.from_jobs(jobs, machines=machines, no_idle=no_idle, name=draw(names))


HOLDS = {
    "noidle": named_shops(ANY_NAMES, True),
    "json": named_shops(ANY_NAMES, True),
    "csv": named_shops(TYPED_NAMES, False),
    "xlsx": named_shops(TYPED_NAMES, False),
    "orlib": numbered_shops("ragged"),
    "fjs": numbered_shops("ragged"),
    "fajsp": numbered_shops("ragged"),
    "jsplib": numbered_shops("ragged"),
    "jobshoplib": numbered_shops("square"),
    "taillard": numbered_shops("square"),
    "taillard-flow": numbered_shops("flow"),
    "flow-matrix": numbered_shops("flow"),
    "matrices": numbered_shops("ragged"),
    "jobs-data": numbered_shops("ragged"),
    "dzn": numbered_shops("rectangular"),
    "opl": numbered_shops("rectangular"),
}
ANY_ROW_LENGTH = pytest.mark.filterwarnings("ignore:the job-shop model of")


def for_examples(format):
    """Names give a format far more ways to go wrong than numbers do."""
    examples = 60 if format in ("noidle", "json", "csv", "xlsx") else 20
    return lambda check: settings(max_examples=examples)(given(st.data())(check))


def test_every_built_in_format_is_covered():
    assert set(HOLDS) == set(noidle.Registry().formats)


@ANY_ROW_LENGTH
@pytest.mark.parametrize("format", HOLDS)
def test_write_then_read_is_the_identity_without_naming_the_format(format, tmp_path_factory):
    @for_examples(format)
    def check(data):
        shop, path = data.draw(HOLDS[format]), tmp_path_factory.getbasetemp() / "shop"
        noidle.write(shop, path, format)
        assert noidle.read(path) == shop

    check()


@ANY_ROW_LENGTH
@pytest.mark.parametrize("format", HOLDS)
def test_a_mutated_file_gives_a_shop_or_our_own_error(format, tmp_path_factory):
    @for_examples(format)
    def check(data):
        path = tmp_path_factory.getbasetemp() / "mutant"
        noidle.write(data.draw(HOLDS[format]), path, format)
        content = path.read_bytes()
        for _ in range(data.draw(st.integers(1, 3))):
            place = data.draw(st.integers(0, 10**6)) % (len(content) + 1)
            patch = data.draw(
                st.sampled_from([b"", b"-1", b"\n", b",", b'"', b"9" * 30, b"[", b"\xff", b"null", b"."])
            )
            content = content[:place] + patch + content[place + data.draw(st.integers(0, 3)) :]
        with warnings.catch_warnings(record=True, action="always") as caught:
            for named in (None, format):
                try:
                    assert noidle.parse(content, named).n_operations
                except noidle.InputError as error:
                    assert str(error).startswith("<text>:")
        assert not [warning for warning in caught if "failed" in str(warning.message)]

    check()


@pytest.mark.parametrize("format", [format for format in HOLDS if format not in ("noidle", "csv", "xlsx")])
def test_a_cut_off_file_is_never_a_smaller_instance(format, tmp_path):
    shop = noidle.generate("flow-shop", jobs=4, machines=2, max_duration=9)
    noidle.write(shop, tmp_path / "whole", format)
    text = (tmp_path / "whole").read_text().rstrip(";\n")
    for length in range(len(text)):
        with pytest.raises(noidle.InputError):
            noidle.parse(text[:length])


@given(named_shops(ANY_NAMES, True))
def test_our_json_follows_the_published_schema(shop):
    schema = json.loads((ROOT / "docs" / "instance.schema.json").read_text())
    assert not list(jsonschema.Draft202012Validator(schema).iter_errors(shop.to_dict()))


@given(numbered_shops("ragged"))
def test_fjsplib_reads_what_we_write(tmp_path_factory, shop):
    path = tmp_path_factory.getbasetemp() / "shop.fjs"
    noidle.write(shop, path)
    theirs = fjsplib.read(path)
    assert theirs.num_machines == shop.n_machines
    assert [[(f"M{m + 1}", time) for ((m, time),) in job] for job in theirs.jobs] == routes_of(shop)
