"""Where the generator's decisions come from. A smaller draw always means a simpler case, so that Hypothesis shrinks."""

import random
from functools import cache

from hypothesis import strategies


class Chooser:
    def below(self, limit):
        """A whole number from 0 to `limit - 1`."""
        raise NotImplementedError

    def between(self, least, most):
        return least + self.below(most - least + 1)

    def chance(self, percent):
        return self.below(100) >= 100 - percent

    def pick(self, options):
        options = list(options)
        return options[self.below(len(options))]

    def weighted(self, weights):
        """A key of `weights`, each as likely as its whole-number weight says."""
        return self.pick(option for option, weight in weights.items() for _ in range(weight))

    def some(self, options, percent):
        return [option for option in options if self.chance(percent)]

    def shuffled(self, options):
        left = list(options)
        return [left.pop(self.below(len(left))) for _ in range(len(left))]

    def fork(self):
        """A chooser that costs one draw, for details that are not worth shrinking one by one."""
        return SeededChooser(self.below(2**24))


class SeededChooser(Chooser):
    def __init__(self, seed):
        self.random = random.Random(seed)

    def below(self, limit):
        return self.random.randrange(limit)


class DrawnChooser(Chooser):
    def __init__(self, draw):
        self.draw = draw

    def below(self, limit):
        if limit == 1:
            return 0
        return self.draw(_numbers_below(limit))


@cache
def _numbers_below(limit):
    return strategies.integers(0, limit - 1)
