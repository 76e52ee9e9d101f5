"""The columns `value` and `bound`, and plants in a batch."""

import csv
import pickle
import shutil
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

from shops import ROOT

import noidle_core as noidle

FROZEN = ROOT / "tests" / "frozen"


def batch(shops, **settings):
    with ThreadPoolExecutor(1) as executor:
        return noidle.solve_many(shops, executor=executor, **settings)


def test_values_are_saved_and_read_back(tmp_path):
    shop, settings = (
        noidle.parse("a: x(2.5) due 1"),
        {"objective": "tardiness-then-makespan", "output": tmp_path / "r.csv"},
    )
    (first,) = batch(shop, **settings)
    assert first.value == first.bound == [Decimal("1.5"), Decimal("2.5")]
    saved = settings["output"].read_bytes()
    for cut, is_done_again in ((0, False), (1, False), (3, True)):
        settings["output"].write_bytes(saved[: len(saved) - cut])
        (again,) = batch(shop, **settings)
        assert (again.bound, again.result is not None) == (first.bound, is_done_again)


def test_the_key_covers_the_rules():
    texts = ["a: x(1) y(1)", "a: x(1) y(1) due 3", "a: x(1) y(1) due 4", "a: x(1) wait 1 y(1)"]
    keys = [batch(noidle.parse(text))[0].key for text in texts]
    assert len({*keys, batch(noidle.parse(texts[0]), permutation=True)[0].key}) == 5


def test_a_released_file_keeps_its_columns_and_goes_on(tmp_path):
    output = shutil.copy(FROZEN / "v1-batch.csv", tmp_path / "runs.csv")
    for _ in range(2):
        old, new = batch(FROZEN / "v1.noidle", seeds=[0, 1], objective="idle-then-makespan", output=output)
        assert old.value == old.bound == new.value == [3, Decimal("6.5")]
    assert [line.count(",") for line in output.read_text().splitlines()] == [15] * 3


def test_a_released_pickle_has_a_value():
    run = pickle.loads((FROZEN / "v1.pickle").read_bytes())["run"]
    assert run.value == run.bound == run.result.value


def test_a_file_that_a_spreadsheet_has_saved_resumes_in_its_own_form(tmp_path):
    shop, output = noidle.parse("a: x(2.5)"), tmp_path / "runs.csv"
    batch(shop, output=output)
    header, row = (line[::-1] for line in csv.reader(output.read_text().splitlines()))
    lines = [";".join(["Note", *map(str.title, header)]), " ", ";".join(["fine", *row]).replace(".", ",")]
    output.write_text("\n".join(lines) + "\n", encoding="utf-8-sig")
    for is_new in (True, False):
        old, new = batch(shop, seeds=[0, 1], output=output)
        assert (old.result, old.value, new.result is not None) == (None, [Decimal("2.5")], is_new)
