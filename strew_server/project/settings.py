"""`strew.toml`. No setting is required, and the file itself is optional."""

from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct

from strew_server.files.baseline import DEFAULT_BASELINE
from strew_server.files.records import check_version, convert, parse_toml
from strew_server.files.text import read_text

SETTINGS_FILE = "strew.toml"
FORMAT_VERSION = 1
_MAX_BYTES = 1_000_000

_JavaName = Annotated[str, Meta(pattern=r"^@?[\w$.]+$")]
_MethodPattern = Annotated[str, Meta(pattern=r"^[\w$]+\*?$")]


class RequirementFiles(Struct, frozen=True, forbid_unknown_fields=True):
    """Where to count requirements. `pattern` counts distinct IDs instead of scenarios or items."""

    files: tuple[str, ...]
    pattern: str | None = None


class GateSettings(Struct, frozen=True, forbid_unknown_fields=True):
    untested_lines: Annotated[int, Meta(gt=0)] | None = None
    """The lines of untested logic at which a change fails, in place of each gate's own rule."""


class FindingSettings(Struct, frozen=True, forbid_unknown_fields=True):
    untested_method: Literal["note", "warning"] = "note"
    """The level of the mark on an untested method."""


class GrowthSettings(Struct, frozen=True, forbid_unknown_fields=True):
    components: dict[str, str | tuple[str, ...]] = {}
    """The modules or packages that each of a tracker's components stands for."""


class RiskSettings(Struct, frozen=True, forbid_unknown_fields=True):
    model: str | None = None
    """A team's own ranking model, in place of the shipped one."""
    category_weights: dict[str, Annotated[float, Meta(ge=0)]] = {}
    """The weight of each metric category in a package's reliability index."""
    fix_pattern: str | None = None
    """A regular expression that finds fixes among commit messages, in place of the usual words."""


class Settings(Struct, frozen=True, forbid_unknown_fields=True):
    version: int = FORMAT_VERSION
    baseline: str = DEFAULT_BASELINE
    source_roots: tuple[str, ...] = ()
    test_roots: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    include: tuple[str, ...] = ()
    assertion_names: tuple[_MethodPattern, ...] = ()
    test_annotations: tuple[_JavaName, ...] = ()
    test_superclasses: tuple[_JavaName, ...] = ()
    requirements: Annotated[int, Meta(gt=0)] | RequirementFiles | None = None
    reports: bool | tuple[str, ...] = True
    """Whether to look for a test run's reports, or where else to: files, folders or patterns."""
    gate: GateSettings = GateSettings()
    findings: FindingSettings = FindingSettings()
    growth: GrowthSettings = GrowthSettings()
    risk: RiskSettings = RiskSettings()


class Configuration(Struct, frozen=True):
    """The settings that apply to a folder, and where they came from."""

    settings: Settings
    folder: Path
    """Paths in the settings are relative to this: the folder itself, or one above it."""
    prefix: str = ""
    """The way from `folder` down to the folder being measured, ending in `/`."""


def find_configuration(root: Path) -> Configuration:
    """The nearest settings at or above `root`, looking no further up than its repository."""
    for folder in (root, *root.parents):
        path = folder / SETTINGS_FILE
        if path.exists():
            prefix = "".join(f"{part}/" for part in root.relative_to(folder).parts)
            return Configuration(parse_settings(read_text(path, _MAX_BYTES), path), folder, prefix)
        if (folder / ".git").exists():
            break
    return Configuration(Settings(), root)


def parse_settings(text: str, source: object) -> Settings:
    data = parse_toml(text, source)
    check_version(data, FORMAT_VERSION, source)
    return convert(data, Settings, source)
