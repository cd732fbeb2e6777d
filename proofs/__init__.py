"""Statements about codes, algebras and decoders, with their evidence."""

from typing import TYPE_CHECKING

from algebra.lazy import lazy_exports

if TYPE_CHECKING:
    from proofs.algebras.cyclic import analyze_cyclic as analyze_cyclic
    from proofs.algebras.quaternions import analyze_quaternion as analyze_quaternion
    from proofs.analysis import analyze as analyze
    from proofs.certificates.writing import certificate as certificate
    from proofs.checking import check as check
    from proofs.decodability.conflicts import conflict_graph as conflict_graph
    from proofs.decoding.certifier import Certifier as Certifier
    from proofs.decoding.runs import certify as certify
    from proofs.decoding.runs import certify_files as certify_files
    from proofs.decoding.simulation import simulate as simulate
    from proofs.paper.review import verify_paper as verify_paper
    from proofs.relations.verification import verify_anticommuting as verify_anticommuting
    from proofs.relations.verification import verify_orthogonal as verify_orthogonal
    from proofs.relations.verification import verify_skew_hermitian as verify_skew_hermitian
    from proofs.reports.plots import plot as plot
else:
    __getattr__, __dir__, __all__ = lazy_exports(
        __name__,
        {
            "proofs.algebras.cyclic": "analyze_cyclic",
            "proofs.algebras.quaternions": "analyze_quaternion",
            "proofs.analysis": "analyze",
            "proofs.certificates.writing": "certificate",
            "proofs.checking": "check",
            "proofs.decodability.conflicts": "conflict_graph",
            "proofs.decoding.certifier": "Certifier",
            "proofs.decoding.runs": "certify certify_files",
            "proofs.decoding.simulation": "simulate",
            "proofs.paper.review": "verify_paper",
            "proofs.relations.verification": "verify_anticommuting verify_orthogonal verify_skew_hermitian",
            "proofs.reports.plots": "plot",
        },
    )
