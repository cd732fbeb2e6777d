"""The commands in the manual and in the help texts, and the notebooks. Doctest runs the Python examples."""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest
import typer

from algebra.formats.recipes import RECIPES
from docs import make_api
from proofs.cli.main import application

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    "page", [x for x in PAGES if "```console" in x.read_text("utf-8")], ids=lambda x: x.name
)
def test_commands_print_what_the_manual_shows(cli, tmp_path, page):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for example in block.split("$ azumaya ")[1:]:
            command, _, shown = example.partition("\n")
            printed = cli(*shlex.split(command)).out
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\(([^)#:]+)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_links_into_a_page_lead_to_a_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text("utf-8"))
        return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]

    for page in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", page.read_text("utf-8")):
            assert anchor in anchors(page.parent / target if target else page), (page.name, target, anchor)


def test_the_manual_has_the_recipes_that_refusals_give():
    page = (ROOT / "docs/programs.md").read_text("utf-8")
    assert [name for name, recipe in RECIPES.items() if recipe.file and recipe.lines not in page] == []


def test_the_manuals_tests_pass(tmp_path):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/statements.md").read_text("utf-8"), re.DOTALL)
    (tmp_path / "test_paper.py").write_text(code)
    command = [sys.executable, "-m", "pytest", "-q"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert "4 passed" in done.stdout


def test_the_api_reference_is_current():
    assert make_api.PAGE.read_text("utf-8") == make_api.page(), "Run `make api`."


def test_every_export_is_described_and_every_function_has_an_example():
    for name, value in make_api.EXPORTS.items():
        # A dataclass without a docstring gets its signature as one.
        assert value.__doc__ and not value.__doc__.startswith(f"{value.__name__}("), name
        assert inspect.isclass(value) or ">>>" in value.__doc__, name


def test_the_citation_names_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


def test_the_files_that_contributors_are_sent_to_exist():
    for page in (ROOT / "CONTRIBUTING.md", ROOT / "docs/architecture.md"):
        for path in re.findall(r"`((?:algebra|proofs|tests)/[\w/.]+)`", page.read_text("utf-8")):
            assert (ROOT / path).exists(), (page.name, path)


def test_every_help_text_has_an_example_that_works(cli):
    np.savez("stages.npz", H=np.eye(2), G=np.eye(8))
    commands = typer.main.get_command(application()).commands
    helps = {name: x.help for name, x in (commands | commands["construct"].commands).items()}
    # Those that read a file come after those that write it.
    for name in sorted(helps, key=lambda name: name in ("certify", "check")):
        assert cli(*shlex.split(helps[name].split("Example: azumaya ")[1])).code == 0, name


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda x: x.stem)
def test_notebooks_run_and_print_what_is_stored(path, tmp_path):
    def printed(notebook):
        outputs = (output for cell in notebook.cells for output in cell.get("outputs", ()))
        shown = (
            x.text if x.get("name") == "stdout" else x.get("data", {}).get("text/markdown", "")
            for x in outputs
        )
        return "".join(shown)

    stored = nbformat.read(path, as_version=4)
    fresh = nbclient.execute(nbformat.read(path, as_version=4), cwd=str(tmp_path))
    assert printed(fresh) == printed(stored) != ""
