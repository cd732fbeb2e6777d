"""Tables in LaTeX stay on the page of a plain article."""

import shutil
import subprocess

import pytest

from proofs.reports.document.builder import Document
from proofs.reports.document.page_layout import NORMAL, fitted
from proofs.reports.document.parts import formula

WIDE = [["code", *"abcdefgh"], *([f"long-name-{k}", *[formula("1.23e-05")] * 8] for k in range(70))]
SENTENCES = [["id", "scope"], *([f"theorem-{k}", "every size, and more words " * 6] for k in range(60))]


def test_a_table_that_fits_stays_whole():
    rows = [["a", "b"], ["1", "2"]]
    assert [(piece.rows, piece.size) for piece in fitted(rows)] == [(rows, NORMAL)]


@pytest.mark.parametrize("rows", [WIDE, SENTENCES], ids=["wide", "sentences"])
def test_pieces_have_each_cell_once_under_its_title(rows):
    def cells(table):
        return [(row[0], table[0][k], str(row[k])) for row in table[1:] for k in range(1, len(row))]

    pieces = fitted(rows)
    assert len(pieces) > 1
    assert sorted(cell for piece in pieces for cell in cells(piece.rows)) == sorted(cells(rows))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_no_table_overruns_the_page(cli, write, tmp_path):
    document = Document()
    document.table(WIDE)
    document.table(SENTENCES)
    commands = [
        "codes",
        "compare golden silver sezginer-sari --constellation 16qam",
        "compare golden spatial-multiplexing-2x2 damen-b2 --constellation 16qam",
    ]
    body = "\n".join([document.latex(), *(cli(*command.split(), "--latex").out for command in commands)])
    write(
        "all.tex", rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Overfull" not in done.stdout
