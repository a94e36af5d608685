"""Carlsson and Eager's approximations, typed in as the paper prints them."""

from math import comb, sqrt
from math import log as ln

g = 0.5772156649015329


def alternating(k, power):
    return sum((-1) ** j * comb(k, j) * j**power * ln(j) for j in range(2, k + 1))


def sums(N, alpha, L):
    """The sums of (1 - p)^L and of p (1 - p)^L."""
    w = ln(N) + g
    if alpha == 1:
        return (
            N - L / w * (ln(N) - ln(L / w) + 1 - g + L / (2 * N * w)),
            1 - (ln(L / w) + 2 * g - L / (N * w)) / w,
        )
    return (
        N - L + L**2 / (4 * N) * (ln(2 * N / L) + L / (6 * N) + 3 / 2 - g),
        1 - L / (2 * N) * (ln(2 * N / L) + L / (4 * N) + 1 - g),
    )


def table_2(N, alpha, L, k):
    """H, I, A and the transient hit rate."""
    w = ln(N) + g
    if alpha == 1 and k == 1:
        A = L / w * (ln(N) - ln(L / w) + 1 - g + L / (2 * N * w))
        I = 1 - (ln(L / w) + 2 * g - L / (N * w)) / w
        H = (ln(L / w) + 2 * g - L / (N * w)) / w
        return H, I, A, (ln(L / w) + 2 * g - 1 - L / (2 * N * w)) / w
    if k == 1:
        A = L * (1 - L / (4 * N) * (ln(2 * N / L) + L / (6 * N) + 3 / 2 - g))
        I = 1 - L / (2 * N) * (ln(2 * N / L) + L / (4 * N) + 1 - g)
        H = L / (2 * N) * (ln(2 * N / L) + L / (4 * N) + 1 - g)
        return H, I, A, L / (4 * N) * (ln(2 * N / L) + L / (6 * N) + 3 / 2 - g)
    if alpha == 1 and k == 2:
        A = (2 * ln(2) - L / (N * w)) * L / w
        H = (ln(L / w) + 2 * g - ln(2)) / w
        I = (ln(2) - L / (N * w)) / w
        return H, I, A, (ln(L / w) + 2 * g - 2 * ln(2)) / w
    if k == 2:
        A = L**2 / (2 * N) * (ln(N / (2 * L)) + L / (2 * N) + 3 / 2 - g)
        H = L / N * (ln(2) - L / (4 * N))
        I = L / (2 * N) * (ln(N / (2 * L)) + 3 * L / (4 * N) + 1 - g)
        return H, I, A, L / N * (ln(2) - L / (8 * N) - 1 / 4)
    if alpha == 1:
        A = alternating(k, 1) * L / w
        H = (ln(L / w) + 2 * g - alternating(k, 0)) / w
        I = sum((-1) ** j * comb(k - 1, j - 1) * ln(j) for j in range(2, k + 1)) / w
    elif k == 3:
        A = (9 * ln(3) - 12 * ln(2) - L / N) * L**2 / (4 * N)
        H = L / (2 * N) * alternating(k, 1)
        I = L / (2 * N) * (3 * ln(3) - 4 * ln(2) - L / (2 * N))
    else:
        A = -alternating(k, 2) * L**2 / (4 * N)
        H = L / (2 * N) * alternating(k, 1)
        I = L / (2 * N) * sum((-1) ** j * comb(k - 1, j) * (j + 1) * ln(j + 1) for j in range(1, k))
    return H, I, A, H + I - A / L


def lifetime(N, alpha, C, k):
    """L for a capacity C. The last formula has a slip."""
    w, beta, f = ln(N) + g, ln(C) / ln(N), C / N
    x, r = (1 - beta) * ln(N), sqrt(f)
    if alpha == 1 and k == 1:
        return N**beta * w * (x + g - 1) / ((x + g) * (x - g + ln(x + g)))
    if alpha == 1 and k == 2:
        return C * w * (1 + C / (4 * ln(2) ** 2 * N)) / (2 * ln(2))
    if alpha == 1:
        return C * w / alternating(k, 1)
    if k == 1:
        return 2 * f * N / (1 - f / 4 + sqrt((1 + f / 4) ** 2 - f * (ln(2 / f) + 3 / 2 - g)))
    if k == 2:
        root = sqrt((3 + r / 2) ** 2 - 8 * (ln(2 * r) - r / 2 + 1 / 2 + g))
        return 4 * r * N / (1 - r / 2 + root)
    if k == 3:
        root = sqrt((r - 1) ** 2 - (1 + 2 * r) * (1 + 2 * r - 9 * ln(3) + 12 * ln(2)))
        return 2 * r * (1 + 2 * r) * N / (3 * r + root)
    return 2 * r * N / -alternating(k, 2)


def bound_hits(N, alpha, R):
    """Section 5.2: at most so many of R requests hit."""
    if alpha == 1:
        x = R / (ln(N + 1) + g)
        return 1 + x * (ln(x) + 2 * g - 1)
    return 1 + R**2 / (4 * (N + 1)) * (ln(2 * (N + 1) / R) + R / (6 * (N + 1)) + 3 / 2 - g)


def bound_share(N, alpha, C):
    """Section 5.2: the C most popular objects draw at most this share."""
    if alpha == 1:
        return (ln(C + 1) + g) / (ln(N) + g)
    return (sqrt(C + 1 / 2) - 1 / sqrt(2)) / (sqrt(N + 1) - 1)
