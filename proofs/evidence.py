"""What an answer rests on, as typed values. Code reads these, and sentences are worded from them last."""

from __future__ import annotations

from enum import Enum, StrEnum

from proofs.results import Record, record


class Keyword(StrEnum):
    """One of a fixed set of words in a result. It equals its text, and prints as that text does."""

    def __repr__(self) -> str:
        return repr(self.value)


class Tool(Keyword):
    """A kind of computation whose errors would make an answer wrong. One that only searched is not listed."""

    EXACT_ARITHMETIC = "exact arithmetic"
    ARB = "Arb"
    PARI = "PARI"
    FLOATS = "floats"
    RANDOMNESS = "randomness"


class Scope(Keyword):
    """The cases that were examined, from the most conclusive to the least.

    `EVERY_SIZE` is all the cases of a general statement. `INPUT` is the very objects that the answer speaks
    of, and `GENERIC` is those for generic values of their parameters. `INSTANCES` is only some chosen cases,
    and `SAMPLE` only some random ones.
    """

    EVERY_SIZE = "every size"
    INPUT = "the input"
    GENERIC = "generic values"
    INSTANCES = "instances"
    SAMPLE = "a sample"


class Theorem(Keyword):
    """A published theorem that an answer uses without proving it. The paper's have their statements' ids."""

    THEOREM_1 = "theorem-1"
    THEOREM_3 = "theorem-3"
    THEOREM_4 = "theorem-4"
    THEOREM_5 = "theorem-5"
    THEOREM_6 = "theorem-6"
    THEOREM_7 = "theorem-7"
    THEOREM_8 = "theorem-8"
    LEMMA_4 = "lemma-4"
    LEMMA_13 = "lemma-13"
    COROLLARY_10 = "corollary-10"
    COROLLARY_11 = "corollary-11"
    COROLLARY_12 = "corollary-12"
    COROLLARY_14 = "corollary-14"
    COROLLARY_16 = "corollary-16"
    COROLLARY_17 = "corollary-17"
    CLASSICAL_BOUND = "classical"
    AZUMAYA_CRITERION = "(a, b) is Azumaya when ab is a unit"
    BRAUER_HASSE_NOETHER = "Albert-Brauer-Hasse-Noether"
    BUCHBERGER = "Buchberger"
    EQUAL_RANK = "maps of Azumaya algebras of equal rank"
    FINITE_DIVISION_RINGS = "finite division rings are fields"
    HILBERT_SYMBOLS = "formulas for Hilbert symbols"
    INTEGRAL_NORMS = "reduced norms in an order are integers"
    LEAST_DISCRIMINANT = "Vehkalahti-Hollanti-Lahtonen-Ranto"
    LINDEMANN = "Lindemann"
    LOCAL_INDEX = "local indices divide the index"
    LOCAL_NORMS = "local norm groups"
    MIXED_PRODUCT = "mixed-product rule"
    SCHWARTZ_ZIPPEL = "Schwartz-Zippel"
    WEDDERBURN = "Wedderburn"
    ONE_SIDED_INVERSES = "PQ = I gives QP = I for square matrices"
    ZERO_NORM = "P'P = 0 gives P = 0 for complex matrices"
    ZERO_TRACE = "tr(PQ) = tr(QP), and tr(P'P) = 0 gives P = 0"


