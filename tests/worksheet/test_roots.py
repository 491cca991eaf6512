import math
import random

from pytest import approx

from grader.worksheet.roots import all_roots, peak, root_near, spaced


def test_a_root_far_from_the_start():
    assert root_near(lambda x: x**4 - 16e12, 3, positive=True) == approx(2000, rel=1e-14)
    assert root_near(lambda x: x**3 + 8e6, 5, positive=False) == approx(-200, rel=1e-14)


def test_a_root_just_inside_the_edge_of_the_domain():
    def f(x):
        return math.sqrt(10 - x) - 0.01 if x <= 10 else math.nan

    assert root_near(f, 1, positive=True) == approx(9.9999)


def test_no_root_is_nan():
    assert math.isnan(root_near(lambda x: x * x + 1, 1, positive=False))


def test_a_pole_is_not_a_root():
    assert all_roots(lambda x: 1 / (x - 2.5) if x != 2.5 else math.inf, [1, 2, 3.1, 4]) == []


def test_two_roots_between_neighbouring_points():
    assert all_roots(lambda x: (x - 2.3) * (x - 2.31), [0, 1, 2, 3, 4]) == approx([2.3, 2.31])


def test_the_higher_of_two_peaks():
    def f(x):
        return math.exp(-4 * math.log(x / 2) ** 2) + 2 * math.exp(-4 * math.log(x / 300) ** 2)

    assert peak(f, 1, 1e4) == approx(300, rel=1e-6)
    assert peak(lambda x: -x, 1, 10) == 1


def test_spacing():
    assert spaced(1, 100, 2) == approx([1, 10, 100])
    assert spaced(-1, 1, 2) == [-1, 0, 1]


def test_a_jump_is_not_a_root():
    assert all_roots(lambda x: -1 if x < 0.5 else 1e9 * x, [0, 1]) == []


def test_the_nearest_root_wins_when_a_pair_hides_before_a_further_one():
    def f(x):
        return (x - 3) * (x - 3.2) * (x - 20)

    for positive in (True, False):
        assert root_near(f, 2.6, positive) == approx(3)
        assert root_near(f, 3.15, positive) == approx(3.2)
        assert root_near(f, 11, positive) == approx(3.2)
        assert root_near(f, 12, positive) == approx(20)


def test_the_nearest_root_of_random_polynomials():
    rng = random.Random(1)
    for _ in range(400):
        zeros = [10 ** rng.uniform(-1, 2) for _ in range(rng.randint(1, 4))]
        zeros += [zeros[0] * rng.uniform(1.01, 1.2)] * rng.randint(0, 1)
        start = 10 ** rng.uniform(-1, 2)
        nearest = min(zeros, key=lambda zero: abs(zero - start))
        found = root_near(lambda x, z=zeros: math.prod(x - a for a in z), start, rng.random() < 0.5)
        assert found == approx(nearest), (zeros, start)


def test_the_nearest_root_of_a_wave_and_of_an_eigenvalue_equation():
    for start in (1, 10, 100, 1000):
        assert root_near(math.sin, start, False) == approx(round(start / math.pi) * math.pi)
    # Incropera, table B.3: the roots of x tan x = 1.
    for start, root in ((1, 0.8603), (3, 3.4256), (6, 6.4373), (10, 9.5293)):
        assert root_near(lambda x: x * math.tan(x) - 1, start, True) == approx(root, abs=1e-4)


def test_a_root_keeps_within_its_bounds():
    def f(x):
        return (x - 0.1) * (x - 1.05)

    assert root_near(f, 0.9, True, high=1) == approx(0.1)
    assert math.isnan(root_near(lambda x: x - 2, 0.5, True, high=1))
