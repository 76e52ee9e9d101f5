"""How the formats that can describe a flexible shop refuse one."""

ONE_MACHINE_EACH = "noidle has no flexible shops, so give each operation one machine"


def has_choices(job: int, step: int, machines: int) -> str:
    """The job and the step count from 1."""
    return f"job J{job}, operation {step} may run on any of {machines} machines; {ONE_MACHINE_EACH}"
