import pytest

import noidle_core as noidle


def test_verify_names_the_late_jobs_of_an_edited_plan_and_draws_it(noidle_command, tmp_path):
    (tmp_path / "plan.csv").write_text("job,operation,machine,start,end\nrye,1,oven,4,7\n")
    done = noidle_command("verify", "rye: oven(3) due 5", "plan.csv", "--gantt", "plan.html")
    assert done.stdout.splitlines() == ["valid: makespan 7", "late jobs: 1 of 1: rye by 2"]
    assert "rye" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_a_written_table_has_each_due_date_in_one_cell(tmp_path):
    noidle.write(noidle.parse("rye: mixer(3) a|b(7) due 99"), path := tmp_path / "shop.csv")
    path.write_text(path.read_text().replace("99", "12", 1))
    assert noidle.read(path).jobs[0].due == 12


def test_dates_under_an_unknown_heading_are_not_taken_for_a_machine():
    with pytest.raises(noidle.InputError, match=r'holds dates.*--column "Must ship by=due"'):
        noidle.parse("job,saw,weld,Must ship by\na,1,2,2027-01-12 16:00\nb,3,1,2027-01-13 08:00\n", "csv")


def test_an_impossible_deadline_is_told_in_clock_times():
    shop = noidle.parse("start 2027-01-04 06:00; unit minutes; a: saw(90) deadline 2027-01-04 07:00")
    assert "ends at 2027-01-04 07:30, and its deadline is 2027-01-04 07:00" in noidle.solve(shop).reason
