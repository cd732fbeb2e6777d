"""The commands that build the sharp families and the densest codes."""

from typing import Annotated, NamedTuple, NoReturn

from typer import Option

import algebra
import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import InputError
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import DONE, UNDECIDED
from proofs.cli.watchdog import bounded

Expand = Annotated[bool, Option("--expand", help="In LaTeX, write matrices instead of Kronecker words.")]


def _finish(
    family: "algebra.Family",
    answer: Answer,
    delivery: Delivery,
    expand: bool,
    status: int = DONE,
    result: "proofs.LargestFamily | None" = None,
) -> NoReturn:
    from algebra.formats.exports import family_latex

    if delivery.output:
        delivery.write_output(family, expand)
    # Expanding may be slow or refused, so it was no part of the answer that the caller has kept.
    keys = answer.keys
    if expand:
        answer = answer._replace(keys=lambda: {**keys(), "matrices": family.expand()})
    if result is None or expand:
        answer = answer._replace(latex=lambda: family_latex(family, expand).removesuffix("\n"))
    delivery.finish(answer, status, certified=family if result is None else result)


def _finish_family(family: "algebra.Family", delivery: Delivery, expand: bool) -> NoReturn:
    from proofs.reports.families import family_json

    answer = Answer(lambda: family_json(family), lambda: proofs.report(family))
    if delivery.output:
        delivery.keep(answer)
    _finish(family, answer, delivery, expand)


def anticommuting(
    *,
    ell: Annotated[int, Option(metavar="L", help="The matrices have size 2^L.")],
    a: Annotated[str, Option("--a", metavar="EXPR", help="e^2, a number or a symbol.")] = "-1",
    b: Annotated[str, Option("--b", metavar="EXPR", help="f^2, a number or a symbol.")] = "-1",
    field: o.Field = None,
    root: o.Root = None,
    parameters: o.Parameters = None,
    output: o.Output = None,
    expand: Expand = False,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """2L + 3 invertible anticommuting matrices over the quaternion algebra (a, b).

    Example: azumaya construct anticommuting --ell 2 --a a --b b
    """
    from algebra import QuaternionAlgebra, anticommuting_family

    delivery = Delivery("construct", form, output=output, certificate=certificate, lean=lean)
    delivery.check_files()
    with bounded(time_limit):
        quaternions = QuaternionAlgebra(a, b, field, root=root, parameters=parameters)
        _finish_family(anticommuting_family(ell, quaternions), delivery, expand)


def orthogonal(
    *,
    ell: Annotated[int | None, Option(metavar="L", help="2L + 4 matrices of size 2^(L+1).")] = None,
    in_algebra: Annotated[
        bool, Option("--in-algebra", help="Inside the matrices over (-1, -1) over Q(sqrt(-7)).")
    ] = False,
    size: Annotated[int | None, Option(metavar="N", help="As many as there can be in size N.")] = None,
    output: o.Output = None,
    expand: Expand = False,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """A largest family of invertible, mutually orthogonal matrices.

    Example: azumaya construct orthogonal --ell 1
    """
    if (ell is None) == (size is None):
        raise InputError("give one of --ell and --size.")
    from algebra import orthogonal_family

    delivery = Delivery("construct", form, output=output, certificate=certificate, lean=lean)
    delivery.check_files()
    with bounded(time_limit):
        _finish_family(orthogonal_family(ell, in_algebra=in_algebra, size=size), delivery, expand)


class AlgebraOptions(NamedTuple):
    """A quaternion algebra, a cyclic one, or that of a code. `CodeOptions` has --field and --parameters."""

    a: Annotated[str | None, Option("--a", metavar="EXPR", help="e^2, in a quaternion algebra.")] = None
    b: Annotated[str | None, Option("--b", metavar="EXPR", help="f^2.")] = None
    extension: Annotated[
        str | None, Option(metavar="POLY", help="The polynomial in x that defines a cyclic algebra's L.")
    ] = None
    sigma: Annotated[str | None, Option(metavar="POLY", help="The image of x.")] = None
    gamma: Annotated[str | None, Option(metavar="EXPR", help="u^n, in the centre.")] = None
    code: Annotated[str | None, Option("--code", metavar="CODE", help="The algebra of this code.")] = None
    root: o.Root = None

    def require_one(self, reading: o.CodeOptions) -> None:
        ways = [(self.a, self.b), (self.extension, self.sigma, self.gamma), (self.code,)]
        used = [way for way in ways if any(option is not None for option in way)]
        if len(used) != 1 or None in used[0]:
            raise InputError(
                "give exactly one algebra.",
                "Use --a and --b; or --extension, --sigma and --gamma; or --code.",
            )
        if self.code is None and reading._replace(field=None, parameters=None) != o.CodeOptions():
            raise InputError("the options for reading a code go with --code.")
        if self.code is not None and self.root is not None:
            raise InputError("--root goes without --code.")

    def load(self, reading: o.CodeOptions) -> "algebra.PresentedAlgebra | algebra.Code":
        if self.code is not None:
            return reading.load(self.code)
        if self.a is not None and self.b is not None:
            return algebra.QuaternionAlgebra(
                self.a, self.b, reading.field, root=self.root, parameters=reading.parameters
            )
        assert self.extension is not None and self.sigma is not None and self.gamma is not None
        return algebra.CyclicAlgebra(
            reading.field,
            self.extension,
            self.sigma,
            self.gamma,
            root=self.root,
            parameters=reading.parameters,
        )


def largest(
    *,
    source: AlgebraOptions,
    size: Annotated[int, Option(metavar="M", help="Take the M x M matrices over the algebra.")] = 1,
    output: o.Output = None,
    expand: Expand = False,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    reading: o.CodeOptions,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """A largest family of anticommuting units in an algebra, and why there is no larger one.

    Give --a and --b; or --extension, --sigma and --gamma; or --code. In the first two, --field is the centre.

    Example: azumaya construct largest --code perfect4 --size 2
    """
    source.require_one(reading)
    delivery = Delivery("construct", form, output=output, certificate=certificate, lean=lean)
    delivery.check_files(source.code)
    with bounded(time_limit):
        given = source.load(reading)
        result = proofs.largest_family(given, size, time_limit=delivery.search_time())
        status = UNDECIDED if result.undecided else DONE
        answer = Answer.of(result, result.notes)
        family = result.family
        if output or expand:
            delivery.keep(answer)
            family = result.model(time_limit=None)
        _finish(family, answer, delivery, expand, status, result)


def densest(
    *,
    size: Annotated[int, Option(metavar="N", help="The number of antennas, and of slots.")],
    field: Annotated[str, Option(metavar="F", help="Q(i) for QAM, or Q(sqrt(-3)) for HEX.")] = "Q(i)",
    output: o.Output = None,
    certificate: o.Certificate = None,
    lean: o.Lean = None,
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """The code of a maximal order in a division algebra of least discriminant. It is not cubic.

    Example: azumaya construct densest --size 2 --output dense.toml
    """
    delivery = Delivery("construct", form, output=output, certificate=certificate, lean=lean)
    delivery.check_files()
    with bounded(time_limit):
        result = proofs.densest_code(size, field, output.stem if output else None, time_limit=None)
        answer = Answer.of(result)
        if output:
            delivery.keep(answer)
            delivery.write_output(result.code)
        delivery.finish(answer, certified=result)
