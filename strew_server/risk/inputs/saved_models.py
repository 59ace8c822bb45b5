"""Fitted risk models as JSON: the shipped ones, and a team's own."""

from pathlib import Path

import msgspec

from strew_server.errors import InputError
from strew_server.files.records import check_version, convert, parse_json
from strew_server.files.text import read_text
from strew_server.risk.models.logistic import FORMAT_VERSION, PackageModel, RankingModel
from strew_server.risk.models.networks import Networks

SHIPPED = Path(__file__).parents[1] / "shipped"
_MAX_BYTES = 5_000_000


def shipped_ranking() -> RankingModel:
    return msgspec.json.decode((SHIPPED / "ranking.json").read_bytes(), type=RankingModel)


def packages_of(model: RankingModel) -> PackageModel:
    """A model of version 1 has no discriminant of its own, and takes the shipped one."""
    packages = model.packages or shipped_ranking().packages
    assert packages
    return packages


def shipped_networks() -> Networks:
    return msgspec.json.decode((SHIPPED / "rnn.json").read_bytes(), type=Networks)


def read_model(path: Path) -> RankingModel | Networks:
    data = parse_json(read_text(path, _MAX_BYTES), path)
    check_version(data, FORMAT_VERSION, path)
    method = data.get("method") if isinstance(data, dict) else None
    if method not in ("ranking", "rnn"):
        raise InputError(f"{path} is not a risk model. Make one with 'strew risk --save-model'.")
    return convert(data, Networks, path) if method == "rnn" else convert(data, RankingModel, path)


def model_json(model: RankingModel | Networks) -> bytes:
    return msgspec.json.format(msgspec.json.encode(model)) + b"\n"
