"""What trackers call their fields and their bugs. Jira exports them in the user's language."""

import re
from functools import lru_cache
from unicodedata import normalize

_NAMES = {
    "created": (
        "created, created at, created at utc, creation time, creation ts, opened, opendate, "
        "created date, created on, date created, creation date, reported, date reported, "
        "date opened, opened at, submitted, date submitted, system.createddate, "
        "erstellt, création, creada, creado, criado, creato, создано, 作成日, 创建日期, 已创建"
    ),
    "updated": (
        "updated, updated at, updated at utc, last change time, changed, changeddate, delta ts, "
        "last updated, changed date, updated on, modified, system.changeddate, aktualisiert, "
        "mise à jour, actualizada, actualizado, atualizado, aggiornato, обновлено, 更新日, 已更新"
    ),
    "resolved": (
        "resolved, resolutiondate, closed at, closed at utc, cf last resolved, last resolved, "
        "resolved date, resolved at, closed date, date closed, closed on, erledigt, résolue, "
        "résolu, resuelta, resuelto, resolvido, risolto, дата решения, 解決日, 已解决"
    ),
    "id": (
        "issue key, key, bug id, url, id, issue id, number, vorgangsschlüssel, clé de ticket, "
        "clave de incidencia, 課題キー"
    ),
    "type": (
        "issue type, type, bug type, work item type, work type, tracker, system.workitemtype, "
        "vorgangstyp, type de ticket, tipo de incidencia, tipo de item, тип задачи, 課題タイプ, "
        "问题类型"
    ),
    "labels": "labels, label, tags",
    "severity": "severity, bug severity",
    "resolution": (
        "resolution, lösung, résolution, resolución, resolução, risoluzione, решение, 解決状況, "
        "解决结果"
    ),
    "reason": "state reason",
    "status": "status, bug status, state, system.state, état, estado",
    "version": (
        "affects version/s, affects versions, affects version, affected version, versions, "
        "version, release, milestone, betrifft version(en)"
    ),
    "component": "component/s, components, component, module, komponente(n), composants",
    "comments": "comment count, user notes count, number of comments, longdescs.count, comments",
    "votes": "votes, upvotes",
    "pull request": "pull request, is pull request, source branch, head ref name",
    "duplicate of": "dupe of, closed as duplicate of",
    "comment dates": "comment",
}
ALIASES = {field: tuple(names.split(", ")) for field, names in _NAMES.items()}
DATE_FIELDS = ("created", "updated", "resolved")
DUPLICATE = re.compile(r"\b(?:dupli[ck]|doublon|дубл)|重複|重复")

# "bug" may stand anywhere in a label. The other words also name topics, as in "error-handling".
_BUG = re.compile(
    r"(?<!not.a.)(?<!not.)(?<!no.)(?<!non.)(?<![a-z])(?:"
    r"(?:bug|defect|fehler|bogue|anomalie|defecto|バグ|缺陷|故障|ошибка|баг)s?(?![a-z])"
    r"|(?:fault|regression|crash|incident|error|erro)s?(?![a-z]|[-_ ]+[a-z]))"
)
_TOPIC = re.compile(r"(?:area|component|topic|module|scope|feature)\s*[:/]|a-")


@lru_cache(maxsize=10_000)
def means_bug(name: str) -> bool:
    """Whether an issue type or a label says that the issue is a bug."""
    name = normalize("NFKC", name).lower()
    return bool(_BUG.search(name)) and not _TOPIC.match(name)
