"""The shape of a bulk-built counted tree, and from it the work of a descent and its space.

The layouts are those of structures/dynseq/paper/tree/ and of the prior work's red-black tree.
"""

from dataclasses import dataclass
from functools import cache, cached_property

WORD = 64
LOW_BITS, MIDDLE_BITS = 15, 20  # sums of up to so many bits fit a packed word whole
COARSE_BITS = 11  # that a fusion node's keys drop


@dataclass(frozen=True)
class Work:
    nodes: float = 0
    words: float = 0
    spared: float = 0  # the words that would be saved if each operation of Lemma 1 took one

    @property
    def steps(self) -> float:
        """The words, with Lemma 1 at the unit cost that the paper assumes."""
        return self.words - self.spared

    def __add__(self, other: "Work") -> "Work":
        return Work(self.nodes + other.nodes, self.words + other.words, self.spared + other.spared)

    def __mul__(self, times: float) -> "Work":
        return Work(self.nodes * times, self.words * times, self.spared * times)


def bits_for(count: int) -> int:
    return max((count - 1).bit_length(), 1)


def divide_up(value: int, divisor: int) -> int:
    return -(-value // divisor)


def height_limit(leaves: int, degree: int) -> int:
    height, leaves = 1, leaves // 2
    while leaves >= degree:
        height, leaves = height + 1, leaves // degree
    return height


@dataclass(frozen=True)
class Row:
    """The bounds that a row is planned for."""

    most_in_leaf: int
    most_in_all: int

    def sum_bits(self, leaves: int) -> int:
        return min(self.most_in_leaf * leaves, self.most_in_all).bit_length() or 1


@dataclass(frozen=True)
class Plan:
    leaves: int
    most_leaves: int
    leaf_ids: int
    first: Row
    other: Row
    others: int  # the number of rows like `other`


class RedBlackTree:
    def __init__(self, plan: Plan, _degree: int) -> None:
        self._plan = plan
        levels = (plan.leaves - 1).bit_length()
        self._depth: float = levels - (2**levels - plan.leaves) / plan.leaves

    def find(self, row: int, other: int) -> Work:
        return Work(1, 2 if row == other else 3) * self._depth

    def add(self, _row: int) -> Work:
        return Work(1, 0.5) * self._depth

    def bits(self) -> tuple[int, int]:
        """The bits in use, and those with the reserved memory, of which this tree has none."""
        plan = self._plan
        weights = bits_for(plan.first.most_in_all + 1)
        weights += plan.others * bits_for(plan.other.most_in_all + 1)
        used = (plan.leaves - 1) * (3 + 2 * bits_for(plan.leaf_ids) + weights)
        return used, used


@dataclass(frozen=True)
class ShortSums:
    """One row of a node, by Lemma 1."""

    capacity: int
    count: float
    sum_bits: int

    @property
    def is_wide(self) -> bool:
        return self.sum_bits > MIDDLE_BITS

    def _limbs(self, count: float) -> int:
        return divide_up(round(count), 3 if LOW_BITS < self.sum_bits <= MIDDLE_BITS else 4)

    def _sketch_limbs(self, count: float) -> int:
        lane = max(16, 2 ** min(self.capacity - 1, self.sum_bits - COARSE_BITS).bit_length())
        return divide_up(round(count) * lane, WORD)

    @property
    def _lookups(self) -> float:
        """The table lookups for one sketch. Even weights differ in a few adjacent bits."""
        return 1 + (self.count > 8) * 0.3 + (self.count > 14) * 0.5

    def words(self) -> int:
        if not self.is_wide:
            return self._limbs(self.capacity)
        fusion_nodes = 2 * (1 + self._sketch_limbs(self.capacity))
        full = self.capacity * self.sum_bits // WORD + 2
        return 3 * self._limbs(self.capacity) + 2 + fusion_nodes + full

    def search(self) -> float:
        if not self.is_wide:
            return self._limbs(self.count)
        return self._limbs(self.count) + 1 + self.sum()  # the guess is all but always right

    def sum(self) -> float:
        return 1 - 1 / self.count

    def update(self) -> float:
        return (self._limbs(self.count) + 1) / 2 + self.is_wide * (1 + (self._lookups + 1) / 3)


@cache
def row_words(capacity: int, sum_bits: int) -> int:
    return ShortSums(capacity, capacity, sum_bits).words()


class FleischerTree:
    def __init__(self, plan: Plan, degree: int) -> None:
        # Of each tier that is in use: a node's children, and the bits of its two kinds of row.
        self._shapes: list[tuple[float, int, int | None]] = []
        self._capacity = 4 * degree
        self._used = self._reserved = 0
        capacity, children, most, ids = self._capacity, plan.leaves, plan.most_leaves, plan.leaf_ids
        leaves_below = 1
        for height in range(1, height_limit(plan.most_leaves, degree) + 1):
            nodes = divide_up(children, 2 * degree) if children > 1 or height == 1 else 0
            leaves_below *= capacity
            first, other = plan.first.sum_bits(leaves_below), plan.other.sum_bits(leaves_below)
            only_counts = height == 1 and plan.other.most_in_leaf == 1
            # A node starts with 7 bits for its degree, as in node_tier.hpp.
            words = divide_up(7 + capacity * (1 + bits_for(ids)), WORD) + row_words(capacity, first)
            words += 0 if only_counts else plan.others * row_words(capacity, other)
            most //= degree
            self._used += nodes * words * WORD
            self._reserved += (most + 1) * words * WORD
            if nodes:
                self._shapes.append((children / nodes, first, None if only_counts else other))
            children, ids = nodes, most + 1

    @cached_property
    def _tiers(self) -> list[list[ShortSums | None]]:
        return [
            [None if bits is None else ShortSums(self._capacity, count, bits) for bits in rows]
            for count, *rows in self._shapes
        ]

    def find(self, row: int, other: int) -> Work:
        words = spared = 0.0
        for tier in self._tiers:
            searched, summed = tier[row], tier[other] if other != row else None
            words += searched.search() + searched.sum() if searched else 0
            words += 1 + (summed.sum() if summed else 0)
            spared += searched.search() - 1 if searched else 0
        return Work(len(self._tiers), words, spared)

    def add(self, row: int) -> Work:
        words = [each.update() for tier in self._tiers if (each := tier[row])]
        return Work(len(self._tiers), sum(words), sum(words) - len(words))

    def bits(self) -> tuple[int, int]:
        return self._used, self._reserved
