"""One value of each type that users receive, and command lines that reach each JSON key."""

import functools

import algebra
import proofs

COMMAND_LINES = [
    "codes",
    "codes golden",
    "codes alamouti --change-basis '1,1,0,0;0,1,0,0;0,0,1,0;0,0,0,1'",
    "codes no-such-code",
    "relations alamouti --orthogonal",
    "relations golden --anticommuting",
    "relations alamouti --skew-hermitian",
    "analyze golden --claim M^2.5 --diversity --constellation 4qam --certificate golden.json",
    "analyze silver --groups 's1|s2'",
    "analyze jafarkhani --diversity",
    "analyze examples/quasi-orthogonal.toml",
    "construct anticommuting --ell 1",
    "construct orthogonal --ell 1",
    "construct orthogonal --ell 1 --in-algebra",
    "construct orthogonal --size 6",
    "quaternion --a -1 --b -7",
    "quaternion --a 2 --b 7",
    "quaternion --a a --b b",
    "quaternion --a -1 --b 2 --ring Z/15",
    "quaternion --a '-1 + y' --b -1 --ring y^2 --tensor 2 3",
    "cyclic --field 'y^2 + 1' --extension 'x^2 - x - 1' --sigma '1 - x' --gamma y",
    "simulate golden --constellation 4qam --receive 2 --snr 8 --frames 20 --seed 1 --output run.npz",
    "certify golden run.npz --constellation 4qam",
    "certify golden run.npz --constellation 4qam --decode",
    "certify golden examples/golden-k-best.npz --constellation 16qam --scale unit",
    "paper example-4",
    "check golden.json",
    "check tests/certificates/analysis.json",
]


def _numbers_and_rings():
    field = algebra.number_field("Q(i, sqrt(5))")
    artin = algebra.quotient_ring("y^2")
    modular = algebra.quotient_ring("Z/15")
    function = algebra.exact("t + exp(I*theta)")
    root = algebra.exact("sqrt(1 + t^2)")
    return {
        "number": field("sqrt(5) + I"),
        "number field": field,
        "function": function,
        "function field": function.ring,
        "square root": root,
        "square root ring": root.ring,
        "artin ring": artin,
        "artin element": artin("1 + y"),
        "integers modulo": modular,
        "residue": modular(7),
        "matrix": algebra.Matrix([[1, "I"], ["sqrt(2)", 0]]),
        "place": algebra.places(field, 5)[0],
    }


def _algebras():
    hamilton = algebra.QuaternionAlgebra(-1, -1)
    other = algebra.QuaternionAlgebra(-1, -7)
    cyclic = algebra.CyclicAlgebra("y^2 + 1", "x^2 - x - 1", "1 - x", "y")
    tensor = algebra.tensor_product(hamilton, other)
    family = algebra.anticommuting_family(1)
    e = hamilton.generators[0]
    return {
        "quaternion algebra": other,
        "quaternion": other("1 + e"),
        "cyclic algebra": cyclic,
        "cyclic element": cyclic("x + u"),
        "tensor product": tensor,
        "tensor element": tensor.basis[5],
        "matrix algebra": hamilton.matrices(2),
        "matrix algebra element": hamilton.matrices(2).tensor([[0, 1], [1, 0]], e),
        "generated algebra": algebra.GeneratedAlgebra(algebra.load_code("alamouti").basis),
        "isomorphism": hamilton.isomorphism(algebra.QuaternionAlgebra(-1, -2)),
        "splitting": algebra.QuaternionAlgebra(2, 7).splitting(),
        "split product": algebra.split_product(hamilton, other),
        "family": family,
        "word": family[0],
    }


