import pytest
from shops import EXAMPLES

BAKERY = EXAMPLES / "bakery.noidle"


@pytest.mark.parametrize(("suffix", "signature"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_gantt_writes_each_format(noidle_command, tmp_path, suffix, signature):
    assert noidle_command("solve", "a: x(1) y(2)", "--gantt", f"chart.{suffix}").returncode == 0
    assert (tmp_path / f"chart.{suffix}").read_bytes().startswith(signature)


@pytest.mark.parametrize("option", ["-o=missing/plan.csv", "-o=plan.doc", "--gantt=chart.bmp", "-o=shop.csv"])
def test_a_bad_path_is_refused_before_solving(noidle_command, tmp_path, option):
    (tmp_path / "shop.csv").write_text("job,x\na,1\n")
    done = noidle_command("solve", "shop.csv", option.replace("-o=", "--output="))
    assert (done.returncode, done.stdout) == (2, "")
    assert option.partition("=")[2] in done.stderr


def test_without_a_schedule_an_earlier_file_is_kept(noidle_command, tmp_path):
    (tmp_path / "plan.csv").write_text("earlier")
    done = noidle_command("solve", "a: x(1) y(1) x(1)", "-o", "plan.csv")
    assert (done.returncode, (tmp_path / "plan.csv").read_text()) == (3, "earlier")
    assert "not written" in done.stderr


def test_verify_lists_every_violation(noidle_command, tmp_path):
    (tmp_path / "plan.csv").write_text("job,operation,machine,start,end\na,1,x,0,2\na,2,y,1,2\nb,1,y,5,6\n")
    done = noidle_command("verify", "a: x(2) y(1); b: y(1); c: x(1)", "plan.csv")
    assert done.returncode == 1
    for part in (
        'job "c", operation 1 on "x" is missing',
        "starts at 1, before",
        "from 2 to 5",
        "3 violations",
    ):
        assert part in done.stdout
