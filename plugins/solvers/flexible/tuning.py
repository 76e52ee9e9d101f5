"""Every tuning number of `flexible`. They were set on Brandimarte's shops; none affects what is claimed."""

TINY = 30  # operations; an exact solver settles so few in less time than the kernel takes to load

PATIENCE = 15  # iterations for each operation without a gain, after which a run ends
TENURE = (3, 10)  # iterations for which a moved operation rests: at least so many, and up to so many more
RETURN_TENURE = 40  # and up to so many more for which it may not go back to its machine
THRIFT = 0.35  # the weight of the added work in a move's estimate, as less work leaves all machines more room
ELITE = 12  # timetables; more would not converge within seconds
NEAR = 0.02  # the part of the operations on other machines, up to which two timetables are alike
