import noidle_core as noidle
from noidle_core.testing import check_solver


def test_the_solver_conforms():
    assert check_solver("single-stage") > 0


def test_the_format_reads_what_it_writes(tmp_path):
    shop = noidle.parse("rye: mixer(3) oven(7.5); bun: oven(2)")
    noidle.write(shop, tmp_path / "shop.routes")
    assert noidle.read(tmp_path / "shop.routes") == shop
