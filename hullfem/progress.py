"""Times the steps of a run and tells a listener which one is under way."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Progress:
    def __init__(self, listener: Callable[[str], None] | None = None) -> None:
        self.seconds: dict[str, float] = defaultdict(float)
        self.counts: Counter[str] = Counter()
        self.subject = ""
        self._listener = listener

    def tell(self, words: str) -> None:
        """Tell the listener what is under way."""
        if self._listener:
            self._listener(f"{self.subject}: {words}" if self.subject else words)

    @contextmanager
    def step(self, name: str) -> Iterator[None]:
        self.tell(name)
        self.counts[name] += 1
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[name] += time.perf_counter() - start
