import numpy as np
import pytest
from pytest import approx
from scipy.sparse import block_diag, csr_array, diags_array, kron

from engines.space.spectrum import leading_eigenvalue


def path(size, upstream, downstream):
    """A tridiagonal matrix, and its leading eigenvalue in closed form."""
    matrix = diags_array([upstream, 1.0, downstream], offsets=[1, 0, -1], shape=(size, size))
    return matrix, 1 + 2 * np.sqrt(upstream * downstream) * np.cos(np.pi / (size + 1))


@pytest.mark.parametrize(("size", "upstream"), [(6, 1.0), (60, 1.0), (60, 0.2)])
def test_a_square_grid_with_and_without_a_current(size, upstream):
    (along, first), (across, second) = path(size, upstream, 1.0), path(size, 1.0, 1.0)
    assert leading_eigenvalue(csr_array(kron(along, across))) == approx(first * second, rel=1e-8)


def test_the_best_part_leads_and_links_between_parts_count_for_nothing():
    matrix = block_diag([[[0, 2.0], [8.0, 0]], [[3.0]], [[0, 9.0], [0.1, 0]]]).tolil()
    matrix[2, 0] = 100
    assert leading_eigenvalue(csr_array(matrix)) == approx(4)
