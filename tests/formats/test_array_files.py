"""Variables of every type in .mat, .npz and CSV files, and numbers that a float64 would round."""

import shutil
import struct
import subprocess
import time
import zlib
from decimal import Decimal
from fractions import Fraction

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays_of
from scipy import io, sparse

from algebra import InputError, Matrix, load_constellation
from algebra.deadline import GRACE, OutOfTimeError, time_limited
from algebra.formats.arrays.containers import find_array, open_arrays
from algebra.formats.arrays.stored import as_numbers
from proofs import certify, certify_files

BPSK = ("--constellation", "bpsk")


def read(path, name):
    with open_arrays(path) as arrays:
        return as_numbers(find_array(arrays, name).whole())


NUMERIC = {
    "row_permutation": ("eye(3)([2 3 1], :)", np.eye(3)[[1, 2, 0]]),
    "column_permutation": ("eye(3)(:, [2 3 1])", np.eye(3)[:, [1, 2, 0]]),
    "rising": ("1:3", [[1, 2, 3]]),
    "falling": ("5:-2:0", [[5, 3, 1]]),
    "diagonal": ("eye(2, 3)", np.eye(2, 3)),
    "complex_diagonal": ("eye(3, 2) * (1+2i)", np.eye(3, 2) * (1 + 2j)),
    "sparse_real": ("sparse([1 0 0; 2 3 0])", [[1, 0, 0], [2, 3, 0]]),
    "sparse_complex": ("sparse([1i 0; 2 3])", [[1j, 0], [2, 3]]),
    "sparse_zero": ("sparse(2, 3)", np.zeros((2, 3))),
    "single_real": ("single([0.1 2])", np.float32([[0.1, 2]])),
    "whole": ("[16777217 + 1i, 2]", [[16777217 + 1j, 2]]),
    "special": ("[NA NaN Inf -Inf pi]", [[np.nan, np.nan, np.inf, -np.inf, np.pi]]),
    "found": ("find([1 0 1])", [[1, 3]]),
}
NUMERIC_AFTER_V4 = {
    "truth": ("[true false; true true]", [[1, 0], [1, 1]]),
    "small": ("int8([-3 1; 2 4])", [[-3, 1], [2, 4]]),
    "large": ("bitshift(uint64([1 3]), 62)", [[2.0**62, 3 * 2.0**62]]),
    "pages": ("reshape(1:12, 2, 3, 2)", np.arange(1, 13).reshape(2, 3, 2, order="F")),
    "cells": ("{find([1 1]), 3:4; single([5 6]), sparse([7 0])}", [[[1, 5, 3, 7], [2, 6, 4, 0]]]),
    "many_cells": ("num2cell(1:12)", [[np.arange(1, 13)]]),
}
OTHERS = {
    "header": r"sprintf('a\n# name: H\n# type: scalar\n5\n')",
    "two_rows": r"[sprintf('# length: 99\n'); sprintf('\n# name: H  \n')]",
    "nothing": "''",
}
OTHERS_AFTER_V4 = {
    "letters": "repmat('a', [2 2 2])",
    "record": "struct('H', 3, 'dims', 1, 'Y', {{1, struct('H', 4)}})",
    "records": "struct('H', {1, 2})",
    "mixed": "{'a', {struct('H', 3)}, 1}",
    "thing": "inline('x + 1')",
}
HANDLES = {"captures": "@(x) H * x", "nests": "@(y) captures(y) * H", "plain": "@sin", "held": "{captures}"}
FORMATS = ("-text", "-v4", "-v6", "-v7", "-hdf5", "-float-hdf5")


def variables_in(form):
    numeric = NUMERIC if form == "-v4" else NUMERIC | NUMERIC_AFTER_V4
    others = OTHERS if form == "-v4" else OTHERS | OTHERS_AFTER_V4
    return numeric, others if form.startswith("-v") else others | HANDLES


@pytest.fixture(scope="module")
def octave_files(tmp_path_factory):
    if not shutil.which("octave-cli"):
        pytest.skip("Octave is not installed")
    folder, (numeric, others) = tmp_path_factory.mktemp("octave"), variables_in("-text")
    lines = ["H = 7;", *(f"{name} = {text};" for name, (text, _) in numeric.items())]
    lines += [
        *(f"{name} = {text};" for name, text in others.items()),
        "H = -1; Y = [1 2 3]; s_hat = -[1 1 1];",
    ]
    for form in FORMATS:
        names = " ".join(name for group in variables_in(form) for name in group)
        lines.append(f"save {form} all{form}.mat H {names} Y s_hat")
    lines += [f"save {form} refused{form}.mat H Y s_hat" for form in ("-binary", "-float-binary", "-ascii")]
    lines += ["save -text -zip refused-zip.mat H Y s_hat", "steps = 0:0.1:0.3; save -text steps.mat steps"]
    for form in ("-text", "-v6", "-v7"):
        lines.append(
            f"H = 1;\nsave {form} twice{form}.mat H\nH = [2 3];\nsave -append {form} twice{form}.mat H"
        )
    (folder / "make_files.m").write_text("\n".join(lines) + "\n")
    subprocess.run(["octave-cli", "--norc", "make_files.m"], cwd=folder, capture_output=True, check=True)
    return folder


