"""Every tuning number of `timetable`. They were set on public and random shops; none affects what is claimed."""

# Mean durations by which the median wait may vary: up to the first, no other search is of use, and past the
# second, this one gets only a small share on a small plant without downtime.
RIGID, LOOSE, SMALL_SHARE = 0.25, 1.0, 0.2

DEPTH = 40  # blocks at the end of a machine between which a job may go
WHOLE_UP_TO, WINDOW = 32, 16  # jobs; more are annealed so many at a time, with all before them fixed
SETTLED = 0.5  # the part of a window that is fixed before the next
EXCHANGES = 0.5  # the chance of exchanging two jobs, rather than moving one
FIRST_ACCEPTANCES, LAST_ACCEPTANCE = (0.03, 0.2), 0.005  # of the worsening moves, in a cycle
FIRST_MOVES = 30  # for each pair of jobs in a window, in the first cycle
CYCLE_GROWTH = 2
FROM_BEST = 0.5  # the chance that a cycle starts from the best order rather than the last
LATER_LEVEL = 1e-3  # the weight of a level beside the one before it
GUIDE = 0.05  # the weight of the mean end, which leads across plateaus
OVERDUE = 30.0  # the price of a tick past a deadline, where delaying one job by a tick costs 1
STEERING, LEAST_BURSTS = (
    0.5,
    30,
)  # how much of the miss in acceptance a burst corrects, and the bursts in a cycle

MOST_TRIES = 100_000  # of one job; each passes a block or a downtime
MOST_RULES, CONSTRUCTION_PART = 30, 0.05  # priority rules that are tried, for at most this part of the time
JOBS_A_CALL = 2000  # between two looks at the clock
RESERVE = 2e-5  # seconds for each job, to report the last schedule
