import os
import subprocess
import sys

import pytest


@pytest.fixture
def start(root, tmp_path):
    """The real program. `before` is Python that runs in it first."""

    def process(*arguments, before="", **streams):
        program = f"{before}\nfrom proofs.cli.main import main\nmain()"
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        environment = os.environ | {"PYTHONPATH": str(root)}
        command = [sys.executable, "-c", program, *map(str, arguments)]
        return subprocess.Popen(command, cwd=tmp_path, env=environment, text=True, **streams)

    return process
