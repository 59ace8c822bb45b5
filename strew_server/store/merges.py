"""What a merge says of the commits that it brings in."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from strew_server.store.commits import Commit
from strew_server.store.fix_words import verdict_on

# More than this is a release or a long-lived branch, and not the work on one bug.
_MOST_COMMITS_FOR_ONE_BUG = 30
# As git, GitHub, GitLab, Gitea, Bitbucket and Azure DevOps write them.
_SUBJECTS = tuple(
    re.compile(pattern)
    for pattern in (
        r"Merge pull request #\d+ in \S+ from (?P<branch>\S+)",
        r"Merge pull request #\d+ from (?:[^/\s]+/)?(?P<branch>\S+)",
        r"Merge pull request '(?P<title>.*)' \(#\d+\) from (?P<branch>\S+)",
        r"Merge (?:remote[- ](?:tracking )?)?(?:branch|tag|commit) '(?P<branch>[^']+)'",
        r"Merged in (?P<branch>\S+)",
        r"(?:Merged PR |Pull request #)\d+: (?P<title>.*)",
        r"Merged? (?P<branch>\S+) (?:in)?to \S+$",
    )
)
_BRANCH_IN_BODY = re.compile(r"(?m)^Merge in \S+ from (\S+) to \S+$")
# The lists of commits and conflicts that follow speak of single commits, or of none.
_LISTS = re.compile(r"(?ms)^(?:\* |# |Conflicts:|Squashed commit|See merge request ).*")
_FIX_BRANCH = re.compile(r"(?<![a-z])(?:(?:bug|hot)?fix(?:es)?|bugs?|defect)(?![a-z])")
_FEATURE_BRANCH = re.compile(r"(?:^|/)(?:feat(?:ure)?s?|docs?|chore|refactor|tests?|dependabot)/")
_NUMBER_IN_BRANCH = re.compile(
    r"(?i)(?:^|/)(?:(?:issues?|gh|(?:bug|hot)?fix|bug)[-_]?)?(\d+)(?![.\w])"
)


def lines_of(commits: Mapping[str, Commit], tips: Sequence[str]) -> dict[str, str]:
    """For each commit, the merge that first brought it in, or "". A merge precedes its commits."""
    lines: dict[str, str] = {}
    pending = [(tip, "") for tip in tips]
    while pending:
        commit_id, merge_id = pending.pop()
        while commit_id in commits and commit_id not in lines:
            lines[commit_id] = merge_id
            first, *others = commits[commit_id].parents or ("",)
            pending += ((other, commit_id) for other in others)
            commit_id = first
    return lines


def with_merges_words(
    commits: Mapping[str, Commit], lines: Mapping[str, str], pattern: re.Pattern[str] | None
) -> dict[str, Commit]:
    """The commits of which a merge has something to say, with `merged_as` and `fix_id` set."""
    sizes: Counter[str] = Counter()
    for commit_id, merge_id in reversed(list(lines.items())):
        sizes[merge_id] += 1 + sizes.get(commit_id, 0)
    said: dict[str, tuple[str, str]] = {}
    changed = {}
    for commit_id, merge_id in lines.items():
        if not merge_id or sizes[merge_id] > _MOST_COMMITS_FOR_ONE_BUG:
            continue
        if len(commits[merge_id].parents) > 2:  # Its words may be of any of its branches.
            continue
        if merge_id not in said:
            words, is_fix = _read_merge(commits[merge_id].message, pattern)
            outer_words, outer_fix = said.get(lines[merge_id], ("", ""))
            said[merge_id] = f"{words}\n{outer_words}".strip(), merge_id if is_fix else outer_fix
        commit, (words, fix_id) = commits[commit_id], said[merge_id]
        if not fix_id or (not pattern and verdict_on(commit.message) is False):
            fix_id = commit.fix_id
        changed[commit_id] = replace(commit, merged_as=words, fix_id=fix_id)
    return changed


def _read_merge(message: str, pattern: re.Pattern[str] | None) -> tuple[str, bool]:
    """Its words without the target branch and the request's number, and whether they say fix."""
    subject, _, body = message.partition("\n")
    found = next(filter(None, (each.match(subject) for each in _SUBJECTS)), None)
    parts = found.groupdict() if found else {"title": subject}
    branch = parts.get("branch") or "".join(_BRANCH_IN_BODY.findall(body)[:1])
    body = _LISTS.sub("", _BRANCH_IN_BODY.sub("", body))
    text = f"{parts.get('title', '')}\n\n{body.strip()}".strip()
    numbers = "".join(f" #{number}" for number in _NUMBER_IN_BRANCH.findall(branch))
    words = f"{branch}{numbers}\n{text}"
    if pattern:
        return words, bool(pattern.search(branch) or pattern.search(text))
    verdict = verdict_on(text)
    return words, _is_for_a_fix(branch.lower()) if verdict is None else verdict


def _is_for_a_fix(branch: str) -> bool:
    if _FEATURE_BRANCH.search(branch) or not _FIX_BRANCH.search(branch):
        return False
    return verdict_on(re.sub(r"[-_/]+", " ", branch)) is not False
