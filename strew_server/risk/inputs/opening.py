"""The project and the releases that a command names."""

from collections.abc import Sequence
from pathlib import Path

from strew_server.errors import InputError
from strew_server.project.project import Project, open_project, require_java
from strew_server.risk.inputs.releases import ReleaseChoice
from strew_server.store.cache import Cache
from strew_server.store.extraction import Stages


def open_java(
    path: Path,
    cache: Cache,
    stages: Stages,
    baseline: str | None = None,
    with_shapes: bool = False,
) -> Project:
    with stages("Reading Java files") as progress:
        project = open_project(
            path, cache, baseline=baseline, progress=progress, with_shapes=with_shapes
        )
    require_java(project, path.absolute())
    if not project.index.counts.source_files:
        raise InputError(f"{path} has tests but no source files. Check source_roots in strew.toml.")
    return project


def release_choice(releases: Sequence[str] | None, bugs: Path | None) -> ReleaseChoice:
    if bugs is None:
        return ReleaseChoice(releases or ())
    from strew_server.trackers.bug_ids import read_bug_ids

    return ReleaseChoice(releases or (), read_bug_ids(bugs))
