"""Every tuning number of `no-wait`. They were set on Taillard's shops; none affects what is claimed."""

MOST_JOBS = 6000  # the table of distances takes their square
LOOSEST = 0.5  # of a mean duration, by which a wait may vary

ASSIGNMENT_PART = 0.3  # of the time, after which the search goes on with the prices so far
CELLS_A_BURST = 5_000_000  # of the table of distances, while it is filled
NEIGHBOURS = 8  # successors of a job that a move may give it
LONGEST_KICK = 50  # jobs in each of the three stretches that a kick reorders
TEMPERATURE = 0.15  # of the mean reduced distance along the best tour
