"""Every tuning number of `anneal`. They were set on the benchmark's shops; none affects what is claimed."""

# Selection

# An exact solver settles a shop of so many operations in less time than the kernels take to load.
TINY = 30

# Sharing a worker's time

FAVOUR = 3  # the search that gained last gets this many times its share
LATE = 0.25  # this last part of the time goes to the objective's second level
MOSTLY_PACKED = 0.75  # past this part of the machines, tabu search cannot place their windows
# Shares of a search beside the main one, which has 1.
TOKEN_SHARE, SMALL_SHARE, HALF_SHARE = 0.05, 0.2, 0.5

# Annealing moves. Lengths are in mean durations.

TEMPERATURE = 0.018  # low, because the growing weights are what leads out of a dead end
STRIDE = 0.35  # of a whole machine's shift
REACH = 6  # places that an operation may pass; farther moves are hardly ever accepted
MOST_PUSHED = 32  # neighbours that one push may move
HOPELESS_SWAP = 1  # the operations in between rarely win this much back
HOPELESS_REINSERTION = 3  # nor do later places
FOCUS = 0.5  # the chance that a move is near a violated precedence
FOCUS_PLACES = 2  # and how near
PUSHES = 0.8  # the chance of a push on a machine that may idle, since only a push uses the gaps
SWAPS = 0.5  # otherwise, of a swap rather than a reinsertion
PARTIAL_PUSH_ODDS = 4  # one push in so many stops short, to share a violation between both neighbours

# The weights of precedences

RAISE_BY, DECAY = 0.07, 0.997  # a sweep; a knot is forgotten in some hundred sweeps
GROWTH = 0.1  # fast-growing weights break stubborn knots, but wreck a shop that has barely any schedule
HEAVIEST = 1e6  # beyond this, doubles lose the light weights
AT_REST = 1.001  # a weight that is not worth lowering
OPERATIONS_A_MOVE, LEAST_SWEEP = 3, 10  # how many moves pass between two changes of the weights

# Shortening the makespan

MOVES_A_BURST = 200_000  # about 10 ms, after which the driver looks at the clock and the others' schedules
SWEEPS_A_CALL = 20  # what a return to Python costs
FIRST_STEP = 0.03  # of the gap to the bound; small enough that the old order needs little repair
PATIENCE = 4000  # sweeps before the step is halved
CATCH_UP_AFTER = PATIENCE / 3  # a search that gained this recently keeps its own timetable
FIRST_PATIENCE = 150_000  # sweeps before a search without any schedule starts afresh
MORE_PATIENCE = 0.25  # with each restart
FIRST_SPREAD = 1.2  # of the bound; the rest of the horizon is room for the machines to stagger
RESTART_NOISE = 0.1  # of a job's length, so that restarts differ

# Squeezing out idle time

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
SQUEEZED_ELITE, FULL_ELITE_UP_TO = (
    6,
    200,
)  # schedules at first, and the operations beyond which there are fewer
KICKS = (0.3, 0.1, 0.4, 0.2)  # the chances of none, a blend, one job moved, and two exchanged
KICK = 0.15  # of the makespan, by which a job is moved
LENGTHS = (1, 3, 6, 12)  # of a cold cycle
ROOMY = 3  # jobs for each machine, from which a schedule without idle time is likely to exist
MOST_CELLS_TO_TIME = 10_000_000  # operations by no-idle machines, past which exact timing is too slow

# Tabu search

STEPS_A_BURST = 4_000_000  # node updates, again about 10 ms
STEPS_AN_ITERATION = 200  # what an iteration costs besides one update for each operation
TENURES = (4, 7)  # drawn for each run, so that runs do not cycle alike
FARTHEST = 20  # places in a block; the estimate costs as many steps
WINDOW_SLIDE = 3  # a window slides by up to one in so many parts of the excess
TABU_FIRST_STEP, TABU_LAST_STEP, TABU_STEP_CUT = 0.3, 0.005, 4  # of the gap to the bound
TABU_PATIENCE = 10_000  # iterations without a gain that end a run
LOOSE_PATIENCE = TABU_PATIENCE / 3  # a loose run only has to reach another region
LOOSE_RUNS, LOOSENESS, LEAST_LOOSENESS = 0.7, (0.1, 0.8), 0.08
NEAR = 0.5  # the mean difference of starts, in mean durations, below which two timetables are alike
RUNS_A_MEMBER, ELITE_SIZES = 12, (2, 20)  # the elite is as large as the time can bring to converge
MEMBERS_FOR_ALL_RANDOM = 30  # a larger elite has time for more newcomers
BLEND = (0.3, 0.7)  # far enough from either parent not to fall back to it

# Plants

PLANT_TEMPERATURE, PLANT_GROWTH = 0.1, 0.01
TRANSFERS = 0.4  # the chance that an operation with a choice tries another machine
MOST_TRANSFERRED = 64  # neighbours that one transfer may move
PLANT_STEP, LEAST_PLANT_STEP = 0.04, 0.002  # of the makespan, roughly, by which deadlines come forward
PLANT_PATIENCE = 20_000  # sweeps
HURRIED = 0.25  # the part of the jobs that must gain at once, under a sum over jobs