@pytest.mark.parametrize("form", FORMATS)
def test_every_type_that_octave_saves(octave_files, form):
    path, (numeric, others) = octave_files / f"all{form}.mat", variables_in(form)
    with open_arrays(path) as arrays:
        assert (set(arrays) - {"nothing"}, set(arrays.unread) | {"nothing"}) == (
            {"H", "Y", "s_hat", *numeric},
            set(others),
        )
    for name, (_, expected) in numeric.items():
        # Octave itself rounds to single precision there.
        convert = np.complex64 if "float" in form else np.complex128
        np.testing.assert_array_equal(convert(read(path, name)), convert(expected), name, strict=True)
    assert certify_files("mimo-1", path, "bpsk").ml_count == 3
    with pytest.raises(InputError, match="header is text"):
        certify_files("mimo-1", path, "bpsk", variables={"Y": "header"})


@pytest.mark.parametrize(
    ("form", "cause"),
    [("-binary", "own binary"), ("-float-binary", "own binary"), ("-zip", "gzip"), ("-ascii", "names no")],
)
def test_octaves_other_formats_are_refused_by_name(octave_files, form, cause):
    with pytest.raises(InputError, match=cause):
        certify_files("mimo-1", octave_files / f"refused{form}.mat", "bpsk")


@pytest.mark.parametrize("form", ["-text", "-v6", "-v7"])
def test_an_appended_variable_replaces_the_earlier_one(octave_files, form):
    assert read(octave_files / f"twice{form}.mat", "H").tolist() == [[2, 3]]


def test_a_range_that_octave_rounds_is_not_guessed(octave_files):
    with pytest.raises(InputError, match=r"steps is a range.*\n.*save -v7"):
        certify_files("mimo-1", octave_files / "steps.mat", "bpsk", variables={"H": "steps"})


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_nested_names_in_octaves_text_do_not_replace_variables(write, line_end):
    def scalar(name, value):
        return f"# name: {name}\n# type: scalar\n{value}\n\n\n"

    handle = "# name: f\n# type: function handle\n@<anonymous>\n@(x) H * x\n# length: 1\n" + scalar("H", 1)
    thing = "# name: o\n# type: class\n# classname: thing\n# length: 1\n" + scalar("H", 2)
    string = (
        f"# name: t\n# type: string\n# elements: 1\n# length: {len(scalar('H', 3))}\n{scalar('H', 3)}\n\n"
    )
    text = scalar("H", -1) + handle + thing + string + scalar("Y", 4)
    path = write("run.mat", text.replace("\n", line_end).encode())
    assert (read(path, "H").item(), read(path, "Y").item()) == (-1, 4)


def element(kind, data, order="<"):
    return struct.pack(order + "II", kind, len(data)) + data + bytes(-len(data) % 8)


def packed_matrix(name, array_class, packing, real, imaginary, order="<"):
    """A complex 1 x 1 array whose numbers are packed in a type of their own, as MATLAB does."""
    kind = {"u1": 2, "i2": 3, "i4": 5, "u4": 6, "f8": 9, "i8": 12}[packing]
    parts = [(6, struct.pack(order + "II", 0x800 | array_class, 0)), (5, struct.pack(order + "ii", 1, 1))]
    parts += [
        (1, name.encode()),
        *((kind, np.array(x, order + packing).tobytes()) for x in (real, imaginary)),
    ]
    return element(14, b"".join(element(*part, order) for part in parts), order)


def mat_file(*variables, order="<"):
    return b"MATLAB 5.0".ljust(124) + struct.pack(order + "HH", 0x100, 0x4D49) + b"".join(variables)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    ("array_class", "packing", "real", "dtype"),
    [
        (6, "i4", 2**24 + 1, np.complex128),
        (6, "u4", 2**32 - 1, np.complex128),
        (6, "u1", 3, np.complex128),
        (7, "i2", -3, np.complex64),
        (12, "i4", 2**24 + 1, np.complex128),
    ],
)
def test_a_matlab_array_has_its_class_however_it_is_packed(write, order, array_class, packing, real, dtype):
    content = mat_file(packed_matrix("H", array_class, packing, real, 1, order), order=order)
    array = read(write("run.mat", content), "H")
    assert (array.dtype, array.item()) == (dtype, complex(real, 1))


