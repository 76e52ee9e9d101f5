"""Every tuning number of `dispatch`. They were set on the benchmark's plants; none affects what is claimed."""

# Decoding

MOST_SPANS = 2_000_000  # of downtime; endless downtime is listed only so far
ROUNDS = 3  # of pulling and pushing; what is left after so many is nearly always a true contradiction
MOST_ROUNDS = 15

# Moves: jobs, pairs of jobs, operations, machines, pairs of operations, floors, campaigns

FLOW_MIX = (3.0, 3.0, 1.2, 0.7, 1.4, 0.8, 0.0)
CAMPAIGN_MIX = (0.5, 0.5, 2.0, 2.0, 3.0, 1.0, 0.4)  # campaigns fix the order of most jobs
JOB_SHOP_MIX = (0.25, 0.1, 3.0, 2.0, 1.5, 0.6, 0.4)
LONGEST_BLOCK = 8  # jobs that move together under permutation, as a run of one family may
FOCUS, FOCUS_PLACES = 0.4, 6  # the chance that a move is near a broken rule, and how near
RECHOOSE = 0.6  # the chance that a moved job has its machines chosen anew

# Annealing

STEPS_A_BURST = 1_000_000  # operations decoded, about 5 ms
STEPS_A_MOVE = 30  # what a move costs besides decoding
# The part of the worsening moves that is accepted, from which the temperature follows. Each cycle draws its
# first from this range: cold ones refine, and hot ones leave a wrong order of campaigns behind.
FIRST_ACCEPTANCES, LAST_ACCEPTANCE = (0.04, 0.25), 0.002
AMPLE_MOVES = 3000  # for each operation; a cycle with fewer starts colder, as it has no time to recover
COLDEST_START = 0.05  # as a part of the usual first acceptance
STEERING = 0.25  # how much of the miss in acceptance one burst corrects
WARMING_BURSTS, WARMING = 10, 0.6  # short ones before a cycle, which correct more
LEAST_BURSTS = 150  # in a cycle, for the steering to keep up
FIRST_CYCLE_MOVES = 50  # for each pair of operations, so that a large plant gets one long cycle
CYCLE_GROWTH = 1.4  # short cycles answer early, and long ones answer well
LAST_CYCLE = 3.0  # a cycle takes all the time that is left if that is less than so many of itself
FROM_BEST = 0.5  # the chance that a cycle starts from the best schedule of all rather than its own
FIRST_PRICE = 3.0  # of a tick by which a rule is broken, where delaying one job by a tick costs 1
CAUTION = 1000  # times that, where the search has been given a valid plan that it could not find itself
PRICE_STEP = 1.06  # a burst's change in the price of broken rules
MOST_INVALID = 0.6  # the part of the time that the search should spend with broken rules
PRICE_RANGE = (1e-2, 1e5)
GUIDE = 0.02  # the weight of a smooth term that leads across the plateaus of a flat one

# Levels

EARLIER_LEVEL, LATER_LEVEL = 30.0, 1e-3  # weights beside the level that a cycle works on
LATE = 0.25  # this last part of the time goes to the next level, if the first is still open

# Reporting

SEARCH_A_REPORT = 30  # verifying holds the GIL, so it gets only a thirtieth of the time
LAST_REPORT_SECONDS = 0.05
CONSTRUCTION_PART = 0.05  # of the time, after which no further priority rule is tried
MOST_TO_POLISH = 2000  # operations, which the core's exact timing does in about a tenth of a second
