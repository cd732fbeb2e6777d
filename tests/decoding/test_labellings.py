"""Labellings belong to a constellation."""

import itertools
import pickle

import numpy as np
import pytest

from algebra import InputError, load_constellation
from proofs import certify


def differing_bits(labelling):
    """For each two nearest neighbours."""
    points = labelling.to_numpy()
    distances = {(j, k): abs(points[j] - points[k]) for j, k in itertools.combinations(range(len(points)), 2)}
    least = min(distances.values())
    return {(j ^ k).bit_count() for (j, k), distance in distances.items() if distance < 1.001 * least}


@pytest.mark.parametrize(
    ("name", "system"),
    [("64qam", "matlab"), ("64qam", "sionna"), ("64qam", "commpy"), ("8pam", "sionna"), ("16psk", "commpy")],
)
def test_neighbours_differ_in_one_bit_under_a_gray_labelling(name, system):
    assert differing_bits(load_constellation(name).labelling(system)) == {1}


def test_octave_counts_plainly():
    assert differing_bits(load_constellation("16qam").labelling("Octave")) == {1, 2}


def test_every_form_of_a_table_gives_the_same_labelling():
    qam = load_constellation("16qam")
    labelling = qam.labelling("sionna")
    rounded = (labelling.to_numpy() / 10**0.5).round(3)
    assert qam.labelling(labelling.points) == labelling != qam.labelling("matlab")
    assert qam.labelling(load_constellation(labelling.points)) == labelling
    assert qam.labelling(rounded[:, None], scale="unit") == labelling
    assert {pickle.loads(pickle.dumps(labelling))} == {labelling}
    assert (len(labelling), labelling.bits_per_point) == (16, 4)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ("gray", "Use matlab, octave"),
        ("siona", 'Did you mean "sionna"'),
        (4, "not a labelling"),
        ([-3, -1, 1], "each of the 4 points"),
        (np.array([-3, -1, 1, 1.1]), "each of the 4 points"),
        ([-3, -1, 1, 4], "each of the 4 points"),
        (np.array([[-3, -1], [1, 3]]), "order of its points"),
    ],
)
def test_what_is_no_labelling_is_refused(labels, message):
    with pytest.raises(InputError, match=message):
        load_constellation("4pam").labelling(labels)


def test_six_points_have_indices_but_no_bits():
    labelling = load_constellation("6pam").labelling([5, 3, 1, -1, -3, -5])
    assert certify("mimo-1", [[1]], [4.9], [0], "6pam", decisions="indices", index_base=0, labels=labelling)
    with pytest.raises(InputError, match="cannot be labelled by bits"):
        certify("mimo-1", [[1]], [4.9], [0], "6pam", decisions="bits", labels=labelling)


def test_a_labelling_serves_only_the_same_points():
    labelling = load_constellation("bpsk").labelling("sionna")
    frame = ("mimo-1", [[1]], [0.9], [0])
    assert certify(*frame, [1, -1], decisions="bits", labels=labelling)
    with pytest.raises(InputError, match="each of the 2 points"):
        certify(*frame, [0, 1], decisions="bits", labels=labelling)
