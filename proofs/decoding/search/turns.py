"""Hard frames take turns, and each has its own allowance of time."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from proofs.decoding.search.compilation import working_time
from proofs.decoding.stopping import check_stop


@dataclass
class Allowance:
    seconds_left: float

    @contextmanager
    def charged(self) -> Iterator[None]:
        """Only the work on this frame counts against its limit, and no waiting for others."""
        start = working_time()
        try:
            yield
        finally:
            self.seconds_left = max(0.0, self.seconds_left - (working_time() - start))


def take_turns(searches: deque[Iterator[None]]) -> None:
    """Until all have ended. A search yields whenever it has more to do."""
    while searches:
        check_stop()
        search = searches.popleft()
        for _ in search:
            searches.append(search)
            break
