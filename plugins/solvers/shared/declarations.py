"""The rules and terms as the built-in solvers know them. A later rule must be added by hand."""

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
GAINING_FROM_DELAY = frozenset({"idle", "waiting", "earliness"})
