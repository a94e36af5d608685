"""Plans and bounds by exhaustive search, on a day that is cut into thin slices."""

import numpy as np

from . import plain_sums


class SlicedDay:
    """The rate joins the given points with straight lines. Every corner is on a slice's edge."""

    def __init__(self, times, rates, slices=2880):
        self.period = times[-1]
        self.edges = np.linspace(0, 2 * self.period, 2 * slices + 1)
        middles = (self.edges[1:] + self.edges[:-1]) / 2 % self.period
        volumes = np.interp(middles, times, rates) * self.edges[1]
        self.before = np.append(0, np.cumsum(volumes))
        self.total, self.slices = self.before[slices], slices

    def between(self, start, end):
        return np.interp(end, self.edges, self.before) - np.interp(start, self.edges, self.before)

    def shortest(self, requests):
        """The least duration with so many requests, over every start and every end on an edge."""
        if requests > self.total:
            return np.inf
        requests *= 1 - 1e-11  # or rounding could push an end across an idle stretch
        edges, before, n = self.edges, self.before, self.slices
        forwards = np.interp(before[:n] + requests, before, edges) - edges[:n]
        backwards = edges[n:] - np.interp(before[n:] - requests, before, edges)
        return min(forwards.min(), backwards.min())


def every_capacity(p, k):
    """For each capacity below N: C, L, H, and the hit rate H + I - A / L while it fills."""
    rows = []
    for C in range(1, p.size):
        L = plain_sums.lifetime(p, C, k)
        H, I, _ = plain_sums.steady(p, L, k)
        rows.append((C, L, H, H + I - C / L))
    return rows


def plan_costs(rows, day, target, cost):
    """The cost of each capacity, if it stays on until it is full and has met the target."""
    goal = target * day.total
    durations = {C: day.shortest(L + max(goal - L * early, 0) / H) for C, L, H, early in rows}
    return {C: cost(C, duration) for C, duration in durations.items() if duration < np.inf}


def bound_cost(p, day, target, fixed_cost, tight):
    """The lower bound, request by request. `p` is in falling order."""
    goal, numbers = target * day.total, np.arange(np.ceil(day.total) + 1)
    seen = 1 - (1 - p) ** numbers[:-1, None]  # before each request, for each object

    def requests_for(chances):
        return np.interp(goal, np.cumsum(chances), numbers[1:], right=np.inf)

    def requests(C):
        if not tight:
            return max(requests_for(seen @ p), goal / p[:C].sum())
        return requests_for(np.clip(C - (np.cumsum(seen, 1) - seen), 0, seen) @ p)

    return min(day.shortest(requests(C)) * (C + fixed_cost) for C in range(1, p.size + 1))
