"""The editor's own settings. What is measured is set in `strew.toml`, for every front end."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from strew_server.files.records import convert

Severity = Literal["hint", "information", "warning", "error"]


class DiagnosticOptions(Struct, frozen=True, rename="camel"):
    scope: Literal["openFiles", "workspace", "off"] = "openFiles"
    severity: Severity = "information"
    method_severity: Severity = "hint"


class Options(Struct, frozen=True, rename="camel"):
    diagnostics: DiagnosticOptions = DiagnosticOptions()
    code_lens: bool = True
    method_lens: Literal["unreached", "all", "off"] = "unreached"
    project_lens: bool = True
    missed_lines: bool = True
    against: str = ""
    status_notifications: bool | None = None
    """None leaves them as they were: some clients send this at the start, and the rest later."""
    debounce_ms: Annotated[int, Meta(ge=0, le=60_000)] = 200


def parse_options(sent: object) -> Options | None:
    """From the settings, bare or under `strew`. None if they hold nothing of ours."""
    if isinstance(sent, dict) and "strew" in sent:
        return convert(sent["strew"] or {}, Options, "The editor's strew settings")
    if isinstance(sent, dict) and not sent.keys().isdisjoint(Options.__struct_encode_fields__):
        return parse_options({"strew": sent})
    return None
