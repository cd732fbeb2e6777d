"""A cyclic algebra inside the matrices, given by the images of y, x and u."""

from itertools import accumulate

from .cyclic import CyclicAlgebra
from .findings import Findings
from .matrices import Matrix, combination, diagonal, read_matrices, shape, times
from .reading import Data, require
from .rings import Ring, Scalar


def read_image(data: Data, like: Matrix, findings: Findings) -> tuple[CyclicAlgebra, list[Matrix]]:
    """The algebra, and the images of its basis over Q. It is simple, so they are independent."""
    ring = like[0][0].ring
    own, sigma, gamma, places, images = data.fields("ring", "sigma", "gamma", "places", "images")
    algebra = CyclicAlgebra(Ring(own), sigma, gamma, places, findings)
    y, x, u = read_matrices(images.items(3), ring.scalar)
    size = len(y)
    images.expect(shape(y) == shape(like) == (size, size), "they must be square, of the code's size")
    n = algebra.degree
    d = algebra.ring.polynomial.degree()
    require(n <= size, "the algebra's degree is at most the code's size")
    zero = diagonal(ring.zero, size)
    one = diagonal(ring.one, size)
    ys = list(accumulate([y] * d, times, initial=one))
    xs = list(accumulate([x] * n, times, initial=one))
    us = list(accumulate([u] * n, times, initial=one))

    def is_image(matrix: Matrix, scalar: Scalar, left: Matrix = one) -> bool:
        """Whether the matrix is `left` times the image of the scalar."""
        terms = scalar.terms()
        require(all(j <= d and k <= n for (j, k), _ in terms), "the algebra's polynomials are reduced")
        monomials = [times(left, times(ys[j], xs[k])) for (j, k), _ in terms]
        coefficients = [ring.constant(c) for _, c in terms]
        difference = combination([ring.constant(-1), *coefficients], [matrix, *monomials])
        return not any(map(any, difference))

    central, _ = algebra.ring.generators
    holds = [is_image(zero, Scalar(algebra.ring, poly)) for poly in algebra.ring.basis]
    holds += [is_image(times(y, other), central, other) for other in (x, u)]
    holds += [is_image(times(x, u), algebra.image, u), is_image(us[n], algebra.gamma)]
    require(all(holds), "the images of y, x and u satisfy the algebra's relations")
    subfield = [times(q, r) for q in xs[:n] for r in ys[:d]]
    return algebra, [times(p, each) for p in us[:n] for each in subfield]
