"""The work per operation and the space of a string of independent symbols, from its constants.

The formulas follow structures/dynseq/paper/: constants.hpp, level_plan.hpp and sums_plan.hpp.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

from .trees import (
    WORD,
    FleischerTree,
    Plan,
    RedBlackTree,
    Row,
    Work,
    bits_for,
    divide_up,
    height_limit,
)

PAPER, PRIOR = "he-munro", "gonzalez-navarro"
OPERATIONS = ("access", "rank", "insert")


def paper_leaf_bits(lg_n: int) -> int:
    return math.ceil(lg_n**2 / math.log2(lg_n) - 1e-9)


@dataclass(frozen=True)
class Text:
    """Uniform over 2^symbol_bits symbols, or bits of any density."""

    symbol_bits: int = 1
    density: float = 0.5

    @property
    def entropy(self) -> float:
        return -self.symbol_bits * sum(p * math.log2(p) for p in (self.density, 1 - self.density))


@dataclass(frozen=True)
class String:
    name: str
    n: int
    text: Text
    lg_n: int  # the constants are computed from this
    leaf_bits: int = 0  # L; 0 for the structure's own formula
    most_lookup_bits: int = 2**30  # a real table takes at most 20

    @property
    def is_paper(self) -> bool:
        return self.name == PAPER

    @property
    def half_leaf(self) -> int:
        return self.leaf_bits or (paper_leaf_bits(self.lg_n) if self.is_paper else self.lg_n ** 2)

    @property
    def block(self) -> int:
        return math.ceil(math.pow(self.lg_n, 1.5) - 1e-9)

    @property
    def capacity(self) -> int:
        bits = 2 * self.half_leaf
        return bits - bits % self.block if bits % self.block <= bits // 4 else bits

    @property
    def lookup_bits(self) -> int:
        return min(max((self.lg_n + 1) // 2, 4), self.most_lookup_bits)

    @property
    def planned(self) -> int:
        """The most symbols that it may be given before it has been rebuilt. The factors are those
        of most_symbols in succinct_rebuilding.hpp."""
        return (33 if self.is_paper else 45) * self.n // 16 + 32

    @property
    def widths(self) -> list[int]:
        digit = (self.lg_n.bit_length() - 1) // 2
        below = divide_up(self.text.symbol_bits, digit) - 1
        return [self.text.symbol_bits - below * digit] + [digit] * below

    def tree(self, plan: Plan, exponent: float) -> FleischerTree | RedBlackTree:
        degree = max(math.ceil(self.lg_n**exponent - 1e-9), 2)
        return FleischerTree(plan, degree) if self.is_paper else RedBlackTree(plan, degree)

    def work(self, operation: str) -> Work:
        """The work of one operation. An insert is taken between rebuilds, when every full leaf has
        an overflow leaf."""
        levels = [Level(self, width, operation == "insert") for width in self.widths]
        prefixes = [sum(self.widths[: at + 1]) for at in range(len(levels))]
        known = max(1, sum(2**bits * 2 * self.block <= self.planned for bits in prefixes))
        starts = Work(0, prefixes[known - 1] / 2 if known > 1 else 0)
        if operation == "insert":
            return sum((level.insert(level is not levels[-1]) for level in levels), starts)
        if operation == "rank":
            return sum((level.rank() for level in levels + levels[known:]), starts)
        return sum((level.rank() + level.scan() for level in levels[:-1]), levels[-1].access())

    def bits_per_symbol(self) -> tuple[float, float]:
        """The space in use, and the space with what is reserved but untouched."""
        levels = [Level(self, width, False).bits() for width in self.widths]
        tables = sum(Level(self, width, False).table_bits() for width in set(self.widths))
        used, held = ((sum(each) + tables) / self.n for each in zip(*levels))
        return used, held


@cache
def mean_offset_bits(length: int, q: int, density: float) -> float:
    """The expected logarithm of a class's size, and what rounding it up adds."""

    def mean_log_factorial(p: float) -> float:
        logs = [math.lgamma(k + 1) for k in range(length + 1)]
        ways = [logs[length] - logs[k] - logs[length - k] for k in range(length + 1)]
        return sum(
            math.exp(ways[k] + k * math.log(p) + (length - k) * math.log(1 - p)) * logs[k]
            for k in range(length + 1)
        )

    shares = {density: 1, 1 - density: 1} if density != 0.5 else {1 / q: q}
    repeats = sum(times * mean_log_factorial(p) for p, times in shares.items())
    is_uniform_chunk = sum(times * p**length for p, times in shares.items())
    rounding = 0.45  # just under half a bit, as a size that is a power of two needs none
    return (math.lgamma(length + 1) - repeats) / math.log(2) + rounding * (1 - is_uniform_chunk)


