"""From a user's statement and assumptions to equations between formulas, with the choices that were made."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import TYPE_CHECKING, TypeAlias

from algebra.errors import InputError, at, first_few, quoted
from algebra.expressions import tree
from algebra.expressions.exact_inputs import decimal_note, exact_node
from algebra.expressions.inputs import Expression, SympyExpression, is_sympy
from algebra.expressions.limits import ASSUMPTIONS, LETTERS, STATEMENT_DEPTH, WORD_LENGTH
from algebra.expressions.parser import name_list
from algebra.expressions.printing import excerpt
from algebra.rings.numbers.algebraic_numbers import AlgebraicNumber
from algebra.rings.numbers.number_fields import RATIONALS
from algebra.rings.reading.evaluation import Evaluator
from algebra.words.formulas import (
    Adjoint,
    Equation,
    Formula,
    Inverse,
    Multiple,
    Named,
    Product,
    Sum,
    names_in,
    whole_power,
)
from algebra.words.names import refuse_twins, refuse_unclear_name, refuse_unusable_name
from algebra.words.parser import IDENTITY, parse_sides

if TYPE_CHECKING:
    import sympy

    from algebra.words.sympy_input import SympyReader

# Text with an equals sign, SymPy's Eq, a SymPy expression that is zero, or the two sides.
EquationLike: TypeAlias = "str | SympyExpression | tuple[Expression, Expression]"


@dataclass(frozen=True)
class Statement:
    """The `goal` is claimed for all matrices that meet the `assumptions`.

    The names in `numbers` stand for multiples of the identity, and each says whether it is real.
    `restricted` has SymPy's symbols for those that were declared to be more, such as positive.
    `constants` has the value of each part without names, by an excerpt of how it was written.
    """

    goal: Equation
    assumptions: tuple[Equation, ...]
    numbers: dict[str, bool]
    notes: list[str]
    restricted: dict[str, sympy.Expr]
    constants: dict[str, AlgebraicNumber] = field(default_factory=dict)

    def allows(self, name: str, value: AlgebraicNumber) -> bool:
        """Whether that number may have this value."""
        if name not in self.restricted:
            return not self.numbers[name] or value.is_real()
        declared, number = self.restricted[name].assumptions0, value.to_sympy()
        return all(getattr(number, f"is_{fact}") == truth for fact, truth in declared.items())

    @property
    def sides(self) -> list[Formula]:
        return [side for equation in (*self.assumptions, self.goal) for side in equation]

    @property
    def names(self) -> list[str]:
        return names_in(*self.sides)


def _is_negation(factors: Sequence[Formula]) -> bool:
    """Whether they start as those of -2*A do."""
    return len(factors) > 1 and factors[0] == Multiple(-RATIONALS.one) and isinstance(factors[1], Multiple)


class _Reader:
    def __init__(self, numbers: dict[str, bool]) -> None:
        self.numbers = numbers
        self.notes: list[str] = []
        self.restricted: dict[str, sympy.Expr] = {}
        self.constants: dict[str, AlgebraicNumber] = {}
        self.sympy: SympyReader | None = None
        self._evaluator = Evaluator(parameters=())

    def _side(self, side: Expression) -> tree.Node:
        if isinstance(side, str):
            node, *others = parse_sides(side)
            if others:
                raise InputError(f"{quoted(side)} is one side of an equation, and has an equals sign.")
            return node
        if not is_sympy(side, "Expr"):
            return exact_node(side)
        from algebra.words.sympy_input import SympyReader

        self.sympy = self.sympy or SympyReader()
        return self.sympy.tree_of(side)

    def sides(self, given: EquationLike) -> tuple[tree.Node, ...]:
        if isinstance(given, str):
            sides = parse_sides(given)
            if len(sides) < 2:
                raise InputError(f"{quoted(given)} is not an equation.", 'Write it as in "A*B = B*A".')
            return sides
        if isinstance(given, tuple) and len(given) == 2:
            return self._side(given[0]), self._side(given[1])
        if is_sympy(given, "Equality"):
            return tuple(map(self._side, given.args))
        if is_sympy(given, "Expr"):
            self.notes.append("An expression without an equals sign is read as equal to 0.")
            return self._side(given), tree.number(0)
        raise InputError(
            f"{quoted(given)} is not an equation.",
            "Give text, or SymPy's Eq(left, right, evaluate=False) in symbols with commutative=False.",
        )

    def _number(self, node: tree.Node) -> AlgebraicNumber:
        def plain(part: tree.Node, below: list[tree.Node]) -> tree.Node:
            if isinstance(part, tree.Call) and part.function == "divide":
                return tree.Power(below[0], tree.number(-1))
            return tree.rebuilt(part, below)

        self.notes += (f"In the statement, {x}" for x in map(decimal_note, tree.walk([node])) if x)
        written = tree.fold(node, plain)
        value = self._evaluator(written).as_number()
        if value is None:
            raise InputError(
                "the numbers in a statement have to be algebraic.", "Declare a parameter instead."
            )
        self.constants[excerpt(written)] = value
        return value

    def _power(self, node: tree.Power, depth: int) -> Formula:
        exponent = None if tree.names([node.exponent]) else self._number(node.exponent).as_rational()
        if exponent is None or exponent.q != 1:
            raise InputError(
                "the exponent of a matrix has to be a whole number.",
                "For a root, name it and assume its equation, such as R^2 = A.",
            )
        WORD_LENGTH.enforce(abs(int(exponent)), "an exponent")
        return whole_power(self.formula(node.base, depth), int(exponent))

    def _product(self, node: tree.Product, depth: int) -> Formula:
        factors = [self.formula(factor, depth) for factor in node.factors]
        if _is_negation(factors) and isinstance(factors[1], Multiple):
            factors[:2] = [Multiple(-factors[1].value)]
        return Product(tuple(factors)) if len(factors) > 1 else factors[0]

    def _divisor(self, node: tree.Node, depth: int) -> Formula:
        if any(name.name not in self.numbers for name in tree.names([node])):
            raise InputError(
                "a quotient by a matrix may have the inverse on either side.",
                "Write A*B^-1 or B^-1*A. If the divisor is a number, declare it with --parameters.",
            )
        return Inverse(self.formula(node, depth))

    def formula(self, node: tree.Node, depth: int = 0) -> Formula:
        STATEMENT_DEPTH.enforce(depth, "the equation")
        if not tree.names([node]):
            return Multiple(self._number(node))
        match node:
            case tree.Name(name):
                return Multiple(RATIONALS.one) if name == IDENTITY else Named(name)
            case tree.Sum(terms):
                return Sum(tuple(self.formula(term, depth + 1) for term in terms))
            case tree.Product():
                return self._product(node, depth + 1)
            case tree.Power():
                return self._power(node, depth + 1)
            case tree.Call("divide", divisor):
                return self._divisor(divisor, depth + 1)
        assert isinstance(node, tree.Call)
        return Adjoint(self.formula(node.argument, depth + 1))

    def _declare_number(self, name: str, symbol: sympy.Expr) -> None:
        if symbol.is_real and not self.numbers.get(name, True):
            raise InputError(f"{quoted(name)} is declared both real and complex.")
        if name not in self.numbers:
            self.numbers[name] = bool(symbol.is_real)
            self.notes.append(f"SymPy's {name} commutes, so it is read as a number, not as a matrix.")
        plain = (type(symbol)(name, **{fact: True}) for fact in ("commutative", "complex", "real"))
        if all(symbol.assumptions0 != each.assumptions0 for each in plain):
            self.restricted[name] = symbol

    def declarations(self) -> list[Equation]:
        """Take in what SymPy's symbols were declared to be. The result is what that assumes of matrices."""
        if self.sympy is None:
            return []
        if any(size.is_number for size in self.sympy.sizes):
            self.notes.append("The statement is read for matrices of every size, not only the symbols' own.")
        equations = []
        for name, symbol in self.sympy.symbols.items():
            if symbol.is_commutative:
                self._declare_number(name, symbol)
                if symbol.is_zero is False:
                    cancelled = Product((Inverse(Named(name)), Named(name)))
                    equations.append(Equation(cancelled, Multiple(RATIONALS.one)))
            if symbol.is_hermitian and not symbol.is_commutative:
                equations.append(Equation(Adjoint(Named(name)), Named(name)))
            elif symbol.is_antihermitian:
                negated = Product((Multiple(-RATIONALS.one), Named(name)))
                equations.append(Equation(Adjoint(Named(name)), negated))
        return equations

    def check_names(self, names: Sequence[tree.Name]) -> None:
        used = {each.name for each in names} - {IDENTITY}
        LETTERS.enforce(len(used), "the statement")
        if unused := sorted(self.numbers.keys() - used):
            raise InputError(f"{quoted(unused[0])} is declared to be a number, and does not occur.")
        if self.sympy and used and used <= self.numbers.keys():
            raise InputError(
                "all the symbols commute, so none of them is a matrix.",
                "Make them with commutative=False. For numbers alone, use verify_identity.",
            )
        written = sorted({each.name for each in names if each.origin is None} & used - self.numbers.keys())
        for name in written:
            refuse_unusable_name(name)
            refuse_unclear_name(name, used)
        refuse_twins(used)
        if small := [name for name in written if name[0].islower()]:
            self.notes.append(
                f"Read as matrices: {first_few(small, ' and {} more')}. "
                "Declare real numbers with --parameters, and complex ones with --scalars."
            )


