"""The programme's own arithmetic, by hand and against plain matrices."""

import numba
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse

from solver.lp import alike, compiling, presolve
from solver.lp.builder import Builder
from solver.lp.highs import Whole
from solver.lp.interior.method import InteriorPoint
from solver.lp.paths import by_piece, by_step
from solver.lp.paths.path import Path
from solver.lp.programme import Terms
from solver.lp.progress import Deadline

STEPS = 5


def named(count):
    return np.arange(count)


def random_programme(seed, lags=(1,), sizes=2):
    """Three rows that dear columns can always meet, the first of which may carry a state."""
    rng, builder = np.random.default_rng(seed), Builder(STEPS, named(0))
    size = np.r_[builder.add_sizes(named(sizes), 0.5, 9.0, rng.uniform(5e4, 2e5, (sizes, 1))), -1]
    state = builder.add_columns(named(1), 0.0, 4.0, size=size[0])
    rows = np.r_[
        builder.add_rows(named(1), 0.0, state),
        builder.add_rows(named(2), rng.uniform(1, 9, (2, STEPS))),
    ]
    for lag in lags:
        builder.add_terms(rows[:1], state, 0.9, lag)
    limits = rng.uniform(-1, 0, (6, STEPS)), rng.uniform(0.5, 3, (6, STEPS))
    columns = builder.add_columns(
        named(6), *limits, rng.uniform(0, 1e5, (6, STEPS)), rng.choice(size, 6)
    )
    for _ in range(2):
        builder.add_terms(rng.choice(rows, 6), columns, rng.uniform(-1, 2, (6, STEPS)))
    for way in (1.0, -1.0):
        builder.add_terms(rows, builder.add_columns(named(3), 0.0, 99.0, 1e6), way)
    builder.add_border(rows[1 : 1 + sizes], size[:-1], 0.1)
    return builder.build()


@pytest.mark.parametrize("lags", [(1,), (2, -1, 4)])
def test_the_matrix_agrees_with_activity_and_reduced_cost(lags):
    programme, rng = random_programme(0, lags), np.random.default_rng(1)
    x, y, z = (
        rng.random(programme.columns.lo.shape),
        rng.random(programme.rhs.shape),
        rng.random((2, 1)),
    )
    matrix = programme.matrix(np.ones(x.shape, bool))

    assert_allclose(
        matrix @ x.T.ravel() + programme.border_matrix() @ z[:, 0],
        programme.activity(x, z).T.ravel(),
    )
    assert_allclose(
        programme.columns.cost.T.ravel() - y.T.ravel() @ matrix, programme.reduced_cost(y).T.ravel()
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_interior_point_bounds_and_reaches_the_optimum_with_sizes(seed):
    programme = random_programme(seed)
    best = Whole(programme).solve(Deadline())
    optimum, estimate = (
        programme.objective(best.x, best.z),
        InteriorPoint(programme).converge(1e-8, Deadline()),
    )
    fixed = programme.with_sizes(best.z)
    limits = np.c_[fixed.columns.lo.T.ravel(), fixed.columns.hi.T.ravel()]
    matrix = fixed.matrix(np.ones(best.x.shape, bool))
    by_scipy = optimize.linprog(
        fixed.columns.cost.T.ravel(), None, None, matrix, fixed.rhs.T.ravel(), limits
    )

    assert by_scipy.fun + (programme.sizes.cost * best.z).sum() == pytest.approx(optimum)
    assert optimum - 1e-6 * abs(optimum) < estimate.bound <= optimum + 1e-9 * abs(optimum)
    assert programme.objective(estimate.x, estimate.z) == pytest.approx(optimum, rel=1e-6)
    assert_allclose(programme.activity(estimate.x, estimate.z), programme.rhs, atol=1e-6)


def test_scaled_copies_merge_and_are_shared_out_in_proportion():
    builder = Builder(2, named(0))
    limits = np.array([[1.0], [3.0], [3.0]])
    states = builder.add_columns(named(3), 0.0, limits)
    flows = builder.add_columns(named(3), -limits, limits * [[1], [1], [2]])
    rows, shared = builder.add_rows(named(3), 0.0, states), builder.add_rows(named(1), [0.0, 5.0])
    builder.add_terms(rows, states, np.array([0.0, 1.0]), lag=1)
    builder.add_terms(rows, flows, 1.0)
    builder.add_terms(shared, flows, -1.0)
    builder.add_terms(
        shared, builder.add_columns(named(2), 0.0, np.array([[2.0], [6.0]]), [1.0, 9.0]), 1.0
    )
    programme = builder.build()
    merger = alike.merge(programme, np.arange(4) == 3, np.zeros(8, int))
    merged = Whole(merger.merged).solve(Deadline())
    x = merger.split(merged).x

    assert (len(merger.merged.columns), len(merger.merged.rows)) == (5, 3)
    assert_allclose(x[1], 3 * x[0])
    assert_allclose(x[6:], [[1.25, 0], [3.75, 0]])
    assert_allclose(programme.activity(x), programme.rhs, atol=1e-9)


def test_an_inequality_that_cannot_bind_is_found_and_twins_become_one():
    builder = Builder(3, named(0))
    x = builder.add_columns(named(1), 0.0, 10.0)
    rows = builder.add_inequalities(
        named(3), np.array([[-np.inf], [2.0], [-1.0]]), np.array([[8.0], [np.inf], [10.0]])
    )
    totals = builder.add_totals(named(2), np.full(2, -np.inf), np.array([30.0, 29.0]))
    builder.add_terms(np.r_[rows, totals], x, 1.0)
    programme = builder.build()
    single = presolve.without_twin_rows(programme)
    own = single.columns[single.rows.own[:1]]

    assert presolve.never_bind(programme).tolist() == [False, False, True, True, False]
    assert (len(single.rows), own.lo[0, 0], own.hi[0, 0]) == (3, 2, 8)


@pytest.mark.parametrize("method", [by_step, by_piece])
def test_a_path_integrates_the_rate_over_its_pieces(method):
    # 4 units at a cost of 1, then more at 3. From 6 to 1, two fifths of the way are at 3.
    builder = Builder(1, named(0))
    x = builder.add_columns(named(2), 0.0, np.array([[4.0], [np.inf]]), np.array([[1.0], [3.0]]))
    builder.add_terms(builder.add_rows(named(1), 6.0), x, 1.0)
    measures = Terms.of(
        np.array([0, 0, 1]), np.array([0, 1, 1]), np.array([[1.0], [3.0], [1.0]]), 1
    )
    probe = sparse.csr_array(np.ones((1, 1)))
    path = Path(
        builder.build(), named(1), np.array([[5.0]]), measures, np.zeros((2, 0)), 2, probe, 1
    )
    integral = method.integrate(path)

    assert_allclose(integral.rates[0, 0], [0.4 * 3 + 0.6 * 1, 0.4])
    assert_allclose(integral.totals[:, 0], [[10, 2], [1, 0]], atol=1e-12)
    assert_allclose(integral.marginal, [[[1]]])


def test_numbas_private_switch_still_turns_reference_counting_off():
    def allocates():
        return np.zeros(3).sum()

    def compiled(options):
        return numba.njit("float64()", **options)(allocates)

    assert compiled({})() == 0
    with pytest.raises(numba.TypingError):
        compiled(compiling._BARE)
