"""What the commands share whose searches have an answer at any moment: progress, and Ctrl-C."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType

from algebra.deadline import OutOfTimeError, can_be_cut_short
from proofs.cli.answers import Answer
from proofs.cli.output import BAD_INPUT, INTERRUPTED, note
from proofs.cli.progress import search_progress
from proofs.cli.watchdog import give_up_when_interrupted
from proofs.progress import watched_by


class Interruption:
    """Whether the user ended a search early."""

    happened = False

    def answer(self, answer: Answer) -> Answer:
        if not self.happened:
            return answer
        note("interrupted; this much is proved.")
        return answer._replace(keys=lambda: {**answer.keys(), "interrupted": True})

    def status(self, status: int) -> int:
        return INTERRUPTED if self.happened and status != BAD_INPUT else status


@contextmanager
def searching() -> Iterator[Interruption]:
    """Inside, the first Ctrl-C or SIGTERM acts as the time limit does, and a second ends the command."""
    interruption = Interruption()
    with ExitStack() as stack:
        cut_short = stack.enter_context(can_be_cut_short())
        stack.enter_context(watched_by(stack.enter_context(search_progress())))
        is_main_thread = threading.current_thread() is threading.main_thread()
        usual = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}

        def interrupt(number: int, frame: FrameType | None) -> None:
            handler = usual[signal.Signals(number)]
            assert callable(handler)
            try:
                handler(number, frame)
            except KeyboardInterrupt:
                if interruption.happened:
                    raise
                interruption.happened = True
                cut_short()

        for number, handler in usual.items():
            if is_main_thread and callable(handler):
                signal.signal(number, interrupt)
                stack.callback(signal.signal, number, handler)
        try:
            yield interruption
        except OutOfTimeError:
            if interruption.happened:
                give_up_when_interrupted()
            raise
