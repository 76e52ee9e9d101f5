"""Every tuning number of `ends`. They were set on public and random shops; none affects what is claimed."""

# Selection

MOST_MACHINES, MOST_OPERATIONS = 64, 5000  # past these, trying one end takes longer than a user waits to stop
FEWEST_TO_HELP = 100  # operations; CP-SAT settles so few at once, and need not be compiled
MOST_TO_BOUND, MOST_TO_REFUTE = 400, 1200  # operations; only where work circles is there anything to refute
# With more jobs for each machine there is nearly always a schedule, and its bound is that of one machine.
MOST_JOBS_A_MACHINE = 3

# Narrowing

ROUNDS = 8  # what later rounds gain, the next node gains as well
NEAREST = 20  # operations at each end of a machine that are weighed one by one, which costs their square

# Choosing an end. Lengths are in mean durations.

# A node's size is a guess at its subtree's: a product of the widths of all lags and all operations' windows.
LAG_POWER, LAG_FLOOR = 0.2, 0.4  # the power is shared among the machines
WINDOW_POWER, WINDOW_FLOOR = 10, 1  # and this one among the operations
SMALL_ENOUGH = 0.85  # of the node's size; an end whose children add up to this ends the choosing
MOST_IN_VAIN = 20  # ends in a row that are no better

# Raising the bound. Steps are parts of the gap between the bound and the best makespan.

FIRST_STEP, LONGEST_STEP = 1 / 32, 1 / 6
# All steps so far may take this many times the part of the time that they close of the first gap.
PATIENCE, LEAST_PATIENCE = 2, 0.02
QUICK, SLOW = 0.01, 0.06  # of the time that a step had; below, the next is twice as long, and above, half
LEAST_GROWTH = 1.5  # from one step's time to the next's; a step that cannot finish is not begun
WAIT_FOR_WORK_SECONDS = 0.001
