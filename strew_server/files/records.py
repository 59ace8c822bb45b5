"""TOML and JSON files as typed records, with errors that say where and what to do."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

import msgspec

from strew_server.errors import InputError, did_you_mean

Record = TypeVar("Record")


def parse_toml(text: str, source: object) -> dict[str, Any]:
    import tomllib  # Many a project has no settings, and then need not pay for this.

    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source} is not valid TOML: {error}. Correct that line.") from None
    except RecursionError:
        raise InputError(f"{source} nests too deeply. Flatten it.") from None


def parse_json(text: str, source: object) -> Any:
    try:
        return msgspec.json.decode(text)
    except msgspec.DecodeError as error:
        reason = str(error).removeprefix("JSON is malformed: ")
        if offset := re.search(r"\(byte (\d+)\)", reason):
            line = text.encode().count(b"\n", 0, int(offset[1])) + 1
            reason = reason.replace(offset[0], f"on line {line}")
        raise InputError(f"{source} is not valid JSON: {reason}. Correct the file.") from None
    except RecursionError:
        raise InputError(f"{source} nests too deeply. Flatten it.") from None


def check_version(data: object, newest: int, source: object) -> None:
    """Refuses a file from a later strew before its unknown keys are mistaken for typos."""
    version = data.get("version") if isinstance(data, dict) else None
    if isinstance(version, int) and not 1 <= version <= newest:
        raise InputError(
            f"{source} has format version {version}, and this strew reads versions up to {newest}. "
            "Upgrade strew."
        )


def convert(data: object, record_type: type[Record], source: object) -> Record:
    try:
        return msgspec.convert(data, record_type)
    except msgspec.ValidationError as error:
        reason, _, location = str(error).partition(" - at ")
    location = location.strip("`$.")
    where = f" in '{location}'" if location else ""
    if unknown := re.fullmatch(r"Object contains unknown field `(.*)`", reason, re.DOTALL):
        suggestion = did_you_mean(unknown[1], _keys_at(record_type, location))
        raise InputError(f"{source}: unknown key '{unknown[1]}'{where}. {suggestion}")
    reason = reason.replace("`", "").removeprefix("Object ")
    raise InputError(f"{source}: {reason[0].lower()}{reason[1:]}{where}. Correct that entry.")


def _keys_at(record_type: type, location: str) -> list[str]:
    structs = list(_structs_in(msgspec.inspect.type_info(record_type)))
    for key in filter(None, re.sub(r"\[.*?\]", "", location).split(".")):
        fields = (field for struct in structs for field in struct.fields)
        structs = [
            s for field in fields if field.encode_name == key for s in _structs_in(field.type)
        ]
    return [field.encode_name for struct in structs for field in struct.fields]


def _structs_in(info: msgspec.inspect.Type) -> Iterator[msgspec.inspect.StructType]:
    if isinstance(info, msgspec.inspect.StructType):
        yield info
    elif isinstance(info, msgspec.inspect.UnionType):
        for member in info.types:
            yield from _structs_in(member)
    elif inner := getattr(info, "value_type", None) or getattr(info, "item_type", None):
        yield from _structs_in(inner)
