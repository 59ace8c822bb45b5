"""Which source files each of a tracker's components stands for."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from strew_server.errors import InputError, did_you_mean
from strew_server.project.measures import MeasuredFile
from strew_server.project.settings import SETTINGS_FILE

Groups = dict[str, list[MeasuredFile]]

_LEAST_MODULES = 3
_DOMINANT_SHARE = 0.8


def stated_components(
    sources: Sequence[MeasuredFile], setting: Mapping[str, str | tuple[str, ...]]
) -> Groups:
    """Each entry names modules, packages or folders, with all that lies below them."""
    groups: Groups = {}
    for component, entry in setting.items():
        files: dict[str, MeasuredFile] = {}
        for place in [entry] if isinstance(entry, str) else entry:
            inside = {file.path: file for file in sources if _lies_in(file, place)}
            if not inside:
                known = sorted({name for file in sources for name in (file.module, file.package)})
                raise InputError(
                    f"{SETTINGS_FILE}: component '{component}' names '{place}', which holds no "
                    f"source file. {did_you_mean(place, known)[:300]}"
                )
            files |= inside
        groups[component] = list(files.values())
    return groups


def matching_components(sources: Sequence[MeasuredFile], components: Iterable[str]) -> Groups:
    """By name: a module whose name ends in the component's, or else the highest such packages."""
    modules, packages = _grouped(sources, "module"), _grouped(sources, "package")
    groups: Groups = {}
    for component in components:
        # In "area: web" and "Web Module", only "web" is a name.
        key = _key(re.sub(r"(?i).*[:/]|\W+(?:module|component|package)$", "", component))
        depths = {name: depth for name in modules if (depth := _ending(name, key)) is not None}
        found = modules
        if not depths:
            found = packages
            segments = {name: list(map(_key, name.split("."))) for name in packages}
            depths = {name: each.index(key) for name, each in segments.items() if key in each}
        if key and depths:
            least = min(depths.values())
            groups[component] = [f for name in depths if depths[name] == least for f in found[name]]
    return groups


def natural_components(sources: Sequence[MeasuredFile]) -> Groups:
    """The build's modules or, if there are few, the packages at the level where they branch."""
    modules = _grouped(sources, "module")
    if len(modules) >= _LEAST_MODULES:
        return modules
    prefix: list[str] = []
    while True:
        parts = (file.package.split(".") for file in sources)
        below = Counter(each[len(prefix)] for each in parts if each[:-1][: len(prefix)] == prefix)
        if not below or max(below.values()) < _DOMINANT_SHARE * len(sources):
            break
        prefix.append(below.most_common(1)[0][0])
    groups: Groups = defaultdict(list)
    for file in sources:
        groups[".".join(file.package.split(".")[: len(prefix) + 1]) or "(default)"].append(file)
    return dict(groups)


def _lies_in(file: MeasuredFile, place: str) -> bool:
    folder = place.strip("/")
    return (
        folder in (file.module, file.module.rpartition("/")[2])
        or f"{file.package}.".startswith(f"{place}.")
        or file.path.startswith(f"{folder}/")
    )


def _grouped(sources: Sequence[MeasuredFile], attribute: str) -> Groups:
    groups: Groups = defaultdict(list)
    for file in sources:
        groups[getattr(file, attribute)].append(file)
    return dict(groups)


def _ending(module: str, key: str) -> int | None:
    """How many words come before the key in the module's name, if it ends with the key."""
    words = re.split(r"[\W_]+", module.rpartition("/")[2])
    return next((at for at in range(len(words)) if _key("".join(words[at:])) == key), None)


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold()).removesuffix("s")
