"""Every tuning number of `flowshop`. They were set on Taillard's shops; none affects what is claimed."""

# Selection

MOST_CELLS = 10_000_000  # jobs by machines, in each of three tables
MOST_MACHINES = 2000  # timing an order takes their square
# The best common order of a small shop is soon found, and free orders can then beat it.
OPERATIONS_A_SHARE, MOST_SHARE = 3000, 2

# Iterated greedy

TEMPERATURE = 0.015  # of a mean duration, times the root of the number of jobs
PATIENCE = 100  # reinsertions without a gain before the next ruin; a full pass is too long on large shops
# A ruin takes up to one job in so many, but no more than so many, from one end and from anywhere.
END_PART, MOST_FROM_AN_END = 5, 15
RANDOM_PART, MOST_AT_RANDOM = 3, 20
LEAST_AT_RANDOM = 2  # one alone would go back to its place

# Reporting

CELLS_A_BURST = 20_000_000  # about 10 ms, after which the driver looks at the clock
CELLS_AN_INSERTION = 200  # what an insertion costs besides its table
SEARCH_A_REPORT = 9  # timing a large order is slow, so it gets a tenth of the time
LAST_REPORT_SECONDS = 0.05  # the last one begins this long, and twice its own time, before the end
