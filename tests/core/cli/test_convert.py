import pytest
from shops import EXAMPLES

import noidle_core as noidle

BAKERY = EXAMPLES / "bakery.noidle"
COLLECTION = "Two shops.\ninstance one\n1 2\n0 3 1 4\nSome prose.\ninstance ../two\n1 2\n1 5 0 6\n"


def test_losses_are_warned_of_and_decimals_need_a_scale(noidle_command, tmp_path):
    (tmp_path / "out.txt").write_text("precious")
    refused = noidle_command("convert", BAKERY, "out.txt")
    assert (refused.returncode, (tmp_path / "out.txt").read_text()) == (2, "precious")
    assert "--scale 2" in refused.stderr
    done = noidle_command("convert", BAKERY, "out.txt", "--scale", "2")
    assert all(loss in done.stderr for loss in ("job names", "machine names", "no-idle set"))
    assert noidle.read(tmp_path / "out.txt").ticks[:3].tolist() == [6, 14, 5]
    assert [path.name for path in tmp_path.iterdir()] == ["out.txt"]


def test_a_bare_scale_and_the_standard_streams(noidle_command):
    done = noidle_command("convert", "--scale", "-", "-", "--to", "orlib", stdin="J1: M1(0.25) M2(1)")
    assert (done.returncode, done.stdout) == (0, "1 2\n0 25 1 100\n")


@pytest.mark.parametrize("format", ["taillard", "taillard-flow"])
def test_a_ragged_shop_is_refused_where_it_would_change(format, tmp_path):
    with pytest.raises(noidle.InputError, match="cannot hold"):
        noidle.write(noidle.parse("J1: M1(1) M2(1); J2: M1(1)"), tmp_path / "out", format)
    assert not list(tmp_path.iterdir())


def test_a_collection_goes_to_a_folder_or_by_name(noidle_command, tmp_path):
    (tmp_path / "all.txt").write_text(COLLECTION)
    refused = noidle_command("convert", "all.txt", "one.json")
    assert refused.returncode == 2 and "one, ../two" in refused.stderr
    assert noidle_command("convert", "all.txt", "one.json", "--instance", "one").returncode == 0
    assert noidle_command("convert", "all.txt", "out", "--to", "jsplib").returncode == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["_two.json", "one.json"]
    assert noidle.read(tmp_path / "out" / "one.json") == noidle.read(tmp_path / "one.json")


def test_of_many_files_a_bad_one_costs_only_itself_and_none_overwrites_another(noidle_command, tmp_path):
    for name, text in {"a.noidle": "x: m(1)", "a.csv": "job,m\ny,2\n", "bad.txt": "2 2\n0"}.items():
        (tmp_path / name).write_text(text)
    done = noidle_command("convert", "a.noidle", "bad.txt", "a.csv", "out/", "--to", "json")
    assert done.returncode == 2 and "bad.txt:2" in done.stderr
    assert {noidle.read(path).job_names for path in (tmp_path / "out").iterdir()} == {("x",), ("y",)}


def test_an_input_is_never_overwritten(noidle_command, tmp_path):
    (tmp_path / "all.txt").write_text(COLLECTION)
    assert noidle_command("convert", "all.txt", "all.txt", "--instance", "one").returncode == 2
    assert (tmp_path / "all.txt").read_text() == COLLECTION


def test_the_second_of_two_globbed_inputs_is_not_taken_for_the_output(noidle_command, tmp_path):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("job,x\na,1\n")
    assert noidle_command("convert", "a.csv", "b.csv", "--to", "json").returncode == 2
    assert (tmp_path / "b.csv").read_text() == "job,x\na,1\n"


def test_formats_lists_each_with_its_origin(noidle_command):
    lines = noidle_command("formats").stdout.splitlines()[1:]
    assert {line.split()[0] for line in lines} == set(noidle.Registry().formats)
    assert all("noidle 0." in line for line in lines)
