"""MiniZinc's data files. They are written as its job-shop benchmark has them."""

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays.job_rows import check_rectangular, job_rows
from .glance import data_file_confidence


def detect(source: Source) -> float:
    return data_file_confidence(source, r"=\s*(?:\[\||array[1-6]d\s*\()|\A\s*%")


def read(source: Source) -> list[Instance]:
    from .data_files import read

    return read(source, "dzn", "a MiniZinc data file has lines such as  duration = [| 5, 7 | 6, 4 |];")


def write(shop: Instance) -> str:
    check_rectangular(shop, "the job-shop model of MiniZinc's benchmarks")
    machines, durations = ("\n  | ".join(job_rows(shop, template)) for template in ("{0}", "{1}"))
    return (
        f"n_jobs = {shop.n_jobs};\nn_machines = {shop.n_machines};\n"
        f"job_task_machine =\n [| {machines} |];\njob_task_duration =\n [| {durations} |];\n"
    )


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="dzn",
            summary="MiniZinc data: a matrix of machines and one of durations",
            detect=detect,
            read=read,
            write=write,
            extensions=[".dzn"],
            holds=["unused machines"],
        )
    ]
