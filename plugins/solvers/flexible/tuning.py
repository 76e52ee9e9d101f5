"""Every tuning number of the search on lanes. They were set on public shops; none affects what is claimed."""

MOST_UNITS, MOST_CELLS = 200, 2_000_000  # of all resources, and of operations by lanes

TRIES = 3  # moves at each place of a pass
REACH = 3.0  # the longest window, in operations that run at one time
RECHOOSE = 0.5  # the chance that a moved operation changes its machine
TRADE = 0.5  # the chance that the window's other end then takes the machine that it leaves

# The makespan alone is flat, so these guide the search: the lanes near it, and the resources' idle time.
BAND_PRICE, IDLE_PRICE = 1.5, 2.0
BANDS, HEATS = (0.7, 0.3), (0.14, 0.015)  # in mean durations, at a cycle's start and at its end

FIRST_CYCLE_SECONDS, CYCLE_GROWTH, LAST_CYCLE = 0.1, 3.0, 3.0  # the last takes all that is left of so many
