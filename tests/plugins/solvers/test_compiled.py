import threading

import numba

import noidle_core as noidle
from noidle_plugins.solvers.compiled import run_compiled


def solve_loading(load_kernels, **settings):
    def solve(shop, context):
        run_compiled(context, load_kernels, lambda _: context.report(noidle.Answer(starts=[0])))

    solver = noidle.Solver(
        name="own", summary="Only loads", guarantee="heuristic", applies=lambda *_: (True, ""), solve=solve
    )
    return noidle.solve(noidle.parse("a: x(1)"), solver, **settings)


def test_waiting_for_another_solves_compilation_is_off_the_clock():
    has_begun, may_end, notices = threading.Event(), threading.Event(), []

    def compile_slowly():
        numba.njit(lambda: 0)()
        has_begun.set()
        may_end.wait(60)

    def on_progress(now):
        if now.notice:
            notices.append(now.notice)
            may_end.set()

    earlier = threading.Thread(target=solve_loading, args=(compile_slowly,))
    earlier.start()
    has_begun.wait(60)
    result = solve_loading(lambda: None, progress=on_progress)
    may_end.set()
    earlier.join()
    assert result.makespan == 1 and "Compiling" in notices[0]
