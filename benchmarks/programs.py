"""Our readers against Octave and Python, on generated snippets. Without Octave its row is left out."""

from benchmarks.measuring import Table
from tests import matlab_snippets, numpy_comparison, octave_comparison, python_snippets
from tests.octave_comparison import AGREED, BOTH_REFUSED, DIFFERED, WE_REFUSED

_SNIPPETS = 5_000
_SEED = 1


def table() -> Table:
    yield "Against", "Agreed", "Both refused", "Only azumaya refused", "Only it refused", "Differed"
    programs = {"Python": (numpy_comparison, python_snippets)}
    if octave_comparison.OCTAVE:
        programs["Octave"] = (octave_comparison, matlab_snippets)
    for name, (comparison, generator) in programs.items():
        outcomes = comparison.compare(generator.snippets(_SNIPPETS, _SEED))
        they_refused = sum(theirs is None for _, _, theirs in outcomes[DIFFERED])
        counts = [len(outcomes[x]) for x in (AGREED, BOTH_REFUSED, WE_REFUSED)]
        counts += [they_refused, len(outcomes[DIFFERED]) - they_refused]
        yield name, *(f"{count:,}" for count in counts)