def _results():
    golden = proofs.analyze(algebra.load_code("golden"), diversity=True, claim="M^2.5", constellation="4qam")
    singular = proofs.analyze(algebra.load_code("jafarkhani"), diversity=True)
    run = proofs.simulate("golden", "4qam", receive=2, snr=3, frames=8, seed=1)
    report = proofs.certify("golden", run["H"], run["Y"], run["s_tx"], constellation="4qam")
    relation = proofs.verify_anticommuting(algebra.anticommuting_family(1))
    review = proofs.verify_paper("example-4")
    quaternion = algebra.QuaternionAlgebra(-1, -7)
    cyclic = algebra.CyclicAlgebra("y^2 + 1", "x^2 - x - 1", "1 - x", "y")
    return {
        "code": algebra.load_code("golden"),
        "constellation": algebra.load_constellation("16qam"),
        "analysis": golden,
        "exponent": golden.exponent,
        "nested exponent": golden.nested_exponent,
        "orthogonal set": golden.orthogonal_set,
        "bound": golden.bounds[0],
        "pattern of R": golden.r_pattern,
        "claim": golden.claim,
        "diversity": golden.diversity,
        "no diversity": singular.diversity,
        "diversity algebra": golden.diversity.algebra,
        "least determinant": golden.diversity.min_det,
        "relation": relation,
        "quaternion analysis": proofs.analyze_quaternion(quaternion),
        "cyclic analysis": proofs.analyze_cyclic(cyclic),
        "certification": report,
        "failure": report.failures[0],
        "certifier": proofs.Certifier("golden", "4qam"),
        "review": review,
        "statement": review.statements[0],
        "check": proofs.check(proofs.certificate(relation)),
        "lean file": proofs.to_lean(relation),
        "input error": algebra.InputError("a cause.", "A remedy."),
    }


@functools.cache
def samples():
    return _numbers_and_rings() | _algebras() | _results()


def later_samples():
    """Of the exported types that the samples above do not lead to. These are not pinned."""
    run = proofs.simulate("golden", "qpsk", receive=2, snr=20, frames=100)
    mistaken = proofs.certify("golden", run["H"].conj(), run["Y"], run["s_hat"], "qpsk", s_tx=run["s_tx"])
    over_a_ring = algebra.QuaternionAlgebra(-1, 2, algebra.quotient_ring("Z/15"))
    soft = {"soft": "max-log", "noise": 0.25, "labels": [1, -1], "positive_bit": 0}
    return {
        "certification of LLRs": proofs.certify(
            "mimo-1", [[1]], [0.5], llr=[7], constellation="bpsk", **soft
        ),
        "crosscheck": proofs.crosscheck("mimo-1", H=[[2]], R=[[2, 1], [0, 2]]),
        "curves": proofs.curve("mimo-1", "bpsk", receive=1, snr=0, errors=5),
        "basis change": algebra.change_basis("mimo-1", [[1, 1], [0, 1]]),
        "labelling": algebra.load_constellation("16qam").labelling("sionna"),
        "quaternion pairs": algebra.quaternion_pairs(algebra.anticommuting_family(1)),
        "analysis with a parameter": proofs.analyze("[s1 -s2'; s2*exp(1i*t) s1']"),
        "analysis over a ring": proofs.analyze_quaternion(over_a_ring),
        "certification with hints": mistaken,
        "report": proofs.report(mistaken),
        "simulation": run,
        "proof": proofs.prove("A' = -A", ["A^2 = -I", "A*A' = I"]),
        "counterexample": proofs.prove("A*B = B*A"),
        "identity": proofs.verify_identity("(e + t*f)^2", -1, algebra.QuaternionAlgebra()),
        "largest family": proofs.largest_family("alamouti", 2),
        "comparison": proofs.compare(["alamouti", "abba"], "qpsk"),
        "best parameter": proofs.optimize_parameter("[x + t*y, 0; 0, x - t*y]", "t", "bpsk", between=(0, 1)),
        "best basis": proofs.optimize_basis("[x + 2*y, 0; 0, x + y]"),
        "code with a fixed angle": algebra.load_code("[x*exp(i*31.7175*pi/180), y]"),
        "densest code": proofs.densest_code(2),
        "maximal order": proofs.analyze_quaternion(algebra.QuaternionAlgebra(), maximal_order=True),
        "symbol algebra": algebra.symbol_algebra(2, 3, 3),
        "Clifford algebra": algebra.clifford_algebra([1, 1, 1]),
        "crossed product": algebra.crossed_product("Q", "x^2 + 1", ["-x"], powers=[3]),
        "cyclic map": algebra.CyclicAlgebra("Q", "x^2 + 1", "-x", 2).splitting(),
        **{
            f"algebra over {name}": algebra.QuaternionAlgebra(-1, 2, name)
            for name in ("Z", "Q[t]", "R", "GF(9)")
        },
        "cause": proofs.Cause.TIME_LIMIT,
        "frame reason": proofs.FrameReason.NOT_FINITE,
        "verdict": proofs.Verdict(mistaken.verdict[0]),
    }
