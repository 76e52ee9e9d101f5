"""When a search has its first schedule."""

import math


class FirstSchedule:
    """Give it as `progress`."""

    seconds = math.inf

    def __call__(self, progress):
        if progress.value:
            self.seconds = min(self.seconds, progress.seconds)
