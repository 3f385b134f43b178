"""Which counts of a year's occurrences may be published. This is the kit's rule: the law gives no threshold.

A figure counts a set of occurrences. Hiding the small ones is not enough, since sums and differences of the others can
give them away. So a figure is admitted only if no weighted sum of it and those before it counts a smaller group.

Write the figures as the columns of a matrix of ones and zeros, with a row for each occurrence. If some weighted sum of
the columns is zero outside a group of rows, the leverages of those rows add up to at least 1. So it is enough that
the largest leverages, one fewer than the smallest group allowed, add up to less. The test errs towards withholding.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import compress

from .law.scoring import Scored

Test = Callable[[Scored], object]
"""Whether a figure counts an occurrence."""
_MARGIN = 1e-6


def _singles_out(rows: Sequence[tuple[bool, ...]], smallest: int) -> bool:
    import numpy as np

    if not (kinds := Counter(rows)):
        return False
    numbers = np.array(list(kinds.values()))
    vectors, sizes, _ = np.linalg.svd(np.array(list(kinds)) * np.sqrt(numbers)[:, None], full_matrices=False)
    leverages = (vectors[:, sizes > _MARGIN] ** 2).sum(axis=1) / numbers
    largest = np.sort(np.repeat(leverages, np.minimum(numbers, smallest)))[::-1][: smallest - 1]
    return bool(largest.sum() > 1 - _MARGIN)


class Disclosure:
    """The figures of one year, admitted in the order in which they are asked for."""

    def __init__(self, scored: Sequence[Scored], smallest: int) -> None:
        self.scored, self.smallest = scored, smallest
        self._incidents = [each.occurrence.occurrence_class != "accident" for each in scored]
        self._rows: list[tuple[bool, ...]] = [()] * len(scored)
        self.accidents = self._incidents.count(False)
        """This is public anyway, and a reader may know all about each. So the test is also made without them."""
        self.total = self.count(lambda _: True)
        if self.total is None and self.accidents == len(scored):
            self.total = self.accidents

    def count(self, test: Test) -> int | None:
        """None if it must be withheld."""
        counted = [bool(test(each)) for each in self.scored]
        if any(counted):
            rows = [(*row, own) for row, own in zip(self._rows, counted, strict=True)]
            if any(_singles_out(each, self.smallest) for each in (rows, list(compress(rows, self._incidents)))):
                return None
            self._rows = rows
        return sum(counted)
