"""Keeps a history and its page on a branch of their own, which several jobs may push to at once."""

import random
import subprocess
import tempfile
import time
from pathlib import Path

from ..results import BadResults, Json
from .entries import append
from .page import Step, write_page

ATTEMPTS = 12
HISTORY, PAGE = "history.jsonl", "index.html"


def git(*arguments: str, given: str = "") -> str:
    """Runs git in the current repository. No caller changes its working tree or its branches."""
    done = subprocess.run(["git", *arguments], input=given, capture_output=True, encoding="utf-8")
    if done.returncode != 0:
        raise BadResults(f"`git {' '.join(arguments)}` failed: {done.stderr.strip()}")
    return done.stdout


def tip_of(remote: str, branch: str) -> str:
    """The branch's last commit on the remote, or "" if it has no such branch."""
    return git("ls-remote", "--", remote, f"refs/heads/{branch}").partition("\t")[0]


def commit_on(tip: str, entries: list[Json], folder: Path) -> tuple[str, list[Step]]:
    listed = git("ls-tree", "--full-tree", "-z", tip).split("\0")[:-1] if tip else []
    files = {line.partition("\t")[2]: line for line in listed}
    if files and HISTORY not in files:
        raise BadResults(f"that branch has files, but no {HISTORY}. Give another --branch.")
    (folder / HISTORY).write_text(git("show", f"{tip}:{HISTORY}") if files else "", "utf-8")
    for entry in entries:
        append(folder / HISTORY, entry)
    steps = write_page(folder / HISTORY, folder)
    for name in (HISTORY, PAGE):
        blob = git("hash-object", "-w", str(folder / name)).strip()
        files[name] = f"100644 blob {blob}\t{name}"
    tree = git("mktree", "-z", given="".join(line + "\0" for line in files.values())).strip()
    author = ["-c", "user.name=dynseq-history", "-c", "user.email=dynseq-history@invalid"]
    message = ["-m", f"Add the figures of {entries[0]['commit'][:12]}"]
    return git(*author, "commit-tree", tree, *message, *(["-p", tip] if tip else [])).strip(), steps


def publish(entries: list[Json], remote: str, branch: str) -> list[Step]:
    """Adds the entries to the branch. If another job pushes first, tries again on top of it."""
    for entry in entries:
        commit = entry["commit"].removesuffix("-dirty")
        entry["committed"] = int(git("show", "-s", "--format=%ct", "--end-of-options", commit))
    for attempt in range(ATTEMPTS):
        if tip := tip_of(remote, branch):
            git("fetch", "--quiet", "--", remote, f"refs/heads/{branch}")
        with tempfile.TemporaryDirectory() as folder:
            commit, steps = commit_on(tip, entries, Path(folder))
        try:
            git("push", "--quiet", "--", remote, f"{commit}:refs/heads/{branch}")
            return steps
        except BadResults:
            if tip_of(remote, branch) == tip:
                raise
        time.sleep(random.uniform(0, attempt))
    raise BadResults(f"other jobs got ahead of this one {ATTEMPTS} times. Run it again.")
