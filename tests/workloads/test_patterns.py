"""Wherever a user gives a regular expression, it gets a quick answer or a quick refusal."""

import re

import pytest

SLOW = "(.*)*(.*)*[#%]$"
TARGET = {"cells": ".", "figure": "ns_per_op", "times_better": 1, "than": "."}
PLACES = {
    "exclude[1]": {"exclude": ["^none", SLOW]},
    "targets[0].cells": {"targets": [TARGET | {"cells": SLOW}]},
    "targets[0].than": {"targets": [TARGET | {"than": SLOW}], "structures": ["tuned-compressed"]},
    "tables[0].cells": {"tables": [{"name": "a", "cells": ["rank", SLOW]}]},
    f"--filter {SLOW}": {},
}


@pytest.mark.parametrize("place", PLACES)
def test_a_slow_pattern_is_refused_before_anything_runs(bench, place):
    options = place.split() if place.startswith("--") else []
    process = bench("plan", bench.suite(**PLACES[place]), *options, timeout=100)
    assert process.returncode == 2
    assert f"{place}: this regular expression takes too long" in process.stderr


def test_so_is_one_that_backtracks_without_reading_anything(bench):
    process = bench("plan", bench.suite(exclude=r"(?:|){50}(?!)"), timeout=100)
    assert "takes too long" in process.stderr


def test_ordinary_patterns_are_spared_however_many_cells_there_are(bench):
    inputs = [{"name": "a" * 30, "generator": "bits", "n": list(range(1000, 1400))}]
    names = re.findall(r"tuned/\S+", bench("plan", bench.suite(inputs=inputs)).stdout)
    listed = "|".join(f"^{re.escape(name)}$" for name in names[:300])
    process = bench("plan", bench.suite(inputs=inputs, exclude=".*n=10.*x"), "--filter", listed)
    assert re.findall(r"tuned/\S+", process.stdout) == names[:300] and len(names) == 400
    suite = bench.suite(inputs=inputs, exclude=".*.*.*x")
    assert bench("plan", suite, "--filter", "n=1000/").returncode == 0


@pytest.mark.parametrize("pattern", ["(?:){45000}x", "((?:){200}){2,200}", "a{70000,}"])
def test_so_is_one_that_is_too_large_to_compile(bench, pattern):
    assert "lower its counts" in bench("plan", bench.suite(exclude=pattern), timeout=100).stderr
    assert bench("plan", bench.suite(exclude=r"(\d{4}|x{1,999}){3}")).returncode == 0
