"""Why a project's git history cannot be used, where it cannot."""

from dataclasses import dataclass
from pathlib import Path

from strew_server.store.git import GitError, NoRepositoryError, is_shallow, rev_list


@dataclass(frozen=True, slots=True)
class Lack:
    cause: str
    remedy: str = ""

    def so(self, consequence: str) -> str:
        return f"{self.cause}, so {consequence}. {self.remedy}".rstrip()


def history_lack(root: Path) -> Lack | None:
    try:
        if not rev_list(root, "-1", "--ignore-missing", "HEAD", "--"):
            return Lack("There is no git history yet")
        if is_shallow(root):
            return Lack("This clone is shallow", "For its history, run 'git fetch --unshallow'.")
    except GitError as error:
        return lack_from(error)
    return None


def lack_from(error: GitError) -> Lack:
    if isinstance(error, NoRepositoryError):
        return Lack("There is no git history here")
    return Lack("The git history cannot be read", str(error))
