"""What an issue's type, status, resolution and severity mean."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from unicodedata import normalize

from strew_server.files.table import name_key
from strew_server.trackers.redmine import Stage, locales

DUPLICATE = re.compile(r"\b(?:dupli[ck]|doublon|дубл)|重複|重复|중복")
# "bug" may stand anywhere in a label. The other words also name topics, as in "error-handling".
_BUG = re.compile(
    r"(?<!not.a.)(?<!not.)(?<!no.)(?<!non.)(?<![a-z])(?:"
    r"(?:bug|defect|fehler|bogue|anomalie|defecto|defeito|błąd|バグ|不具合|버그|결함|缺陷|故障|错误"
    r"|ошибка|баг)s?(?![a-z])"
    r"|(?:fault|regression|crash|incident|error|erro)s?(?![a-z]|[-_ ]+[a-z]))"
)
_TOPIC = re.compile(r"(?:area|component|topic|module|scope|feature)\s*[:/]|a-")
_STAGES: dict[Stage, str] = {
    "open": (
        "open, opened, new, reopened, unresolved, to do, backlog, triage, in progress, in review, "
        "review, in testing, testing, blocked, on hold, active, approved, committed, proposed, "
        "doing, submitted, to be discussed, assigned, confirmed, unconfirmed, acknowledged, "
        "feedback, patch available, selected for development, started, unstarted, indeterminate, "
        "offen, neu, zu erledigen, zu erledigende aufgaben, in arbeit, erneut geöffnet, "
        "nicht erledigt, ungelöst, ouvert, ouverte, à faire, en cours, rouvert, non résolu, "
        "abierta, abierto, por hacer, tareas por hacer, en curso, reabierta, sin resolver, "
        "otwarte, do zrobienia, w toku, nierozwiązane, オープン, 未着手, 進行中, 再オープン, "
        "未解決, "
        "열림, 할 일, 해야 할 일, 진행 중, 다시 열림, 미해결, 开放, 打开, 待办, 处理中, 正在进行, "
        "重新打开, 未解决"
    ),
    "fixed": (
        "fixed, done, closed, resolved, verified, completed, complete, released, erledigt, fertig, "
        "behoben, gelöst, geschlossen, terminé, terminé(e), fini, résolu, résolue, corrigé, fermé, "
        "fermée, hecho, listo, finalizada, resuelta, cerrada, solucionada, gotowe, rozwiązane, "
        "naprawione, zamknięte, 完了, 解決済み, 修正済み, クローズ, 완료, 해결됨, 수정됨, "
        "닫힘, 종료, 完成, 已完成, 已解决, 已修复, 已关闭"
    ),
    "dropped": (
        "duplicate, canceled, cancelled, rejected, declined, removed, invalid, obsolete, "
        "incomplete, won't fix, won't do, can't reproduce, cannot reproduce, not a bug, "
        "as designed, answered"
    ),
}
_SEVERITIES = (
    "blocker, block, blocking, show-stopper, immediate, highest, fatal, p0, s0, sev0",
    "critical, crash, urgent, severe, p1, s1, sev1, kritisch, critique, crítica, krytyczny",
    "major, high, serious, p2, s2, sev2, hoch, majeur, alta, wysoki, 高, 높음",
    "normal, medium, moderate, p3, s3, sev3, mittel, moyen, media, średni, 中, 보통",
    "minor, low, p4, s4, sev4, niedrig, mineur, baja, niski, 低, 낮음",
    "trivial, lowest, cosmetic, tweak, text, p5, s5, sev5",
)
_SEVERITY_NOISE = re.compile(r"\b(?:bugs?|defects?|faults?|issues?|new|priority|severity)\b")


@lru_cache(maxsize=10_000)
def means_bug(name: str) -> bool:
    """Whether an issue type or a label says that the issue is a bug."""
    name = normalize("NFKC", name).lower()
    return (bool(_BUG.search(name)) and not _TOPIC.match(name)) or name_key(name) in _redmine_bugs()


@lru_cache(maxsize=10_000)
def stage_of(name: str) -> Stage | None:
    """Of a status or a resolution. None for a word that a team made up."""
    return _stages().get(name_key(normalize("NFKC", name)))


def severity_rank(name: str) -> int | None:
    """0 is the worst. Trackers write `2 - High` or `P2-High`, and sheets `Critical bugs`."""
    name = re.sub(r"^(?:severity|priority) ?(?=\d)", "s", normalize("NFKC", name).lower())
    name = re.sub(r"^[ps]?\d\W+(?=\w)", "", _SEVERITY_NOISE.sub("", name))
    return _ranks().get(name_key(name))


def worst_first(severities: Iterable[str]) -> list[str]:
    def place(name: str) -> tuple[int, bool, str]:
        rank = severity_rank(name)
        return len(_SEVERITIES) if rank is None else rank, not name, name

    return sorted(severities, key=place)


@cache
def _redmine_bugs() -> set[str]:
    return {name_key(each.bug) for each in locales() if each.bug}


@cache
def _stages() -> dict[str, Stage]:
    stages = {name_key(name): stage for each in locales() for name, stage in each.statuses.items()}
    for stage, names in _STAGES.items():
        stages |= dict.fromkeys(map(name_key, names.split(", ")), stage)
    return stages


@cache
def _ranks() -> dict[str, int]:
    ranks = {name_key(name): at for each in locales() for name, at in each.priorities.items()}
    return ranks | {
        name_key(name): at for at, names in enumerate(_SEVERITIES) for name in names.split(", ")
    }
