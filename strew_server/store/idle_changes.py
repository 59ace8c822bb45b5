"""Edits that change nothing: white space, commits that blame ignores, and version stamps."""

import re
import zlib
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from strew_server.java.facts import MAX_FILE_BYTES
from strew_server.store.cache import Cache
from strew_server.store.commits import Change, Commit
from strew_server.store.git import GitError, read_blobs, run_git

IGNORE_REVS = ".git-blame-ignore-revs"
# To compare the contents of every edit would take longer than all the rest. Old ones weigh little.
_NEWEST_EDITS = 3_000
_SUSPECT_EDITS = 1_500
_SWEPT_EDITS = 1_500
_FILES_IN_A_SWEEP = 100
_SAYS_LAYOUT = re.compile(
    r"format|white.?space|indent|\btabs?\b|spotless|prettier|line.?(?:end|break)|crlf|\beol\b"
    r"|code.?style|\bimports\b"
)
_BOT = re.compile(r"(?i)\[bot\]|(?<![a-z])(?:bot|jenkins|buildmaster|github.actions)\b|releasebot")
_VERSION = r"(?:version |to )?v?\d+(?:\.\d+)+"
_SAYS_RELEASE = re.compile(
    rf"\[(?:maven-release-plugin|gradle release plugin|jgitflow)|^(?:\w+(?:\(.*\))?: )?"
    rf"(?:release[sd]? (?:\S+ )?{_VERSION}|(?:bump|set|update)\w* (?:the )?version|v?\d+(?:\.\d+)+$"
    r"|prepare (?:for )?(?:the )?(?:next |release)|next development version)|^chore\(release\)"
)
_TOKEN = re.compile(
    rb'(?s)("""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|\'(?:\\.|[^\'\\\n])*\')|(/\*.*?\*/|//[^\n]*)'
)
_IMPORT = re.compile(rb"(?m)^[ \t]*import\s[\w\s.*]+;")
_NUMBERS = re.compile(rb"\d+(?:[-.](?:SNAPSHOT|RELEASE|Final|(?:RC|M|alpha|beta)[-.]?\d*))?")
_SPACE = b" \t\r\n\f"
_Edit = tuple[str, str, bool]
"""The blobs before and after, and whether the commit may be a version stamp."""


def without_idle_changes(
    folder: Path, cache: Cache, commits: Sequence[Commit], files: Mapping[str, str]
) -> tuple[list[Commit], bool]:
    """`commits`, newest first, and whether the clone had the contents to compare.

    `files` has the newest commit's blobs by path. An idle edit is dropped, or if the file was
    also renamed it is left as a move.
    """
    ignored = _ignored_ids(folder, files)
    bots = {author for author in {each.author for each in commits} if _BOT.search(author)}
    stamps = set()
    for commit in commits:
        says_release = _SAYS_RELEASE.search(_subject(commit))
        if says_release and commit.author in bots:
            ignored.add(commit.id)
        elif (says_release or commit.author in bots) and not commit.is_fix:
            stamps.add(commit.id)
    wanted = _worth_comparing([each for each in commits if each.id not in ignored], stamps)
    verdicts = _compare(folder, cache, wanted)
    idle = {edit for edit, is_idle in verdicts.items() if is_idle}
    idle_blobs = {new for _, new, _ in idle}
    kept = []
    for commit in commits:
        if commit.id in ignored or any(each.new_blob in idle_blobs for each in commit.changes):
            paths = {
                each.path
                for each in commit.changes
                if commit.id in ignored
                or (each.old_blob, each.new_blob, commit.id in stamps) in idle
            }
            kept.append(replace(commit, changes=tuple(_unedited(commit.changes, paths))))
        else:
            kept.append(commit)
    return kept, len(verdicts) == len(wanted)


def named_ignore_lists(folder: Path) -> list[str]:
    try:
        named = run_git(folder, "config", "--get-all", "blame.ignoreRevsFile")
    except GitError:  # It is not set.
        return []
    return named.decode(errors="replace").splitlines()


def _unedited(changes: Sequence[Change], paths: Collection[str]) -> Iterator[Change]:
    for change in changes:
        if change.path not in paths or change.status not in ("modified", "renamed"):
            yield change
        elif change.status == "renamed":
            yield replace(change, status="moved", lines=change.lines and 0)


