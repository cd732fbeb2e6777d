"""The commands that build the sharp families."""

from typing import Annotated, NoReturn

from typer import Option

import algebra
import proofs
from algebra.deadline import DEFAULT_TIME_LIMIT
from algebra.errors import InputError
from proofs.cli import options as o
from proofs.cli.answers import Answer, Delivery
from proofs.cli.output import note
from proofs.cli.watchdog import bounded

Expand = Annotated[bool, Option("--expand", help="In LaTeX, write matrices instead of Kronecker words.")]


def _finish(family: "algebra.Family", delivery: Delivery, expand: bool) -> NoReturn:
    from algebra.formats.exports import family_latex
    from proofs.reports.families import family_json

    answer = Answer(lambda: family_json(family), lambda: proofs.report(family))
    if delivery.output:
        delivery.keep(answer)
        algebra.save(family, delivery.output, expand=expand)
        note(f"wrote {delivery.output}")
    # Expanding may be slow or refused, so it was no part of the answer that is kept above.
    if expand:
        answer = answer._replace(keys=lambda: family_json(family) | {"matrices": family.expand()})
    answer = answer._replace(latex=lambda: family_latex(family, expand).removesuffix("\n"))
    delivery.finish(answer, certified=family)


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
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """2L + 3 invertible anticommuting matrices over the quaternion algebra (a, b).

    Example: azumaya construct anticommuting --ell 2 --a a --b b
    """
    from algebra import QuaternionAlgebra, anticommuting_family

    delivery = Delivery("construct", form, output=output, certificate=certificate)
    delivery.check_files()
    with bounded(time_limit):
        quaternions = QuaternionAlgebra(a, b, field, root=root, parameters=parameters)
        _finish(anticommuting_family(ell, quaternions), delivery, expand)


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
    time_limit: o.TimeLimit = DEFAULT_TIME_LIMIT,
    form: o.Form,
) -> None:
    """A largest family of invertible, mutually orthogonal matrices.

    Example: azumaya construct orthogonal --ell 1
    """
    if (ell is None) == (size is None):
        raise InputError("give one of --ell and --size.")
    from algebra import orthogonal_family

    delivery = Delivery("construct", form, output=output, certificate=certificate)
    delivery.check_files()
    with bounded(time_limit):
        _finish(orthogonal_family(ell, in_algebra=in_algebra, size=size), delivery, expand)
