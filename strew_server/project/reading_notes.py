"""What a result that does not list a project's problems must still say of them."""

from strew_server.project.project import Project


def reading_notes(project: Project) -> list[str]:
    """The omissions, and one sentence for all the files that were read but did not parse."""
    blurred = [each for each in project.problems() if not each.is_omission]
    if len(blurred) < 2:
        return [*project.omissions(), *map(str, blurred)]
    is_syntax = all(each.kind == "syntax error" for each in blurred)
    flaw = "syntax errors" if is_syntax else "code that does not parse"
    return [
        *project.omissions(),
        f"{len(blurred):,} files have {flaw}, so their counts may be off. "
        f"The first is {blurred[0].path}.",
    ]
