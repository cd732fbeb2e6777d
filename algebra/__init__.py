"""Exact numbers, matrices, algebras and codes."""

from typing import TYPE_CHECKING

from algebra.lazy import lazy_exports

if TYPE_CHECKING:
    from algebra.catalogue import catalogue_names as catalogue_names
    from algebra.codes.basis_change import change_basis as change_basis
    from algebra.codes.code import Code as Code
    from algebra.codes.cyclic_codes import cyclic_code as cyclic_code
    from algebra.errors import AzumayaError as AzumayaError
    from algebra.errors import InputError as InputError
    from algebra.errors import UndecidedError as UndecidedError
    from algebra.formats.exports import save as save
    from algebra.kronecker.families import Family as Family
    from algebra.kronecker.families import anticommuting_family as anticommuting_family
    from algebra.kronecker.families import orthogonal_family as orthogonal_family
    from algebra.loading import load_code as load_code
    from algebra.loading import load_constellation as load_constellation
    from algebra.rings.finite.quotients import quotient_ring as quotient_ring
    from algebra.rings.linear.matrices import Matrix as Matrix
    from algebra.rings.reading.evaluation import exact as exact
    from algebra.rings.reading.field_names import number_field as number_field
    from algebra.simple.anticommuting_units import matrix_units as matrix_units
    from algebra.simple.anticommuting_units import quaternion_pairs as quaternion_pairs
    from algebra.simple.cyclic import CyclicAlgebra as CyclicAlgebra
    from algebra.simple.generated import GeneratedAlgebra as GeneratedAlgebra
    from algebra.simple.places import places as places
    from algebra.simple.quaternion_products import split_product as split_product
    from algebra.simple.quaternions import QuaternionAlgebra as QuaternionAlgebra
    from algebra.simple.tensors import tensor_product as tensor_product
else:
    __getattr__, __dir__, __all__ = lazy_exports(
        __name__,
        {
            "algebra.catalogue": "catalogue_names",
            "algebra.codes.basis_change": "change_basis",
            "algebra.codes.code": "Code",
            "algebra.codes.cyclic_codes": "cyclic_code",
            "algebra.errors": "AzumayaError InputError UndecidedError",
            "algebra.formats.exports": "save",
            "algebra.kronecker.families": "Family anticommuting_family orthogonal_family",
            "algebra.loading": "load_code load_constellation",
            "algebra.rings.reading.evaluation": "exact",
            "algebra.rings.reading.field_names": "number_field",
            "algebra.rings.linear.matrices": "Matrix",
            "algebra.rings.finite.quotients": "quotient_ring",
            "algebra.simple.anticommuting_units": "matrix_units quaternion_pairs",
            "algebra.simple.cyclic": "CyclicAlgebra",
            "algebra.simple.generated": "GeneratedAlgebra",
            "algebra.simple.places": "places",
            "algebra.simple.quaternion_products": "split_product",
            "algebra.simple.quaternions": "QuaternionAlgebra",
            "algebra.simple.tensors": "tensor_product",
        },
    )
