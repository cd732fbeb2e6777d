"""The sizes past which input is refused before the work starts."""

from __future__ import annotations

from dataclasses import dataclass

from algebra.errors import LimitError


@dataclass(frozen=True)
class Limit:
    """A largest allowed amount, and the words that name it."""

    most: int
    wording: str

    def exceeded(self, subject: str) -> LimitError:
        error = LimitError(f"{subject} is past the limit of {self.wording.format(f'{self.most:,}')}.")
        error._limit = self
        return error

    def caused(self, error: Exception) -> bool:
        return isinstance(error, LimitError) and error._limit == self

    def enforce(self, amount: float, subject: str) -> None:
        if amount > self.most:
            raise self.exceeded(subject)


MATRIX_SIZE = Limit(256, "{} rows or columns")
REAL_SYMBOLS = Limit(512, "{} real symbols")
FIELD_DEGREE = Limit(128, "field degree {}")
FIXED_ANGLES = Limit(16, "{} unrelated angles that are kept as parameters")
NESTING = Limit(200, "{} levels of nesting")
DIGITS = Limit(10_000, "{} digits")
TERMS = Limit(20_000, "{} terms in the parameters")
PARAMETER_DEGREE = Limit(10_000, "degree {} in the parameters")
CODE_FILE_BYTES = Limit(20_000_000, "{} bytes for a code file")
PYTHON_CHARACTERS = Limit(1_000_000, "{} characters of Python")
OPERATIONS = Limit(300_000, "{} operations on the entries of a formula")
PASSES = Limit(4096, "{} passes of a loop that has to be unrolled")
UNREAD_EQUATIONS = Limit(5_000, "{} equations that are not read")
TOKENS = Limit(200_000, "{} names, numbers and signs in one pair of brackets")
RECOGNISED_NUMBERS = Limit(2_000, "{} different numbers to recognise")
POINTS = Limit(16_384, "{} points in a constellation")
COUNT_LENGTH = Limit(200, "{} characters")
POINT_FILE_LINES = Limit(100_000, "{} lines in a constellation file")
IMPLIED_ENTRIES = Limit(1 << 26, "{} entries in a sparse, diagonal or permutation matrix or a range")
RECEIVE = Limit(4096, "{} receive antennas")
CURVE_POINTS = Limit(1_000, "{} points on a curve")
COMPARED_CODES = Limit(100, "{} codes")
TUNED_CURVE_POINTS = Limit(100_000, "{} points on a curve")
TUNED_DETERMINANTS = Limit(10**200, "determinants between 10^-200 and 10^200")
TUNED_RANGE = Limit(10**9, "{} in size")
TUNED_DIFFERENCES = Limit(10**11, "{} differences in one connected part")
RING_DIMENSION = Limit(128, "dimension {} over Q")
ALGEBRA_DIMENSION = Limit(256, "dimension {}")
STATEMENT_LENGTH = Limit(10_000, "{} characters")
STATEMENT_DEPTH = Limit(60, "{} levels of nesting")
ASSUMPTIONS = Limit(500, "{} assumptions")
LETTERS = Limit(64, "{} names and inverses")
EXPANDED_TERMS = Limit(20_000, "{} terms once it is multiplied out")
WORD_LENGTH = Limit(500, "{} factors")
COEFFICIENT_BITS = Limit(1_000, "{} bits in a coefficient")
CLIFFORD_RANK = Limit(8, "{} generators")
NAMED_RING_DIGITS = Limit(100, "{} digits")
FACTORED_DIGITS = Limit(30, "{} digits")
CHARPOLY_TERMS = Limit(1_000_000, "{} possible terms")
DENSEST_SIZE = Limit(8, "{} antennas for the densest code")
BASIS_SEARCH_SYMBOLS = Limit(128, "{} real symbols in a search for a basis")
LEAN_MATRICES = Limit(128, "{} matrices in a Lean file")
LEAN_DEGREE = Limit(64, "degree {} for the numbers of a Lean file")
LEAN_STEPS = Limit(3_000_000, "{} steps of arithmetic for Lean")
LEAN_CASES = Limit(100_000, "{} cases times symbols in a lower bound for Lean")
ELL = Limit(4096, "ell = {}")
EXPANDED_ELL = Limit(7, "ell = {} for expanded matrices")
LEAN_WORDS = Limit(516, "{} matrices in a family for Lean")
LEAN_WORD_LENGTH = Limit(5_000, "{} letters in a Kronecker word for Lean")
LEAN_SCALARS = Limit(64, "{} different scalars before words for Lean")
LEAN_PRIME_DIGITS = Limit(500, "{} digits in a prime for Lean")
LEAN_WORD_STEPS = Limit(600_000, "{} steps of arithmetic on a statement for Lean")
LEAN_FRAMES = Limit(50, "{} frames in a Lean file")
LEAN_FRAME_STEPS = Limit(90_000, "{} steps for one frame in Lean")
LEAN_FILE_STEPS = Limit(300_000, "{} steps for all frames of a Lean file")
LEAN_FRAME_BITS = Limit(12_288, "{} bits of precision in Lean")
LEAN_POINTS = Limit(1_024, "{} points for Lean")
LEAN_SENT_POINTS = Limit(32, "{} points in a codeword for Lean")
LEAN_REAL_DEGREE = Limit(32, "real degree {} for Lean")
LEAN_CODEWORD_SIZE = Limit(4_000, "{} names, numbers and signs for Lean")

DIGITS_PER_BIT = 0.30102999566398
