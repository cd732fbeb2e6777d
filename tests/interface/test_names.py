"""Every call that takes a code takes its name too."""

import inspect

import pytest

import algebra
import proofs
from tests.interface.test_exports import EXPORTED

FRAMES = {"H": [[[1, 0]]], "Y": [[[1, 1]]], "s_hat": [[1, 1]]}
CALLS = {
    "analyze": proofs.analyze,
    "certify": lambda code: proofs.certify(code, **FRAMES, constellation="bpsk"),
    "Certifier": lambda code: proofs.Certifier(code, "qpsk").report(),
    "change_basis": lambda code: algebra.change_basis(code, algebra.Matrix.identity(4)),
    "conflict_graph": lambda code: list(proofs.conflict_graph(code)),
    "load_code": algebra.load_code,
    "report": proofs.report,
    "simulate": lambda code: proofs.simulate(code, "qpsk", receive=1, snr=5, frames=3),
    "verify_anticommuting": proofs.verify_anticommuting,
    "verify_orthogonal": proofs.verify_orthogonal,
    "verify_skew_hermitian": proofs.verify_skew_hermitian,
}


@pytest.mark.parametrize("name", CALLS)
def test_a_name_serves_as_its_code(name):
    assert CALLS[name]("alamouti") == CALLS[name](algebra.load_code("alamouti"))


def test_no_function_asks_for_a_code_alone():
    for name, function in EXPORTED.items():
        if inspect.isfunction(function):
            annotations = (each.annotation for each in inspect.signature(function).parameters.values())
            assert "Code" not in annotations, name
