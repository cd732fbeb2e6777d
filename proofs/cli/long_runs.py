"""What the commands share that save their work when they are stopped."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING

from algebra.deadline import Deadline, OutOfTimeError
from algebra.errors import InputError
from proofs.cli.answers import Delivery
from proofs.cli.output import BAD_INPUT, INTERRUPTED, UNDECIDED, Finished, json_text, note, note_error, show
from proofs.cli.watchdog import bounded, keep_answer, stand_down

if TYPE_CHECKING:
    from proofs.decoding.stopping import Stop
    from proofs.results import Json


@contextmanager
def limited(delivery: Delivery, seconds: float | None, empty_keys: "Mapping[str, Json]") -> Iterator[None]:
    """The time limit, with the answer for a run that never gets as far as an answer of its own."""
    answer = "Stopped at the time limit, with 0 frames finished."
    if delivery.form.as_json:
        keys = {**empty_keys, "frames": 0, "interrupted": False, "stopped": "time limit"}
        answer = json_text(delivery.schema, keys)
    with bounded(seconds, saves_when_interrupted=True):
        keep_answer(answer, UNDECIDED)
        try:
            yield
        except OutOfTimeError:
            if Deadline(None).remaining:
                raise
            stand_down()
            show(answer)
            raise Finished(UNDECIDED) from None


def try_to_save(save: Callable[[], None], stop: "Stop") -> InputError | None:
    """The failure, if there is one. It must not take the printed answer with it."""
    try:
        save()
    except InputError as error:
        note_error(str(error))
        return error
    except KeyboardInterrupt as interruption:
        stop.interrupt(interruption)
        note("the output was not written in full.")
    return None


def ending(status: int, stop: "Stop") -> Finished:
    """Exit code 130 says that what was proved is saved, so a failure comes before it."""
    if stop.interruption is None or status == BAD_INPUT:
        return Finished(status)
    return Finished(INTERRUPTED)