def _declared_numbers(parameters: Sequence[str] | None, scalars: Sequence[str] | None) -> dict[str, bool]:
    real, any_complex = name_list(parameters or ()), name_list(scalars or ())
    for name in (*real, *any_complex):
        refuse_unusable_name(name)
        if name in real and name in any_complex:
            raise InputError(f"{quoted(name)} is declared both real and complex.")
    return dict.fromkeys(real, True) | dict.fromkeys(any_complex, False)


def _listed(assuming: Iterable[EquationLike] | EquationLike | None) -> list[EquationLike]:
    if assuming is None:
        return []
    if isinstance(assuming, str) or not isinstance(assuming, Iterable):
        return [assuming]
    if isinstance(assuming, tuple) and len(assuming) == 2 and any(is_sympy(x, "Expr") for x in assuming):
        raise InputError(
            "assuming: a pair may be the sides of one equation, or two assumptions.",
            "Give a list: [(left, right)] or [first, second].",
        )
    listed: list[EquationLike] = []
    for each in assuming:
        listed.append(each)  # type: ignore[arg-type]
        ASSUMPTIONS.enforce(len(listed), "the statement")
    return listed


def read_statement(
    goal: EquationLike,
    assuming: Iterable[EquationLike] | EquationLike | None = (),
    parameters: Sequence[str] | None = None,
    scalars: Sequence[str] | None = None,
) -> Statement:
    """An assumption may be a chain, such as A*X = X*A = I."""
    reader = _Reader(_declared_numbers(parameters, scalars))
    given = {f"assumption {number}": each for number, each in enumerate(_listed(assuming), 1)}
    chains = {}
    for place, each in {"statement": goal, **given}.items():
        with at(place):
            chains[place] = reader.sides(each)
    if len(chains["statement"]) > 2:
        raise InputError("the statement has more than one equals sign.", "Prove one equation at a time.")
    declared = reader.declarations()
    reader.check_names(tree.names(side for chain in chains.values() for side in chain))
    equations = []
    for place, chain in chains.items():
        with at(place):
            equations += [Equation(*pair) for pair in pairwise(map(reader.formula, chain))]
        ASSUMPTIONS.enforce(len(equations) - 1, "the statement")
    notes = list(dict.fromkeys(reader.notes))
    assumptions = (*equations[1:], *declared)
    return Statement(equations[0], assumptions, reader.numbers, notes, reader.restricted, reader.constants)