def _subject(commit: Commit) -> str:
    return commit.message.partition("\n")[0].lower()


def _ignored_ids(folder: Path, files: Mapping[str, str]) -> set[str]:
    """From each committed list, since a repository that was merged in brings its own."""
    paths = [path for path in files if path.endswith(IGNORE_REVS)]
    blobs = [files[path] for path in (*paths, *named_ignore_lists(folder)) if path in files]
    text = b"\n".join(filter(None, _contents(folder, blobs))).decode(errors="replace")
    return set(re.findall(r"[0-9a-f]{40,64}", re.sub("#.*", "", text.lower())))


def _worth_comparing(commits: Sequence[Commit], stamps: Collection[str]) -> list[_Edit]:
    """The newest edits of Java files, and older ones whose commits speak of layout or releases."""
    newest: list[_Edit] = []
    suspect: list[_Edit] = []
    swept: list[_Edit] = []
    for commit in commits:
        is_new = len(newest) < _NEWEST_EDITS
        if is_new or commit.id in stamps or _SAYS_LAYOUT.search(_subject(commit)):
            edits = [
                (each.old_blob, each.new_blob, commit.id in stamps)
                for each in commit.changes
                if each.status in ("modified", "renamed") and each.path.endswith(".java")
            ]
            # One sweep must not use up the room of a hundred ordinary commits.
            (swept if len(edits) > _FILES_IN_A_SWEEP else newest if is_new else suspect).extend(
                edits
            )
    return list(dict.fromkeys(newest + suspect[:_SUSPECT_EDITS] + swept[:_SWEPT_EDITS]))


def _compare(folder: Path, cache: Cache, edits: Sequence[_Edit]) -> dict[_Edit, bool]:
    """Whether each is idle. Those whose contents the clone lacks are left out."""
    prefix = f"edit {zlib.crc32(Path(__file__).read_bytes())} "
    keys = {edit: f"{prefix}{edit[0]}{edit[1]}{edit[2]:d}" for edit in edits}
    cached = cache.get_many(keys.values())
    missing = [edit for edit, key in keys.items() if key not in cached]
    contents = _contents(folder, [blob for edit in missing for blob in edit[:2]])
    found = {
        keys[edit]: b"idle" if _is_idle(old, new, is_stamp=edit[2]) else b"real"
        for edit, old, new in zip(missing, contents, contents, strict=False)
        if old is not None and new is not None
    }
    cache.put_many(found)
    cached |= found
    return {edit: cached[key] == b"idle" for edit, key in keys.items() if key in cached}


def _contents(folder: Path, blobs: Sequence[str]) -> Iterator[bytes | None]:
    try:
        yield from read_blobs(folder, blobs, MAX_FILE_BYTES)
    except GitError:  # A partial clone.
        return


def _is_idle(old: bytes, new: bytes, is_stamp: bool) -> bool:
    if MAX_FILE_BYTES in (len(old), len(new)):
        return False
    if is_stamp:
        old, new = _NUMBERS.sub(b"0", old), _NUMBERS.sub(b"0", new)
    # Few edits pass the first test, which is far quicker than the second.
    sizes = {len(each.translate(None, _SPACE + b"*/")) for each in (old, new)}
    return len(sizes) == 1 and _without_layout(old) == _without_layout(new)


def _without_layout(source: bytes) -> bytes:
    """White space counts only in literals. Imports may be sorted, and comments wrapped anew."""
    source = source.replace(b"\r\n", b"\n")
    kept = sorted(each.translate(None, _SPACE) for each in _IMPORT.findall(source))
    parts = _TOKEN.split(_IMPORT.sub(b"", source))
    comments = []
    for code, literal, comment in zip(
        parts[::3], [*parts[1::3], b""], [*parts[2::3], b""], strict=True
    ):
        kept.append(code.translate(None, _SPACE))
        if literal and literal.startswith(b'"""'):
            literal = re.sub(rb"\n[ \t]+", b"\n", literal)
        kept.append(literal or b"")
        comments.append((comment or b"").translate(None, _SPACE + b"*/"))
    return b"".join([*kept, b"\0", *comments])
