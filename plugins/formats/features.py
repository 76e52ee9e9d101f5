"""What a lossless format declares that it holds."""

EVERYTHING = (
    *("job names", "machine names", "no-idle set", "decimals", "unused machines"),
    *("due dates", "weights", "families"),
    *("choice", "release", "deadline", "wait", "changeover", "downtime", "campaign", "permutation"),
)
