"""The sizes past which input is refused before anything is allocated for it."""

from noidle_core.basics.errors import InputError

MAX_OPERATIONS = 10_000_000
MAX_MACHINES = 1_000_000
MAX_CHANGEOVERS = 10_000_000
MAX_DOWN_SPANS = 1_000_000
MAX_RESOURCES = 10_000
MAX_NEEDS, MAX_ALL_NEEDS = 20, 20_000_000  # all operations count as having the most that any has
MAX_LINKS = 1_000_000
MAX_PAUSES = 10_000_000
MAX_AMOUNT = 10**11 - 1  # so that the sizes of all operations add up within 64 bits
MAX_DECIMALS = 9
# Fifteen digits survive a double, hence JSON and spreadsheets, and leave int64 room for sums.
MAX_TICKS = 10**15 - 1
MAX_FILE_BYTES = 2**31
MAX_NESTING = 64


def check_size(operations: int = 0, machines: int = 0) -> None:
    check_count(operations, MAX_OPERATIONS, "operations")
    check_count(machines, MAX_MACHINES, "machines")


def check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise InputError(f"{count:,} {things} are past the limit of {most:,}")
