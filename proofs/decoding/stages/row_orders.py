"""The usual ways to list the entries of HX as the rows of T."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from proofs.decoding.arrays import Floats, Indices
from proofs.decoding.enclosures import Enclosure

_SLOT, _RX, _PART = range(3)
# From the axis that varies slowest. The first is that of `Code.equivalent_channel`.
_ORDERS = {
    (_SLOT, _RX, _PART): "HX column by column, with Re and Im alternating",
    (_PART, _SLOT, _RX): "all Re, then all Im, each of HX column by column",
    (_RX, _SLOT, _PART): "HX row by row, with Re and Im alternating",
    (_PART, _RX, _SLOT): "all Re, then all Im, each of HX row by row",
    (_SLOT, _PART, _RX): "HX column by column, with each column's Re before its Im",
    (_RX, _PART, _SLOT): "HX row by row, with each row's Re before its Im",
}
# Loose enough for a T in low precision, whose order should still be named.
_ALIKE = 0.02


class RowOrder(NamedTuple):
    """Row k of the user's T is `signs[k]` times our row `rows[k]`."""

    name: str
    rows: Indices
    signs: Floats

    def arranged(self, ours: Enclosure) -> Enclosure:
        return Enclosure(ours.middle[:, self.rows] * self.signs[:, None], ours.radius[:, self.rows])


def plain_orders(receive: int, slots: int) -> Iterator[RowOrder]:
    numbers = np.arange(2 * receive * slots).reshape(slots, receive, 2)
    for axes, name in _ORDERS.items():
        yield RowOrder(name, numbers.transpose(axes).ravel(), np.ones(numbers.size))


def _alike(given: Floats, right: Floats) -> Floats:
    """For each row, how many of its entries agree."""
    largest = abs(right).max(axis=(1, 2), keepdims=True)
    return (abs(given - right) <= _ALIKE * largest).sum(axis=(0, 2))


def _with_conjugates(order: RowOrder, given: Floats, ours: Floats, slots: int) -> RowOrder:
    """Receivers of Alamouti's kind conjugate what they get in some slots, though not in the first."""
    right = ours[:, order.rows]
    gain = _alike(given, -right) - _alike(given, right)
    slot_of_row = order.rows * slots // len(order.rows)
    is_imaginary = order.rows % 2 == 1
    conjugated = [slot for slot in range(1, slots) if gain[is_imaginary & (slot_of_row == slot)].sum() > 0]
    if not conjugated:
        return order
    signs = np.where(is_imaginary & np.isin(slot_of_row, conjugated), -1.0, 1.0)
    listed = ", ".join(map(str, conjugated))
    return RowOrder(f"{order.name}; conjugated in slot {listed}, counting from 0", order.rows, signs)


def recognised_order(given: Floats, ours: Floats, slots: int) -> RowOrder:
    """The order in which most entries agree. If that is not even most of them, it is our own."""
    orders = list(plain_orders(given.shape[1] // (2 * slots), slots))
    orders += [_with_conjugates(order, given, ours, slots) for order in orders]
    counts = [_alike(given, ours[:, order.rows] * order.signs[:, None]).sum() for order in orders]
    return orders[int(np.argmax(counts))] if 2 * max(counts) > given.size else orders[0]
