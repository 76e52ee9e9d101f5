"""The declaration of the solvers that handle every rule and term. A later rule must be added by hand."""

ALL_RULES = (
    "choice",
    "release",
    "deadline",
    "wait",
    "changeover",
    "downtime",
    "campaign",
    "permutation",
    "zero-length",
)
ALL_TERMS = (
    "makespan",
    "idle",
    "tardiness",
    "earliness",
    "late-jobs",
    "max-tardiness",
    "flow-time",
    "waiting",
    "changeovers",
)
