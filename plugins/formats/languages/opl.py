"""The data files of IBM's OPL. They are written as its job-shop example has them."""

from noidle_core import Format, Instance, Source, hookimpl

from ..arrays.job_rows import check_rectangular, job_rows
from .glance import data_file_confidence


def detect(source: Source) -> float:
    return data_file_confidence(source, r"[\[{]\s*<\s*[\w\"]|\A\s*//")


def read(source: Source) -> list[Instance]:
    from .data_files import read

    return read(source, "opl", "an OPL data file has lines such as  Ops = [[<0,5>, <1,7>]];")


def write(shop: Instance) -> str:
    check_rectangular(shop, "the job-shop model of OPL's examples")
    rows = ",\n".join(f"  [{row}]" for row in job_rows(shop, "<{},{}>"))
    return f"nbJobs = {shop.n_jobs};\nnbMchs = {shop.n_machines};\nOps = [\n{rows}\n];\n"


@hookimpl
def noidle_formats() -> list[Format]:
    return [
        Format(
            name="opl",
            summary="OPL data: a row of <machine, duration> tuples for each job",
            detect=detect,
            read=read,
            write=write,
            extensions=[".dat"],
            holds=["unused machines"],
        )
    ]
