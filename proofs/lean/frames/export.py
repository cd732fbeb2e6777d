"""A certification as a Lean file, with one theorem for each exported frame."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from flint import fmpz

from algebra.errors import LimitError
from algebra.formats.arrays.stored import Numbers
from proofs.decoding.codebook import Codebook
from proofs.decoding.totals.certification import Certification, KeptFrame
from proofs.decoding.verdicts import Verdict
from proofs.lean.document import Export, NothingToExportError, Theorem, fixed, listed
from proofs.lean.frames.codebooks import CodebookText
from proofs.lean.frames.selection import Selection
from proofs.lean.frames.spheres import Choice, Rows
from proofs.lean.frames.witnesses import Witness, Witnesses, slot_channels
from proofs.lean.subjects import subject_of

_LEMMAS = ("Polynomials", "Balls", "RealRoots", "RealModel", "LinearForms", "Spheres", "Decisions")
_INSTEAD = "Try --certificate, whose file azumaya check verifies."
# The end of the theorem's name, the end of the predicate's, and the claim in words.
_VERDICTS = {
    Verdict.ML: ("is_ml", "OnlyML", "the decision is the only ML one"),
    Verdict.TIE: ("is_tied", "TiedML", "the decision (the first list) is ML, and so is the second"),
    Verdict.NOT_ML: ("is_not_ml", "NotML", "the decision (the first list) is not ML: the second is better"),
}


def _dyadic(number: float) -> str:
    numerator, denominator = number.as_integer_ratio()
    if denominator > 1024:
        return f"{numerator} / twoTo {denominator.bit_length() - 1}"
    if abs(numerator) >= 2**64:
        twos = (numerator & -numerator).bit_length() - 1
        return f"{numerator >> twos} * twoTo {twos}"
    return f"{numerator} / {denominator}" if denominator > 1 else str(numerator)


def _matrix(array: Numbers, indent: str) -> str:
    rows = array.astype(complex).tolist()
    inner = f"{indent} "
    lines = (listed((f"({_dyadic(z.real)}, {_dyadic(z.imag)})" for z in row), inner) for row in rows)
    return f"{indent}[" + f",\n{inner}".join(lines) + "]"


def _frame(frame: KeptFrame, antennas: int) -> str:
    *earlier, last = slot_channels(frame, antennas)
    if earlier:
        cases = zip([*range(len(earlier)), "_"], [*earlier, last], strict=True)
        channels = "  H" + "".join(f"\n    | {slot} =>\n{_matrix(H, ' ' * 6)}" for slot, H in cases)
    else:
        channels = f"  H _ :=\n{_matrix(last, '    ')}"
    return f"def frame{frame.index} : Frame where\n{channels}\n  Y :=\n{_matrix(frame.received, '    ')}"


def _integer(value: int) -> str:
    """Lean reads a constructor much faster than a minus sign."""
    return f".ofNat {fmpz(value)}" if value >= 0 else f".negSucc {fmpz(-value - 1)}"


def _rows(rows: Rows) -> str:
    return "[" + ",\n   ".join(listed(map(_integer, row), "   ") for row in rows) + "]"


def _choices(witness: Witness) -> list[Choice]:
    return [witness.decision] if witness.frame.verdict is Verdict.ML else [witness.decision, witness.rival]


def _lemmas(witness: Witness) -> list[str]:
    index, rounded = witness.frame.index, witness.rounded
    sizes = f"{fmpz(rounded.unit)}, {fmpz(rounded.most)}, points{rounded.unit.bit_length() - 1}"
    blocks = [f"def rounded{index} : Rounded := ⟨{sizes},\n  {_rows(rounded.rows)}⟩"]
    arguments = ["copy", f"frame{index}", f"rounded{index}"]
    if witness.frame.verdict is not Verdict.NOT_ML:
        blocks.append(f"def triangle{index} : List (List Int) :=\n  {_rows(rounded.triangle)}")
        arguments.append(f"triangle{index}")
    arguments += (str(list(choice)) for choice in _choices(witness))
    shows = f"Shows{_VERDICTS[witness.frame.verdict][1]} {' '.join(arguments)}"
    return [*blocks, f"theorem shown{index} : {shows} := by\n  decide +kernel"]


def _rounded_points(witnesses: Iterable[Witness]) -> list[str]:
    """Once for each unit."""
    blocks = []
    for unit, points in {each.rounded.unit: each.rounded.points for each in witnesses}.items():
        pairs = listed(f"({_integer(x)}, {_integer(y)})" for x, y in points)
        blocks.append(f"def points{unit.bit_length() - 1} : List (Int × Int) :=\n  {pairs}")
    return blocks


def _theorem(text: CodebookText, witness: Witness) -> Theorem:
    index = witness.frame.index
    name, predicate, words = _VERDICTS[witness.frame.verdict]
    lists = [listed((text.points[k].text for k in choice), "    ") for choice in _choices(witness)]
    statement = text.claim(f"Is{predicate}", "\n    ".join([f"frame{index}", *lists]))
    proof = text.proof(f"is{predicate}", f"shown{index}" + " rfl" * len(lists))
    return Theorem(f"frame_{index}_{name}", f"In frame {index}, {words}.", statement, proof)


def _readings(result: Certification, text: CodebookText) -> list[str]:
    book = result.codebook
    readings = [
        "K stands for the real numbers, and a complex number is a pair of them. Frames count from 0. "
        "H and Y are as they were judged, after any --conjugate. Each float is written as the fraction that "
        "it is, with the real part first.",
        "A decision is a list of the constellation's points, before scaling. It is maximum-likelihood (ML) "
        "if no other list has a smaller metric |Y - H X|².",
    ]
    if not text.formula.is_as_written:
        readings.append("The codeword is written out as a sum of constants times symbols.")
    if text.takes_pairs:
        readings.append("The symbols are real, so each scaled point gives its two parts to two of them.")
    if book.code.description.has_rounded_numbers() or book.constellation.may_be_rounded:
        readings.append("The decimals in the code and in the points are taken as exact.")
    if result.recognized:
        readings.append("The code is the one that was recognised from rounded numbers.")
    if result.decoded:
        readings.append("The input held no decisions, so these are azumaya's own.")
    return [*readings, *result.notes, *text.names.readings]


def _text(book: Codebook) -> CodebookText:
    entries = (entry for matrix in book.basis for entry in matrix.entries())
    if any(x.as_number() is None for x in (book.scale, book.gain, *entries)):
        raise NothingToExportError(
            "the code, the scale or the gain has a number that is not algebraic.", _INSTEAD
        )
    try:
        return CodebookText(book)
    except LimitError as error:
        raise NothingToExportError(error.cause, _INSTEAD) from None


def _nothing(reasons: Sequence[str]) -> NothingToExportError:
    cause = " ".join(["no frame can be written for Lean.", *reasons])
    return NothingToExportError(cause, "--certificate-frames selects other frames.")


def of_certification(result: Certification) -> Export:
    if result.decoded and result.has_llrs:
        raise NothingToExportError(
            "the frames have LLRs, but no decisions, and LLRs are not exported.", _INSTEAD
        )
    book = result.codebook
    text = _text(book)
    finder = Witnesses(text)
    selection = Selection(result, finder.of)
    witnesses = selection.witnesses
    if not witnesses:
        raise _nothing(selection.reasons)
    brackets = finder.brackets(max(witness.bits for witness in witnesses)).brackets
    model = Theorem(
        "hypotheses_can_be_met",
        "The laws of `Reals` have a model" + (", in which the roots exist." if brackets else "."),
        text.existence,
        text.proof_of_existence,
    )
    return Export(
        title=f"Decisions for {subject_of(book.code)} with {book.constellation.name}, "
        f"at scale {book.scale} and gain {book.gain}.",
        definitions=[
            fixed("Frames"),
            "/-! # The code, the constellation and the frames -/",
            *text.definitions(brackets),
            *(_frame(witness.frame, book.code.antennas) for witness in witnesses),
        ],
        theorems=[*(_theorem(text, witness) for witness in witnesses), model],
        lemmas=[
            *map(fixed, _LEMMAS),
            *text.lemmas(brackets),
            "/-! ## These frames -/",
            "set_option Elab.async false -- one frame at a time, to bound the memory",
            *_rounded_points(witnesses),
            *(block for witness in witnesses for block in _lemmas(witness)),
        ],
        readings=_readings(result, text),
        omitted=selection.omitted,
    )
