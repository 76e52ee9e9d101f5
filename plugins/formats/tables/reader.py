"""From the tables of a file to its instances."""

from noidle_core import Instance, Source

from ..names import lookalikes
from .body import Body
from .headings import find_header
from .long import read_long
from .wide import read_wide


def read(source: Source) -> list[Instance]:
    tables = [table for table in source.tables() if table.rows]
    headers = {table: header for table in tables if (header := find_header(table))}
    if not headers:
        raise source.error(
            "found no header row; name the columns job, machine and duration, or job and then each machine"
        )
    shops = []
    for table in tables:
        if table not in headers:
            source.warn(f'the sheet "{table.title}" holds no table of jobs, and is ignored')
            continue
        body = Body(source, table, headers[table])
        routes, machines = read_wide(body) if body.header.is_wide else read_long(body)
        if clash := lookalikes(routes, "jobs"):
            source.warn(f"{clash[1]}, and are read as two")
        shops.append(
            Instance.from_jobs(routes, machines=machines, name=table.title if len(headers) > 1 else "")
        )
    return shops
