"""Places each job whole, at the earliest time at which all its operations fit into the machines' free time.

This is the timetabling method for no-wait job shops, extended to longest waits, choices, changeovers, downtime
and campaigns. Where machines may idle and there are no deadlines, a job that has a schedule alone always fits.
"""
