import shutil
import subprocess

import numpy as np
import pytest

from algebra import InputError, exact, load_constellation


@pytest.mark.parametrize(
    "content",
    [
        "3/2 + I\n-2i\n",
        "# mine\n1.5, 1\n\n0, -2\n",
        "My points\nLabel;Im;Re\na;1;1,5\nb;-2;0\n".encode("utf-16"),
        "\ufeffpoint\r\n(1.5+1j)\r\n-2*I\r\n",
    ],
)
def test_points_as_they_get_saved(write, content):
    assert load_constellation(write("points.csv", content)).points == [exact("3/2 + I"), exact("-2*I")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("re,im\n1\n2\n", "line 2: the expression is empty"),
        ("re,im\n1,5,2\n3,4\n", "line 2: the line has"),
        ("1,2\n#N/A,1\n3,4\n", "line 2"),
        ("1,2\n(1.5),1\n", "negative"),
        ("1\nx\n", "x is not a number"),
        ("1\n2/2\n", "both"),
    ],
)
def test_doubtful_points_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        load_constellation(write("points.csv", content))


QAM = np.array([1 + 2j, 3 - 1j, -2 + 0.5j, -1 - 3j])
PARTS = np.column_stack([QAM.real, QAM.imag])


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (PARTS, {}),
        (PARTS, {"delimiter": ","}),
        (PARTS, {"delimiter": "\t", "header": "my points"}),
        (PARTS, {"delimiter": ", ", "fmt": "%+.3f", "footer": "end"}),
        (PARTS, {"fmt": "%+8.2f"}),
        (PARTS[:, ::-1], {"header": "im re"}),
        (PARTS, {"header": "I Q", "comments": ""}),
        (np.column_stack([range(4), PARTS]), {"header": "index,re,im", "delimiter": ","}),
        (QAM, {}),
        (QAM, {"fmt": "%.1f %+.1fi"}),
        (QAM[None], {}),
    ],
)
def test_what_numpy_saves(tmp_path, array, options):
    np.savetxt(tmp_path / "points.txt", array, **options)
    constellation = load_constellation(tmp_path / "points.txt")
    assert (list(map(complex, constellation.points)), constellation.may_be_rounded) == (QAM.tolist(), False)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="Octave is not installed")
def test_what_octave_saves(tmp_path):
    commands = (
        "save -ascii {} parts",
        "save -ascii -double -tabs {} parts",
        "save -text {} parts",
        "save -text {} z",
        "csvwrite('{}', parts)",
        "csvwrite('{}', z)",
        "csvwrite('{}', z.')",
        "dlmwrite('{}', parts, ' ')",
        "dlmwrite('{}', parts, ';')",
        "dlmwrite('{}', z.', ' ')",
    )
    lines = ["z = [1+2i; 3-1i; -2+0.5i; -1-3i]; parts = [real(z) imag(z)];", "save -text both.txt z parts"]
    lines += [command.format(f"points{k}.txt") for k, command in enumerate(commands)]
    (tmp_path / "make_files.m").write_text("\n".join(lines) + "\n")
    subprocess.run(["octave-cli", "--norc", "make_files.m"], cwd=tmp_path, capture_output=True, check=True)
    for k, command in enumerate(commands):
        assert list(map(complex, load_constellation(tmp_path / f"points{k}.txt").points)) == QAM.tolist(), (
            command
        )
    with pytest.raises(InputError, match="one plain matrix"):
        load_constellation(tmp_path / "both.txt")