class Level:
    """One level of the wavelet tree, with the names of level_plan and sums_plan."""

    def __init__(self, string: String, width: int, has_had_inserts: bool) -> None:
        self.string, self.q = string, 2**width
        capacity, is_paper = string.capacity, string.is_paper
        self.chunk = string.lookup_bits // width
        class_bits = bits_for(math.comb(self.chunk + self.q, self.q))
        self.chunk_bits = class_bits + mean_offset_bits(self.chunk, self.q, string.text.density)
        self.least = capacity // width - capacity // width // 4
        self.most = min(divide_up(capacity, class_bits) * self.chunk, 4 * capacity // width)
        self.most_bits = (self.most + 1) * width + 3 * self.most // self.chunk * (class_bits + 1)
        self.chunks = max(capacity / self.chunk_bits - 0.5, divide_up(self.least, self.chunk))
        self.length = self.chunks * self.chunk
        self.full_leaves = max(1000 * string.n // round(1000 * (self.length + is_paper)), 1)
        self.leaves = self.full_leaves * (2 if is_paper or has_had_inserts else 1)
        shortest = self.least - 1 if is_paper else (self.least + 1) // 2
        self.most_leaves = 2 * (string.planned // shortest) + 3

        self.k = bits_for(self.most + 2)
        half = max(string.half_leaf // (self.q * self.k), 4)
        degree = max(math.ceil(string.lg_n**0.4 - 1e-9), 2)
        half = max(half, height_limit(self.most_leaves // half + 2, degree)) if is_paper else half
        self.limit = 2 * half
        self.most_sum_leaves = self.most_leaves // (half if is_paper else self.limit // 4) + 2
        climb = height_limit(self.most_sum_leaves, degree) if is_paper else 0
        self.built_positions = min(self.limit - max(self.limit // 4, climb), self.leaves)
        self.sum_leaves = divide_up(self.leaves, self.built_positions)

    @cached_property
    def tree(self) -> FleischerTree | RedBlackTree:
        string = self.string
        symbols = Row(self.most + 1, string.planned)
        ids = self.most_leaves * len(string.widths)
        plan = Plan(self.leaves, self.most_leaves, ids, symbols, Row(1, self.most_leaves), 1)
        return string.tree(plan, 0.5)

    @cached_property
    def sums(self) -> FleischerTree | RedBlackTree:
        string = self.string
        positions = Row(self.limit + 1, self.most_leaves)
        counts = Row((self.limit + 1) * (self.most + 1), string.planned)
        ids = self.most_sum_leaves * len(string.widths)
        plan = Plan(self.sum_leaves, self.most_sum_leaves, ids, positions, counts, self.q)
        return string.tree(plan, 0.4)

    def _blocks_to_middle(self, bits: float) -> float:
        return (max(bits / self.string.block, 1) + 1) / 2

    def scan(self) -> Work:
        """Each class up to the middle of a superblock is read and looked up."""
        return Work(0, self.chunks + 1 + self._blocks_to_middle(self.chunks * self.chunk_bits))

    def _reach_count(self) -> Work:
        return Work(0, 1 + self._blocks_to_middle(self.built_positions * self.q * self.k))

    def _add_up_counts(self) -> Work:
        per_lookup = max(self.string.lookup_bits // self.k, 1)
        reads = max(self.built_positions / 2 / per_lookup, 1) * (2 if per_lookup > 1 else 1)
        return self._reach_count() + Work(0, reads - 1)

    def access(self) -> Work:
        return self.tree.find(0, 1) + self.scan() + Work(0, 2)

    def rank(self) -> Work:
        return self.access() + self.sums.find(0, 1) + self._add_up_counts()

    def _shift(self, share: float) -> Work:
        """A chunk is decoded and coded, and that share of a full superblock moves."""
        bits = self.chunks * self.chunk_bits
        blocks = bits / self.string.block
        return Work(0, 8 + share * (2 * bits / WORD + blocks) + 2 * blocks * (share > 0))

    def insert(self, needs_rank: bool) -> Work:
        """Case 2: the first symbol passes to the overflow leaf, and the new one goes in."""
        trees = self.tree.find(0, 1) + self.tree.find(1, 1) + self.tree.add(0) * 3
        sums = self.sums.find(0, 0) * 2 + self.sums.find(0, needs_rank) + self.sums.add(1) * 3
        counts = self._reach_count() * 6 + self._add_up_counts() * needs_rank
        leaves = self._shift(1) + self._shift(0) + self._shift(0.5) + self.scan() + Work(0, 8)
        return trees + sums + counts + leaves

    def table_bits(self) -> int:
        """Two tables code the chunks, and A1 adds up the counts if a lookup takes several."""
        per_lookup = self.string.lookup_bits // self.k
        sums = 16 << per_lookup * self.k if per_lookup > 1 else 0  # A1's entries have 16 bits
        # Fewer than 2 q^chunk strings each have a code of 64 bits and an entry of 32.
        return int(2 * 96 * self.q**self.chunk) + sums

    def _store_bits(self, superblocks: int, blocks: int, most: int, bits: int, length: int) -> int:
        """Records and blocks, in a store that is planned for `most` superblocks on each level."""
        block = self.string.block
        link = bits_for(most * len(self.string.widths) * (bits // block + 1) + 1) + 1
        record = link + bits_for(bits + 1) + bits_for(length + 2) * (1 + self.string.is_paper)
        return superblocks * record + blocks * (link + block)

    def bits(self) -> tuple[int, int]:
        block, position = self.string.block, self.q * self.k
        blocks = self.full_leaves * (math.ceil(self.chunks * self.chunk_bits / block) - 1)
        stores = self._store_bits(
            self.leaves, blocks + self.leaves, self.most_leaves, self.most_bits, self.most
        )
        stores += self._store_bits(
            self.sum_leaves,
            self.sum_leaves * divide_up(self.built_positions * position, block),
            self.most_sum_leaves,
            (self.limit + 1) * position,
            self.limit,
        )
        used, held = (stores + a + b for a, b in zip(self.tree.bits(), self.sums.bits()))
        return used, held
