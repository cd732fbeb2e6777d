"""The rows and columns that an index into a matrix selects."""

from __future__ import annotations

import operator
from typing import SupportsIndex

from algebra.errors import InputError, quoted, shortened

_FORMS = "Write M[i, j] for an entry, M[i, :] for a row and M[:, j] for a column, counting from 0."


class OutOfRangeError(InputError, IndexError):
    """An index is past the edge of a matrix."""


class IndexFormError(InputError, TypeError):
    """An index is not a row and a column."""


def _positions(index: object, count: int, subject: str) -> range:
    everything = range(count)
    if not isinstance(index, slice | SupportsIndex):
        raise IndexFormError(f"{quoted(index)} is neither a whole number nor a slice.", _FORMS)
    try:
        if isinstance(index, slice):
            chosen = everything[index]
        else:
            position = everything[operator.index(index)]
            chosen = range(position, position + 1)
    except IndexError:
        raise OutOfRangeError(f"there is no {subject} {shortened(index)} among {count}.", _FORMS) from None
    except (TypeError, ValueError):
        raise IndexFormError(f"{quoted(index)} selects no {subject}s by their numbers.", _FORMS) from None
    return chosen


def selection(index: object, shape: tuple[int, int]) -> tuple[range, range, int]:
    """The rows, the columns, and how many of the two were given as slices."""
    if not isinstance(index, tuple | list) or len(index) != 2:
        raise IndexFormError(f"the index {quoted(index)} is not a row and a column.", _FORMS)
    rows = _positions(index[0], shape[0], "row")
    columns = _positions(index[1], shape[1], "column")
    return rows, columns, sum(isinstance(each, slice) for each in index)
