"""The tuning numbers of the first schedules. None affects what is claimed."""

MOST_CELLS = 20_000_000  # of a table of jobs by stages
OPENINGS, MOST_TO_OPEN = 4, 3000  # rules tried before a kernel loads, and the operations that this pays for

STRETCHES = (1, 3, 9)  # how much longer than its work a job is taken to stay in a job shop
BUFFERS = (0, 0.1, 0.3, 1)  # of the whole plan, by which the work that feeds a no-idle machine runs ahead
CAMPAIGN_PACES = (0, 0.5, 1)  # at 1, a campaign is fed at its own speed, between the jobs of other campaigns
FAMILY_ROUNDS = (1, 4, 16)  # how often each family comes, where changeovers make it pay to keep them together

CHOICE_NOISE = 0.3  # of a duration, so that first timetables differ in their machines
BALANCING_ROUNDS, BALANCING_STEP = 12, 0.3  # in which busy machines grow dearer, by ever smaller steps