def test_complex_integers_are_not_rounded(write):
    with pytest.raises(InputError, match="9007199254740993"):
        read(write("run.mat", mat_file(packed_matrix("H", 14, "i8", 2**53 + 1, 1))), "H")


def test_a_matlab_object_beside_the_frames(cli, write):
    parts = (element(6, struct.pack("<II", 17, 0)), *(element(1, x) for x in (b"note", b"MCOS", b"string")))
    note = zlib.compress(element(14, b"".join(parts) + packed_matrix("", 13, "u4", 1, 1)))
    frames = [packed_matrix(name, 6, "u1", 1, 0) for name in ("H", "Y", "s_hat", "")]
    write("run.mat", mat_file(struct.pack("<II", 15, len(note)) + note, *frames))
    assert cli("certify", "mimo-1", "run.mat", *BPSK).code == 0
    assert "note is an object" in cli("certify", "mimo-1", "run.mat", *BPSK, "--var", "H=note").err


@given(
    arrays_of.arrays(
        st.sampled_from(["f8", "f4", "c16", "c8", "i1", "u2", "i4"]),
        arrays_of.array_shapes(min_dims=2, max_dims=3),
    ),
    st.booleans(),
)
def test_binary_files_read_as_scipy_wrote_them(tmp_path, array, compressed):
    page = array.reshape(len(array), -1).astype(complex)
    page[~np.isfinite(page)] = 0
    variables = {"s": {"x": 1}, "dense": array, "t": "text", "sparse": sparse.csc_array(page)}
    io.savemat(tmp_path / "a.mat", variables, do_compression=compressed)
    np.testing.assert_array_equal(read(tmp_path / "a.mat", "dense"), array, strict=True)
    np.testing.assert_array_equal(read(tmp_path / "a.mat", "sparse"), page)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_cut_binary_file_gives_no_other_numbers(tmp_path, compressed):
    path, channels = tmp_path / "a.mat", np.arange(6.0).reshape(2, 3) + 1j
    io.savemat(path, {"H": channels}, do_compression=compressed)
    content = path.read_bytes()
    for length in range(136, len(content)):
        path.write_bytes(content[:length])
        with pytest.raises(InputError, match="not a valid"):
            read(path, "H")


def test_matlabs_hdf5_keeps_text_and_objects_apart_from_numbers(tmp_path):
    with h5py.File(tmp_path / "run.mat", "w") as file:
        for name, array_class in (("H", "double"), ("t", "char"), ("o", "string")):
            file.create_dataset(name, data=np.uint16([[72]])).attrs["MATLAB_class"] = np.bytes_(array_class)
        group = file.create_group("S")
        group.attrs.update({"MATLAB_class": np.bytes_("double"), "MATLAB_sparse": 2})
        group.update({"data": [5.0], "ir": [1], "jc": [0, 0, 1, 1]})
    with open_arrays(tmp_path / "run.mat") as arrays:
        assert {name: x.kind for name, x in arrays.unread.items()} == {"t": "text", "o": "an object"}
        assert arrays["S"].whole().tolist() == [[0, 0, 0], [0, 5, 0]]


@pytest.mark.parametrize("options", [(), ("--var", "H=run")])
def test_a_struct_gets_the_remedy_that_helps(cli, options):
    io.savemat("run.mat", {"run": {"H": 1, "Y": 1, "s_hat": 1}})
    message = cli("certify", "mimo-1", "run.mat", *BPSK, *options).err
    assert ("'-struct'" in message, "--var H=run.H" in message, "NAME" in message) == (True, True, False)


def test_renaming_is_advised_only_if_a_variable_is_left(cli):
    np.savez("two.npz", H=[[1]], Y=[1], notes=np.array([{}]))
    np.savez("three.npz", H=[[1]], Y=[1], decided=[1])
    assert "--var" not in cli("certify", "mimo-1", "two.npz", *BPSK).err
    assert "--var s_hat=" in cli("certify", "mimo-1", "three.npz", *BPSK).err


def test_cells_are_frames_even_if_there_are_few(tmp_path):
    cells = np.empty((2, 2), object)
    cells[0], cells[1] = [np.ones((16, 2))] * 2, [np.ones((16, 2))] * 2
    io.savemat(tmp_path / "run.mat", {"H": cells[0], "Y": cells[1]})
    assert certify_files("alamouti", tmp_path / "run.mat", "qpsk", decode=True).frames == 2