class Method(Enum):
    """One way in which part of an answer was reached: its `wording`, and the `tools` that it relies on."""

    EXACT_ARITHMETIC = "exact arithmetic", Tool.EXACT_ARITHMETIC
    MULTIPLICATION = "exact multiplication", Tool.EXACT_ARITHMETIC
    ROUNDED_DECIMALS = "rounded decimals, so this is not a proof", Tool.FLOATS

    # Relations
    KRONECKER_FACTORS = "exact products of the Kronecker factors", Tool.EXACT_ARITHMETIC
    MIXED_PRODUCT_RULE = "the mixed-product rule", Tool.EXACT_ARITHMETIC
    QUATERNION_ADJOINT = (
        "the adjoint negates e, f and ef, conjugates scalars and transposes",
        Tool.EXACT_ARITHMETIC,
    )

    # Identities
    COFACTORS = "exact expansion of each step, in letters that do not commute", Tool.EXACT_ARITHMETIC

    # Algebras
    REAL_SIGNS = "exact signs at the real places", Tool.ARB
    SOME_LOCAL_SYMBOLS = "PARI's local symbols", Tool.PARI
    ALL_LOCAL_SYMBOLS = "PARI's local symbols checked by the product formula", Tool.PARI
    SYMBOLS_OF_FIBRES = (
        "for the fibres, exact signs at the real places, "
        "and PARI's local symbols checked by the product formula where they were all found",
        Tool.ARB,
        Tool.PARI,
    )
    LOCAL_INVARIANTS = "PARI at the primes, checked by the reciprocity law", Tool.PARI
    LOCAL_INDICES = "PARI for the local indices", Tool.PARI

    # Decodability
    GRAPH_SEARCH = "a search of the conflict graph", Tool.EXACT_ARITHMETIC
    RANDOM_CHANNELS = "random channels modulo primes", Tool.EXACT_ARITHMETIC, Tool.RANDOMNESS

    # Diversity
    ENCLOSED_DETERMINANTS = "determinants in floats with a proved error bound", Tool.FLOATS, Tool.ARB
    BOUNDED_INTERVALS = "ball arithmetic on intervals that cover the range", Tool.ARB

    # Decoding
    BINARY_FRAMES = "H and Y as the binary fractions that they are", Tool.EXACT_ARITHMETIC
    ENTRIES_AS_GIVEN = "the code's floats or decimals exactly as given", Tool.EXACT_ARITHMETIC
    BOUNDED_FLOAT_SEARCH = "a float search with a proved error bound", Tool.FLOATS
    BOUNDED_SUMS = "sums with a bound on what they leave out, given an accurate exp and log", Tool.FLOATS
    BOUNDED_FLOATS = "floats with proved error bounds", Tool.FLOATS
    RANDOM_FRAMES = "a sample of random frames", Tool.RANDOMNESS
    PROVED_DECISIONS = "a proved ML decision in each", Tool.FLOATS, Tool.EXACT_ARITHMETIC
    EXACT_CLOSE_CALLS = "exact arithmetic for close calls", Tool.EXACT_ARITHMETIC

    # The paper
    ARGUMENT_ON_PAPER = ("an argument on paper",)

    # Certificates
    BALL_ARITHMETIC = "ball arithmetic", Tool.ARB
    TRUSTED_SEARCH = "a search that was not repeated", Tool.EXACT_ARITHMETIC
    TRUSTED_PARI = "answers that may come from PARI and were not checked", Tool.PARI

    def __init__(self, wording: str, *tools: Tool) -> None:
        self.wording = wording
        self.tools = frozenset(tools)

    def __repr__(self) -> str:
        return f"Method.{self.name}"


# A method that can mislead belongs here, or `is_proof` will vouch for it.
_INCONCLUSIVE = frozenset(
    {
        Method.ROUNDED_DECIMALS,
        Method.RANDOM_CHANNELS,
        Method.RANDOM_FRAMES,
        Method.ARGUMENT_ON_PAPER,
        Method.TRUSTED_SEARCH,
        Method.TRUSTED_PARI,
    }
)
_PARTIAL_SCOPES = frozenset({Scope.INSTANCES, Scope.SAMPLE})
# These are clauses of their own, so they follow the list of the others.
_CLAUSES = frozenset({Method.QUATERNION_ADJOINT, Method.SYMBOLS_OF_FIBRES})


@record
class Evidence(Record):
    """What an answer rests on: the `methods` that reached it, the `theorems` that it cites, and its `scope`.

    `Evidence()` is that of an answer that establishes nothing. `str` gives the sentence in the reports.

    >>> evidence = Evidence.of(Method.EXACT_ARITHMETIC, Method.LOCAL_INDICES)
    >>> Tool.PARI in evidence.tools, evidence.is_proof
    (True, True)
    >>> print(evidence)
    exact arithmetic, and PARI for the local indices
    """

    methods: tuple[Method, ...] = ()
    theorems: tuple[Theorem, ...] = ()
    scope: Scope = Scope.INPUT

    @classmethod
    def of(cls, *methods: Method, theorems: tuple[Theorem, ...] = (), scope: Scope = Scope.INPUT) -> Evidence:
        """The evidence of these methods, which its sentence names in this order."""
        return cls(methods, theorems, scope)

    def joined(self, *others: Evidence) -> Evidence:
        """The evidence of an answer that needs all of these. Its scope is the least conclusive of theirs."""
        parts = (self, *others)
        methods = dict.fromkeys(method for part in parts for method in part.methods)
        theorems = dict.fromkeys(theorem for part in parts for theorem in part.theorems)
        scope = max((part.scope for part in parts), key=list(Scope).index)
        return Evidence(tuple(methods), tuple(theorems), scope)

    @property
    def tools(self) -> frozenset[Tool]:
        """The kinds of computation that the answer relies on."""
        return frozenset(tool for method in self.methods for tool in method.tools)

    @property
    def is_proof(self) -> bool:
        """Whether what the result asserts is proved. What it leaves undecided, it does not assert."""
        if not self.methods or self.scope in _PARTIAL_SCOPES:
            return False
        return _INCONCLUSIVE.isdisjoint(self.methods)

    def __str__(self) -> str:
        if not self.methods:
            return "nothing"
        phrases = [method.wording for method in self.methods if method not in _CLAUSES]
        clauses = [method.wording for method in self.methods if method in _CLAUSES]
        if len(phrases) > 1:
            phrases[-1] = f"and {phrases[-1]}"
        return "; ".join([", ".join(phrases), *clauses])