@pytest.mark.parametrize(
    ("content", "points", "note"),
    [
        ("+1 +2\n+3 -1\n", ["1 + 2i", "3 - I"], "not a sum"),
        ("1 -sqrt(3)\n-1/2 2\n", ["1 - sqrt(3)*I", "-1/2 + 2i"], None),
        ("1 - 2\n1 + 2\n", [-1, 3], None),
        ("1 -2i\n3 +I  # a remark\n5\n", ["1 - 2i", "3 + I", 5], None),
        ("point\n1 -sqrt(2)\n1\n", ["1 - sqrt(2)", 1], None),
        ("1 2;\n3 4;\n", ["1 + 2i", "3 + 4i"], None),
        ("1,-2;\n3,4;\n", ["1 - 2i", "3 + 4i"], None),
        ("1, 5\n2, 5\n", ["1 + 5i", "2 + 5i"], None),
        ("re,im\n1,5\n2,5\n", ["1 + 5i", "2 + 5i"], None),
        ("0,0\n1,0\n0,1\n", [0, 1, "I"], "commas"),
        ("0 0\n1 0\n2 0\n", [0, 1, 2], None),
        ("index point\n0 -3\n1 1\n2 3\n", [-3, 1, 3], "index"),
        ("3\n1\n-1\n-3\n", [3, 1, -1, -3], None),
        ("2\n1\n0\n", [2, 1, 0], None),
        ("rootof(y^2 - 2, 1.4)\n1\n", ["sqrt(2)", 1], None),
    ],
)
def test_the_one_reading(write, content, points, note):
    constellation = load_constellation(write("points.txt", content))
    assert constellation.points == list(map(exact, points))
    assert [note in text for text in constellation.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 -sqrt(2)\n1 +sqrt(2)\n", "one sum or two columns"),
        ("1 -2\n3\n", "one sum or two columns"),
        ("1,5\n-0,5\n", "decimal comma"),
        ("0,5\n1,0\n1,5\n", "decimal comma"),
        ("1,5 -2\n3,5 +1\n", "several numbers"),
        ("1 -1\n", "one"),
        ("-3,-1,1,3\n", "one row"),
        ("1 2 3\n4 5 6\n", "3 cells"),
        ("1+2i -3+4i\n5+6i -7+8i\n", "one sum or two columns"),
        ("0,1+2i\n1,3+4i\n", "not real"),
        ("0 -3\n1 -1\n2 1\n3 3\n", "number the points"),
        ("1,-3\n2,-1\n3,1\n", "number the points"),
        ("0 -1\n1 1\n", "number the points"),
        ("00 -3\n01 -1\n11 1\n10 3\n", "number the points"),
        ("4\n-3\n-1\n1\n3\n", "line 1: .* number of points"),
        ("2\n1 1\n-1 -1\n", "line 1: .* number of points"),
        ("2 2\n1 1\n-1 -1\n", "line 1: .* number of points"),
        ("", "at least two"),
        ("#\n" * 100_001, "limit of 100,000 lines"),
        ("".join(f"{k}\n" for k in range(20000)), "limit of 16,384"),
    ],
    ids=lambda value: value[:20],
)
def test_two_readings_are_refused(write, content, message):
    with pytest.raises(InputError, match=message):
        load_constellation(write("points.txt", content))


@pytest.mark.parametrize(
    ("points", "rounded"),
    [([1, "sqrt(2)"], False), ([1.0, -0.5j], False), (["0.7071", 1], True), ([2**-0.5, 1], True)],
)
def test_rounded_points_say_so(points, rounded):
    assert load_constellation(points).may_be_rounded == rounded


@pytest.mark.parametrize(
    ("name", "meant", "count"),
    [
        ("16-QAM", "16qam", 16),
        ("PAM 4", "4pam", 4),
        ("Q-PSK", "4qam", 4),
        ("6psk", "6psk", 6),
        ("8qam", "8qam", 8),
    ],
)
def test_names(name, meant, count):
    constellation = load_constellation(name)
    assert (constellation.name, len(constellation), bool(constellation.notes)) == (
        meant,
        count,
        name == "8qam",
    )


@pytest.mark.parametrize(
    "name", ["2qam", "9qam", "3pam", "1psk", "1-6qam", "4-4psk", "-4pam", "qqam", "16apsk"]
)
def test_what_is_no_name_is_not_taken_for_one(name):
    with pytest.raises(InputError, match="Names look like"):
        load_constellation(name)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("-3 00\n-1 01\n1 11\n3 10", "may label"), ("3 sqrt(2)\n-3 sqrt(2)", "may be a product")],
)
def test_labels_and_products_are_not_imaginary_parts(write, text, cause):
    with pytest.raises(InputError, match=cause):
        load_constellation(write("points.txt", text))


def test_a_grid_and_a_header_settle_the_columns(write):
    assert load_constellation(write("a.csv", "1,1\n1,3\n3,1\n3,3")).points[1] == "1 + 3*I"
    assert load_constellation(write("b.csv", "point,index\n-3,00\n-1,01")).points == [-3, -1]
