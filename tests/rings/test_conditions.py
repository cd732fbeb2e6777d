import itertools

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from algebra import exact
from algebra.rings.functions.conditions import denominators, vanishing_conditions
from algebra.rings.functions.lowest_terms import lowest_terms
from proofs import verify_anticommuting

t, a = sympy.symbols("t a", real=True)
ROOT_2, HALF = sympy.sqrt(2), sympy.Rational(1, 2)
NUMBERS = [0, 1, -1, 2, 4, ROOT_2, -ROOT_2, sympy.sqrt(3), -HALF]
ANGLES = [k * sympy.pi / 4 for k in range(-4, 5)]
ROOT = sympy.sqrt(1 + t**2)


def vanishes(expression, point):
    return abs(complex(expression.xreplace(point).evalf(40, chop=True))) < 1e-20


@pytest.mark.parametrize(
    ("above", "below", "values"),
    [
        (2, 1 + sympy.sin(t), ANGLES),
        (sympy.cos(2 * t), 1 + sympy.sin(t), ANGLES),
        (sympy.sin(t), 1 + ROOT_2 * sympy.cos(t), ANGLES),
        (1 + sympy.sin(t), sympy.exp(sympy.I * t) - sympy.I, ANGLES),
        (t, t - ROOT_2, NUMBERS),
        ((t + ROOT_2) ** 2, (t - ROOT_2) ** 3, NUMBERS),
        (t - 1, t + sympy.I, NUMBERS),
        (a + t, a - ROOT_2 * t, NUMBERS),
        (a - 1, (a + sympy.I * t) * (t + ROOT_2), NUMBERS),
        (1, 1 + ROOT, NUMBERS),
        (t, 1 + ROOT, NUMBERS),
        (t - 1, 2 - ROOT, NUMBERS),
        (t - sympy.sqrt(3), 2 + ROOT, NUMBERS),
        (t, t - 1 + ROOT, NUMBERS),
        (t, ROOT - t + 1, NUMBERS),
        (t, 1 + ROOT_2 * ROOT, NUMBERS),
        (a - t, ROOT + sympy.sqrt(1 + a**2), NUMBERS),
        (sympy.sin(t), 1 + sympy.sqrt(2 - sympy.cos(t)), ANGLES),
    ],
    ids=str,
)
def test_conditions_and_denominators_agree_with_numerical_evaluation(above, below, values):
    above, value = sympy.S(above), exact(above) / exact(below)
    conditions = vanishing_conditions([value])
    equations = [sympy.S.One] if conditions is None else [each.to_sympy() for each in conditions]
    nonzero = [each.to_sympy() for each in denominators([value])]
    symbols = sorted((above / below).free_symbols, key=str)
    for numbers in itertools.product(map(sympy.S, values), repeat=len(symbols)):
        point = dict(zip(symbols, numbers, strict=True))
        is_excluded = any(vanishes(each, point) for each in nonzero)
        if not vanishes(below, point):
            assert not is_excluded, point
            assert all(vanishes(each, point) for each in equations) == vanishes(above, point), point
        elif not vanishes(above, point):
            assert is_excluded, point


FACTORS = ["t - sqrt(2)", "t + sqrt(2)", "a + I*t", "a - I*t", "a*t + sqrt(2)", "a*t - sqrt(2)", "t", "a - 1"]


@settings(max_examples=15)
@given(st.lists(st.sampled_from([-2, -1, 0, 0, 0, 1]), min_size=len(FACTORS), max_size=len(FACTORS)))
def test_lowest_terms_are_the_factors_that_went_in(exponents):
    def product(sign):
        powers = (f"({x})^{max(sign * k, 0)}" for x, k in zip(FACTORS, exponents, strict=True))
        return exact("*".join(powers))

    numerator, denominator = lowest_terms(product(1) / product(-1))
    assert (numerator / product(1)).as_number() == (denominator / product(-1)).as_number() is not None


def test_a_conflict_that_never_goes_away(cli, write):
    lines = ['symbols = ["s1", "s2"]', 'symbol_kind = "real"', 'parameters = ["t"]']
    path = write("code.toml", "\n".join([*lines, 'matrix = [["s1 + (I + 1/(1 + sin(t)))*s2"]]']))
    assert cli("analyze", path, "--json").json["conflict_conditions"] == [
        {"pair": [0, 1], "conditions": None}
    ]


def test_a_relation_may_hold_at_the_conjugate_of_a_pole():
    result = verify_anticommuting([[["(t + sqrt(2))/(t - sqrt(2))"]], [[1]]])
    assert (result.conditions, result.nonzero) == ([exact("t + sqrt(2)")], [exact("t - sqrt(2)")])
