"""What a result shows in a notebook, and the same report from Python."""

import copy
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from IPython.core.formatters import DisplayFormatter
from markdown_it import MarkdownIt

import proofs
from algebra import InputError, Matrix, load_code
from proofs import Bound, Claim, Result, analyze, report, verify_orthogonal
from proofs.reports.document.builder import Document
from proofs.reports.document.parts import Prose, formula, ring_name
from proofs.results import record
from tests.interface.samples import later_samples, samples

EXPORTS = [getattr(proofs, name) for name in proofs.__all__]
RESULT_TYPES = [x for x in EXPORTS if isinstance(x, type) and issubclass(x, Result) and x is not Result]
FORMULA = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$")
PIECES = [*"\\`*_{}[]()<>&|~#@$!+-=.:/ \n\t1a", "<script>", "&amp;", "http://a.b", "www.a.b", "\\(", "é"]
TEXTS = st.lists(st.sampled_from(PIECES), min_size=1, max_size=8).map("".join)


class Page(HTMLParser):
    """What a browser gets: the tags, and the runs of text between them."""

    def __init__(self, markdown):
        super().__init__()
        self.tags = []
        self.texts = []
        self.feed(MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(markdown))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def sample_of(kind):
    values = (value for source in (samples, later_samples) for value in source().values())
    return next(value for value in values if type(value) is kind)


def everywhere(part):
    """A document with the part in each kind of place."""
    document = Document()
    document.line(part)
    document.heading("a", part, "a")
    document.item("a", part)
    document.table([["a", "a"], [part, "a"]])
    return document


@pytest.mark.parametrize("kind", RESULT_TYPES, ids=lambda kind: kind.__name__)
def test_every_result_shows_its_report_and_only_as_markdown(kind):
    result = sample_of(kind)
    shown, _ = DisplayFormatter().format(result)
    assert shown == {"text/plain": repr(result), "text/markdown": report(result).markdown()}
    outside_formulas = FORMULA.sub("", shown["text/markdown"])
    assert re.findall(r"[\\$]|\w\^", outside_formulas) == []
    assert re.findall(r"\\(?:par|emph|noindent|textbackslash)\b|tabular", shown["text/markdown"]) == []


@pytest.mark.parametrize("kind", [x for x in RESULT_TYPES if x not in (Bound, Claim)])
def test_the_repr_of_a_result_is_one_short_line(kind):
    assert re.fullmatch(r"<.{1,160}>", repr(sample_of(kind)))


def test_bounds_and_claims_keep_the_repr_that_was_released():
    assert repr(sample_of(Bound)).startswith("Bound(statement='theorem-3', applies=True, reason='invertible'")
    assert repr(sample_of(Claim)).startswith("Claim(verdict='holds with rounding', failing=None, reason=")


def test_a_new_result_neither_dumps_its_fields_nor_fails_to_show():
    @record
    class Census(Result):
        numbers: list[int]

    result = Census(list(range(1000)))
    assert DisplayFormatter().format(result)[0] == {"text/plain": "<Census: no verdict>"}
    with pytest.raises(InputError, match="has no report"):
        report(result)


def test_python_gets_what_the_command_prints(cli):
    shown = report(analyze("silver", diversity=True))
    assert cli("analyze", "silver", "--diversity").out == f"{shown.text()}\n" == f"{shown}\n"
    assert cli("analyze", "silver", "--diversity", "--latex").out == f"{shown.latex()}\n"
    assert cli("relations", "golden", "--orthogonal").out == f"{report(verify_orthogonal('golden'))}\n"


def test_a_report_is_a_value():
    shown = report(analyze("silver"))
    for twin in (report(analyze("silver")), copy.deepcopy(shown), pickle.loads(pickle.dumps(shown))):
        assert (twin, hash(twin), twin.markdown()) == (shown, hash(shown), shown.markdown())
    assert shown != report(analyze("golden"))


def test_the_markdown_of_a_relation_that_fails():
    result = verify_orthogonal([Matrix.identity(2), Matrix([["sqrt(2)", 0], [0, "I"]])])
    assert report(result).markdown() == (
        "**The 2 matrices are not mutually orthogonal.**\n\n"
        "- *failing*: $(A_{1}, A_{2})$\n\n"
        r"$$AB^\ast  + BA^\ast  \text{ for } (A_{1}, A_{2}) = "
        r"\begin{pmatrix} 2 \sqrt{2} & 0 \\ 0 & 0 \end{pmatrix}$$"
        "\n\n- *rests on*: exact arithmetic"
    )


@given(TEXTS)
@example("1. a")
@example("- a")
@example("    a")
@example("$a$ and \\(a\\) and \\begin{a}")
@example("[a](http://a.b) ![a](a) **a** `a`")
def test_text_stays_text(text):
    page = Page(everywhere(f"{text}a").markdown())
    assert [tag for tag in page.tags if tag != "span"] == Page(everywhere("a").markdown()).tags
    assert "".join("".join(page.texts).split()).count("".join(f"{text}a".split())) >= 4
    # MathJax takes for mathematics only what starts and ends in one run of text.
    assert all(run in ("$", "\\") for run in page.texts if "$" in run or "\\" in run)


@given(TEXTS, st.sampled_from([formula, ring_name, Prose]))
def test_no_formula_breaks_out_of_its_dollars(text, kind):
    markdown = everywhere(kind(f"x^2 {text} y")).markdown()
    formulas = [inline for _, inline in FORMULA.findall(markdown)]
    assert not any(re.search(r"[<>|`*]|^\s|\s$|\\text[a-z]", each) for each in formulas)
    tags = Page(FORMULA.sub("a", markdown)).tags
    assert [tag for tag in tags if tag != "span"] == Page(everywhere("a").markdown()).tags


def test_the_name_of_a_code_stays_text(write):
    name = "<b>$5$ *a*</b> | [x](y)"
    code = load_code(write("a.toml", f'name = "{name}"\nmatrix = [["s1"]]'))
    page = Page(analyze(code)._repr_markdown_())
    assert "".join(page.texts).startswith(f"{name}: 1 antenna")
    assert not {"b", "a"} & set(page.tags)


def test_one_report_does_not_load_the_others(root):
    script = "import sys, proofs; proofs.report(proofs.analyze('silver')).text(); print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True, cwd=root
    )
    loaded = set(done.stdout.split())
    assert "proofs.reports.analysis" in loaded
    assert not loaded & {"proofs.decoding", "proofs.paper", "proofs.diversity", "matplotlib", "numba"}
