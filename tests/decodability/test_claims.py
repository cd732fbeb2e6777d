"""Counts as papers write them, and the words of the report round them."""

from fractions import Fraction

import pytest

from algebra import InputError, load_code
from proofs import analyze
from proofs.decodability.count_parser import parse_count


@pytest.mark.parametrize(
    ("text", "exponent"),
    [
        ("M^2 (4M)", 6),
        (r"M^2(4\sqrt{M})", 5),
        ("(4M)^2", 4),
        ("(M sqrt(M))^3", 9),
        ("sqrt(M^3 M)", 4),
        (r"\sqrt{M}^5", 5),
        (r"$\mathcal{O}\left(M^{\frac{5}{2}}\right)$", 5),
        (r"M^\frac52", 5),
        (r"\frac{M^3}{2}", 6),
        ("M^(7/3)", Fraction(14, 3)),
        ("M^{4+1/2}", 9),
        ("(M^5)/2", 10),
        ("M^3/M", 4),
        ("2M³ √M", 7),
        ("M**2 * M", 6),
        (r"M^2 \cdot 4", 4),
        ("M^2 + 4M^3", 6),
        ("M^2 (M - 1)", 6),
        (r"|\mathcal{S}|^{5}", 5),
        ("m^2.5", 5),
        ("{M}^2", 4),
        ("O(1)", 0),
    ],
)
def test_counts_are_parsed(text, exponent):
    assert parse_count(text).exponent == exponent


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("M^5/2", "two readings"),
        ("M^3/2M", "two readings"),
        (r"M^{2\frac12}", "mixed number"),
        ("M^{2·5}", "decimal point"),
        ("M^2 5", 'unexpected "5"'),
        ("M^4 .5", 'unexpected ".5"'),
        ("M^4,5", 'unexpected ","'),
        ("M^2^3", r'unexpected "\^"'),
        ("M^2)", 'unexpected "[)]"'),
        ("(M^2", "ends too early"),
        ("", "ends too early"),
        ("M log M", 'unexpected "l"'),
        ("M^M", "not a rational number"),
        ("M^3 - M^3", "may cancel"),
        ("0M^9", "not positive"),
        ("M^(1/0)", "not positive"),
        ("1/M", "shrinks"),
        ("256", "how it grows"),
        (r"{M\sqrt M}^2", "braces"),
        ("M{M+1}", "braces"),
        ("((M^999999)^999999)", "above a million"),
        ("M" * 201, "limit of 200"),
    ],
)
def test_what_is_no_count_or_has_two_readings_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_count(text)


def test_the_count_that_was_read_is_echoed(cli):
    run = cli("analyze", "perfect3", "--claim", "M^2 (4M)")
    assert run.code == 3 and "M^3 = |S|^6, up to a constant factor" in run.out
    claim = cli("analyze", "perfect3", "--claim", "M^2 (4M)", "--json").json["claim"]
    assert (claim["claimed_count"], claim["claimed_exponent"]) == ("M^3", 6)
    latex = cli("analyze", "golden", "--claim", "M^2.5", "--latex").out
    assert "$M^{2.5}$" in latex and "textasciicircum" not in latex


def test_m_has_two_readings_for_a_real_constellation():
    with pytest.raises(InputError, match="real constellation"):
        analyze("golden", constellation="4pam", claim="M^2")
    assert analyze("golden", constellation="4pam", claim="|S|^4").claim.verdict == "holds"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["golden"], "square M-QAM"),
        (["golden", "--constellation", "16qam"], "16qam, |S| = sqrt(M)"),
        (["golden", "--constellation", "4pam"], "4pam, with |S| = 4 values"),
        (["golden", "--kind", "real"], "PAM for each real symbol"),
        (["perfect3"], "Eisenstein symbols"),
    ],
)
def test_the_heading_names_the_alphabet(cli, arguments, words):
    report = " ".join(cli("analyze", *arguments).out.split())
    assert words in report and ("square M-QAM" in report) == (words == "square M-QAM")


def test_a_proof_through_columns_says_that_it_rests_on_pari(cli, write):
    wide = load_code([[*row, row[0]] for row in load_code("golden").to_sympy().tolist()])
    found = analyze(wide, diversity=True).diversity
    assert found.full and "columns" in found.reason and "PARI" in found.rests_on
    assert analyze("ostbc-rate34", diversity=True).diversity.full
    assert analyze("tarokh-g4", diversity=True).diversity.rests_on == "exact arithmetic"


def test_diversity_is_not_advised_when_it_was_given(cli):
    assert "--diversity" in cli("analyze", "abba").out
    assert "--diversity" not in cli("analyze", "abba", "--diversity").out


def test_a_loosely_spelled_symbol_may_not_have_two_readings():
    code = load_code([["s_1_2", "s12"], ["s3", "s4"]])
    assert analyze(code, groups="s_1_2|Re(s_4)").claim.groups == [[6, 7], [2]]
    with pytest.raises(InputError, match="may be"):
        analyze(code, groups="s_{12}|s4")