def test_parts_of_mixed_precision(tmp_path):
    np.savez(
        tmp_path / "a.npz",
        H_re=np.float32([0.1]),
        H_im=[0.1],
        Y_re=np.int32([2**24 + 1]),
        Y_im=np.float32([1]),
    )
    assert read(tmp_path / "a.npz", "H").item() == complex(np.float32(0.1), 0.1)
    assert read(tmp_path / "a.npz", "Y").item() == complex(2**24 + 1, 1)


def verdicts(received):
    """With H = 2^52, the border between the points 1 and 3 is at 2^53."""
    return certify("mimo-1", [[2**52]], received, [1, 1], "4pam").verdict.tolist()


@pytest.mark.parametrize(
    "received",
    [
        [2**53 + 2, 0.5],
        np.array([2**53 + 2, 1]),
        [2**200, Fraction(1, 4)],
        [Decimal(2**53 + 2), Decimal("0.5")],
        np.array([2**53 + 2, 0.5], object),
        np.array([2**53 + 2, 0.5], np.longdouble),
        np.ma.array([2**53 + 2, 0.5]),
        Matrix([[2**53 + 2], ["1/2"]]),
    ],
)
def test_numbers_that_equal_floats_are_taken(received):
    assert verdicts(received) == [2, 0]


@pytest.mark.parametrize(
    ("received", "cause"),
    [
        ([2**53 + 1, 0.5], "9007199254740993.* would round"),
        ([np.int64(2**53 + 1), 1j], "would round"),
        ([np.array([2**53 + 1]), np.array([0.5])], "would round"),
        ([2**63 + 1, -1], "would round"),
        (np.array([2**53 + 1, 1]), "would round"),
        (np.array([2**63 - 1, 1]), "would round"),
        ([10**5000, 1], "would round"),
        ([Fraction(1, 3), 1], "1/3.* would round"),
        ([Decimal("0.1"), 1], "would round"),
        (Matrix([["sqrt(2)"], [1]]), "would round"),
        (["1", 2], "text"),
        (["1", Fraction(2)], "text"),
        ([None, 1], "not a number"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([np.ma.array([1], mask=[1]), [2]], "masked"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_numbers_that_floats_would_change_are_refused(received, cause):
    with pytest.raises(InputError, match=f"Y: .*{cause}"):
        verdicts(received)


@pytest.mark.skipif(np.finfo(np.longdouble).nmant <= 52, reason="a long double is a double here")
def test_long_doubles_are_not_rounded():
    with pytest.raises(InputError, match="would round"):
        verdicts(np.array([2**53, 1], np.longdouble) + 1)


@pytest.mark.parametrize("cell", ["9007199254740993", "1+9007199254740993i"])
def test_csv_digits_that_a_float_would_lose_are_refused(write, cell):
    with pytest.raises(InputError, match=r"line 2, column Y11: .* would round"):
        read(write("a.csv", f"H11,Y11,s1\n1,{cell},1\n"), "Y")


def test_a_long_decimal_in_csv_is_its_nearest_float(write):
    assert read(write("a.csv", "H11,Y11,s1\n1,0.333333333333333333,1\n"), "Y").item() == 1 / 3


@given(st.floats(allow_nan=False), st.sampled_from(["%r", "%.17g", "%.18e", "%.30E", "%.1100f"]))
def test_a_printed_float_reads_back_from_csv(write, value, form):
    assert read(write("a.csv", f"H11,Y11,s1\n1,{form % value},1\n"), "Y").item() == value


def test_other_csv_columns_matter_only_if_they_are_asked_for(write):
    text = "# name: trial\nH11,Y11,s1,tag1,seed1\n1,1,1.00000000000000000000001,first,9007199254740993\n"
    assert certify_files("mimo-1", write("a.csv", text), "bpsk").all_ml
    with pytest.raises(InputError, match='line 3, column tag1: "first"'):
        certify_files("mimo-1", write("a.csv", text), "bpsk", variables={"H": "tag"})


@pytest.mark.parametrize("name", ["a.npz", "a.mat", "text.mat", "a.h5", "a.csv", "points.txt"])
def test_reading_stops_at_the_time_limit(tmp_path, write, monkeypatch, name):
    np.savez(tmp_path / "a.npz", H=[1])
    io.savemat(tmp_path / "a.mat", {"H": 1})
    write("text.mat", "# name: H\n# type: scalar\n1\n")
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["H"] = 1
    write("a.csv", "H11,Y11\n1,1\n")
    write("points.txt", "1\n-1\n")
    with time_limited(0), pytest.raises(OutOfTimeError):
        later = time.monotonic() + 2 * GRACE
        monkeypatch.setattr("algebra.deadline.time.monotonic", lambda: later)
        load_constellation(tmp_path / name) if name == "points.txt" else read(tmp_path / name, "H")
