"""Every tuning number of `anneal`. They were set on the benchmark's shops; none affects what is claimed."""

# Sharing a worker's time

FAVOUR = 3  # the search that gained last gets this many times its share
LATE = 0.25  # this last part of the time goes to the objective's second level
MOSTLY_PACKED = 0.75  # past this part of the machines, tabu search cannot place their windows
# Shares of a search beside the main one, which has 1.
TOKEN_SHARE, SMALL_SHARE, HALF_SHARE = 0.05, 0.2, 0.5

# Less makespan

SWEEPS_A_CALL = 20  # what a return to Python costs
GROWTH = 0.1  # fast-growing weights break stubborn knots, but wreck a shop that has barely any schedule
FIRST_STEP = 0.03  # of the gap to the bound; small enough that the old order needs little repair
PATIENCE = 4000  # sweeps before the step is halved
CATCH_UP_AFTER = PATIENCE / 3  # a search that gained this recently keeps its own timetable
FIRST_PATIENCE = 150_000  # sweeps before a search without any schedule starts afresh
MORE_PATIENCE = 0.25  # with each restart
FIRST_SPREAD = 1.2  # of the bound; the rest of the horizon is room for the machines to stagger
RESTART_NOISE = 0.1  # of a job's length, so that restarts differ

# Less idle time

STAGE_SWEEPS, STAGE_GROWTH = 30, 0.7  # sweeps at one price, and the power of the cycle that lengthens them
PRICE_POWERS = (-0.5, 4)  # of two; no one first price suits all shops
PRICE_FADE, LEAST_PRICE = 0.7, 0.02
MOST_STAGES = 60  # a timetable that is still invalid then is given up
HOT, HOT_PRICE_POWERS = (0.25, 0.6), (0, 2)  # a hot cycle's first temperature, as a multiple of its price
HOT_RAISE_BY, HOT_DECAY = 0.01, 0.999  # slow weights, which leave the work to the heat
HOT_MOVES = 20  # for each pair of operations, and up to four times as many
HOT_PART = 0.55  # of the time left, at most
LAST_PART = 0.25  # of the time, in which only the best schedule is refined
HOT_SHARE = 0.3  # of the time
REFINEMENTS = 5  # cold cycles that a hot one's result gets before it must compete
ELITE, FULL_ELITE_UP_TO = 6, 200  # schedules at first, and the operations beyond which there are fewer
KICKS = (0.3, 0.1, 0.4, 0.2)  # the chances of none, a blend, one job moved, and two exchanged
BLEND = (0.3, 0.7)  # far enough from either schedule not to fall back to it
KICK = 0.15  # of the makespan, by which a job is moved
LENGTHS = (1, 3, 6, 12)  # of a cold cycle
ROOMY = 3  # jobs for each machine, from which a schedule without idle time is likely to exist
MOST_CELLS_TO_TIME = 10_000_000  # operations by no-idle machines, past which exact timing is too slow
