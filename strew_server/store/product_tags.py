"""The tags of a folder's own product, in a repository that may hold several."""

import os
import re
from collections import defaultdict
from itertools import takewhile
from pathlib import Path
from statistics import fmean

from strew_server.store.git import run_git, split_records

_Product = tuple[str, ...]
"""The words of a name, without its version. A tag such as `v1.0` has none."""
_Tag = tuple[str, str]
"""Its name and its commit."""

_VERSION = re.compile(r"(?<![a-z0-9])[vr]?\d\w*")
_NO_PRODUCT = re.compile(
    r"v|rel|releases?|version|tags?|final|ga|snapshot|(?:rc|cr|m|alpha|beta|pre|preview)\d*"
)
_LEAST_OWN_TAGS = 2


def product_tags(folder: Path, commit_id: str) -> dict[str, str]:
    """By commit. Of several tags on one commit it keeps the shortest: `v1.0`, not `v1.0-rc2`.

    `commit_id` tells which other folders there are.
    """
    fields = "%(objecttype)%(*objecttype) %(objectname) %(*objectname) %(refname:strip=2)"
    lines = run_git(folder, "for-each-ref", "--sort=creatordate", f"--format={fields}", "refs/tags")
    rows = [line.split(" ", 3) for line in os.fsdecode(lines).split("\n") if line]
    tags = [(name, peeled or own) for kind, own, peeled, name in rows if kind.endswith("commit")]
    if tags and (prefix := os.fsdecode(run_git(folder, "rev-parse", "--show-prefix"))[:-2]):
        tags = _of_subfolder(folder, prefix, commit_id, tags)
    return {tagged: name for name, tagged in sorted(tags, key=lambda tag: (-len(tag[0]), tag[0]))}


def _of_subfolder(folder: Path, prefix: str, commit_id: str, tags: list[_Tag]) -> list[_Tag]:
    """Those named after it, or else those that are named after no other and go with its changes."""
    trees = _trees(folder, prefix, [tagged for _, tagged in tags])
    products: dict[_Product, list[_Tag]] = defaultdict(list)
    for name, tagged in tags:
        if trees[tagged]:
            products[_product(name)].append((name, tagged))
    parts = list(takewhile(lambda part: part != "src", prefix.split("/")))
    own_names = [
        _product("/".join(parts[start:end]))
        for end in range(len(parts), 0, -1)
        for start in range(end)
    ]
    for own in filter(None, own_names):
        if len(products.get(own, ())) >= _LEAST_OWN_TAGS:
            return products[own]
    others = _neighbours(folder, commit_id, parts) - {*own_names, ()}
    return _marking_changes([products[each] for each in products if each not in others], trees)


def _marking_changes(series: list[list[_Tag]], trees: dict[str, str]) -> list[_Tag]:
    """Of series that run side by side, those whose tags most often follow its changes."""
    places = {tagged: place for place, tagged in enumerate(trees)}
    contents = ["", *trees.values()]

    def share(tags: list[_Tag]) -> float:
        return fmean(trees[tagged] != contents[places[tagged]] for _, tagged in tags)

    best = max((each for each in series if len(each) >= _LEAST_OWN_TAGS), key=share, default=None)
    if best is None:
        return [tag for tags in series for tag in tags]
    first, last = places[best[0][1]], places[best[-1][1]]
    kept = []
    for tags in series:
        # A series before or after that one may be the same product under another name.
        is_beside = places[tags[0][1]] < last and places[tags[-1][1]] > first
        if tags is best or share(tags) > is_beside * share(best) / 2:
            kept += tags
    return kept


def _product(name: str) -> _Product:
    words = re.findall(r"[^\W_]+", _VERSION.sub(" ", name.lower().replace("_", "-")))
    return tuple(word for word in words if not _NO_PRODUCT.fullmatch(word))


def _trees(folder: Path, prefix: str, commit_ids: list[str]) -> dict[str, str]:
    """The id of the folder's content in each commit, or "" where it does not exist."""
    stdin = os.fsencode("".join(f"{each}:{prefix}\n" for each in commit_ids))
    lines = run_git(folder, "cat-file", "--batch-check=%(objectname)", stdin=stdin).splitlines()
    ids = ["" if line.endswith(b" missing") else line.decode() for line in lines]
    return dict(zip(commit_ids, ids, strict=False))


def _neighbours(folder: Path, commit_id: str, parts: list[str]) -> set[_Product]:
    """The names of the folders beside this one, and beside each one above it."""
    names = set()
    for depth in range(len(parts)):
        above = ["/".join(parts[:depth]) + "/"] * (depth > 0)
        options = ("-d", "-z", "--name-only", "--full-tree", commit_id, "--", *above)
        for path in split_records(run_git(folder, "ls-tree", *options)):
            names |= {_product(path), _product(path.rpartition("/")[2])}
    return names
