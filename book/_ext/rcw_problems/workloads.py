"""The workloads and days that several problems share, each with the words that describe it."""

import math
from functools import cache
from random import Random
from typing import NamedTuple

import rcwlib as rcw

from .writing import n

DAY = 1440  # minutes


class Groups(NamedTuple):
    """A catalogue of popular objects and rare ones. Within a group, all are equally popular."""

    popular: int
    rare: int
    share: float  # of the requests, for the popular objects together

    @classmethod
    def drawn(cls, rng: Random) -> "Groups":
        popular, rare = rng.randrange(50, 201, 10), rng.randrange(1000, 3001, 100)
        return cls(popular, rare, rng.randrange(30, 61, 5) / 100)

    @property
    def p(self) -> tuple[float, float]:
        """The popularity of one popular object, and of one rare one."""
        return self.share / self.popular, (1 - self.share) / self.rare

    def seen(self, requests: float) -> tuple[float, float]:
        """For each kind of object, the chance that it is among so many requests."""
        return 1 - (1 - self.p[0]) ** requests, 1 - (1 - self.p[1]) ** requests

    def occupancy(self, y: tuple[float, float]) -> float:
        """The mean number of objects present, if each kind is present with these chances."""
        return self.popular * y[0] + self.rare * y[1]

    def hit_rate(self, y: tuple[float, float]) -> float:
        """The chance that a request is for an object that is present."""
        return self.share * y[0] + (1 - self.share) * y[1]

    def __str__(self) -> str:
        return f"""Requests are independent. A catalogue has {self.popular} popular objects, which
            draw {self.share:.0%} of the requests between them, and {n(self.rare)} rare ones, which
            draw the rest. Within each group, all objects are equally popular."""

    @property
    def popularities(self) -> str:
        """The first sentence of a solution."""
        return f"""A popular object has $p = {n(self.share)}/{self.popular} = {n(self.p[0])}$, and
            a rare one has $p = {n(1 - self.share)}/{n(self.rare)} = {n(self.p[1])}$."""


class Figures(NamedTuple):
    """What a problem may tell of an LRU cache, rounded as it is told."""

    C: int
    L: int
    H: float
    I: float
    K: int


@cache
def lru_figures(N: int, alpha: float, C: int, k: int) -> Figures:
    """The figures of a real cache under a Zipf law, so that a problem's numbers belong together."""
    law = rcw.Zipf(N, alpha)
    window = rcw.matching_rcw(rcw.LRU(C, k), law)
    steady, L = rcw.steady_state(window, law), window.lifetime
    H, I = steady.hit_rate, steady.insertion_rate
    return Figures(C, round(L), round(H, 3), round(I, 3), round(C - L * I))


def triangle(peak: int) -> str:
    """The words for a triangular day, which has `peak * DAY / 2` requests."""
    return f"""A site's request rate climbs in a straight line from zero at midnight to {peak}
        requests a minute at noon, and falls back to zero in the same way."""


def minutes_on_triangle(share: float) -> float:
    """The shortest interval of a triangular day that holds this share of its requests."""
    return DAY * (1 - math.sqrt(1 - share))
