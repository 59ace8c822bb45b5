"""What trackers call their fields. Of a field's names, the first that an export has counts."""

from strew_server.trackers.vocabulary import means_bug

__all__ = ["ALIASES", "DATE_FIELDS", "means_bug"]

_ENGLISH = {
    "created": (
        "created, created at, created at utc, creation time, creation ts, opened, opendate, "
        "created date, created on, date created, creation date, reported, date reported, "
        "date opened, opened at, submitted, date submitted, system.createddate"
    ),
    "updated": (
        "updated, updated at, updated at utc, last change time, changed, changeddate, delta ts, "
        "last updated, last update, changed date, updated on, modified, system.changeddate"
    ),
    "resolved": (
        "resolved, resolutiondate, closed at, closed at utc, cf last resolved, last resolved, "
        "resolved date, resolved at, closed date, date closed, closed on, completed, completed at, "
        "microsoft.vsts.common.resolveddate, microsoft.vsts.common.closeddate"
    ),
    "canceled": "canceled, canceled at",
    "other dates": (
        "due date, due, duedate, start date, target date, target start, target end, deadline, "
        "last viewed, cycle start, cycle end"
    ),
    "id": "issue key, key, bug id, url, id, issue id, id readable, identifier, number",
    "number": "iid, number, id readable, identifier",
    "title": "summary, title, subject, short desc, system.title",
    "type": (
        "issue type, type, bug type, work item type, work type, tracker, system.workitemtype, "
        "cf type"
    ),
    "labels": "labels, label, tags, system.tags",
    "severity": "severity, bug severity, custom field (severity), microsoft.vsts.common.severity",
    "priority": "priority label, priority, microsoft.vsts.common.priority",
    "resolution": "resolution",
    "reason": (
        "state reason, resolved reason, microsoft.vsts.common.resolvedreason, reason, system.reason"
    ),
    "status": "status, bug status, state, system.state, stage",
    "status category": "status category",
    "version": (
        "affects version/s, affects versions, affects version, affected versions, "
        "affected version, product version, found in, found in build, found in version, "
        "microsoft.vsts.build.foundin, versions, version, release, milestone, project milestone"
    ),
    "fix version": (
        "fix version/s, fix version, fixed in version, fixed version, target version, "
        "target milestone, iteration path, system.iterationpath, cycle name, cycle"
    ),
    "component": (
        "component/s, components, component, module, subsystem, subsystems, area path, "
        "system.areapath, category"
    ),
    "team": "team, project",
    "comments": "comment count, user notes count, number of comments, longdescs.count, comments",
    "votes": "votes, upvotes",
    "pull request": "pull request, is pull request, source branch, head ref name",
    "duplicate of": (
        "dupe of, dup id, duplicate of, duplicate id, closed as duplicate of, duplicated to id"
    ),
    "moved to": "moved to id, moved to",
    "comment dates": "comment",
}
# Jira exports in the user's language, and has renamed "issue" more than once in most of them.
_JIRA = {
    "created": (
        "erstellt, création, creada, creado, criado, creato, utworzono, utworzone, создано, "
        "作成日, 생성일, 만듦, 생성됨, 创建日期, 已创建, 创建时间, 已建立"
    ),
    "updated": (
        "aktualisiert, mise à jour, actualizada, actualizado, atualizado, aggiornato, "
        "zaktualizowano, zaktualizowane, обновлено, 更新日, 변경일, 업데이트됨, 업데이트, 수정일, "
        "已更新, 更新日期, 更新时间"
    ),
    "resolved": (
        "erledigt, gelöst, résolue, résolu, resuelta, resuelto, resolvido, risolto, rozwiązano, "
        "rozwiązane, дата решения, 解決日, 解決済み, 해결일, 해결됨, 已解决, 解决日期, 已解決"
    ),
    "other dates": (
        "fälligkeitsdatum, zuletzt angezeigt, date d'échéance, fecha de vencimiento, termin, "
        "期限, 기한, 到期日, 截止日期"
    ),
    "id": (
        "vorgangsschlüssel, schlüssel, clé de ticket, clé, clave de incidencia, clave, "
        "chave da item, chave do item, klucz zgłoszenia, klucz, ключ проблемы, ключ задачи, "
        "課題キー, キー, 이슈 키, 키, 问题关键字, 事务密钥, 事务关键字, 关键字"
    ),
    "title": "zusammenfassung, résumé, resumen, resumo, podsumowanie, тема, 要約, 요약, 概要, 摘要",
    "type": (
        "vorgangstyp, type de ticket, type de demande, tipo de incidencia, tipo de actividad, "
        "tipo de item, typ zgłoszenia, тип задачи, 課題タイプ, 作業タイプ, 이슈 유형, 업무 유형, "
        "问题类型, 事务类型, 工作类型, 問題類型"
    ),
    "labels": "stichwörter, étiquettes, etiquetas, etykiety, метки, ラベル, 레이블, 标签",
    "priority": (
        "priorität, priorité, prioridad, prioridade, priorytet, приоритет, 優先度, "
        "우선 순위, 优先级"
    ),
    "resolution": (
        "lösung, résolution, resolución, resolução, risoluzione, rozwiązanie, решение, 解決状況, "
        "해결, 해결책, 解决结果, 解决方案"
    ),
    "status": "état, estado, статус, ステータス, 상태, 状态, 狀態",
    "status category": (
        "statuskategorie, catégorie d'état, categoría de estado, kategoria statusu, "
        "ステータス カテゴリ, 상태 범주, 状态类别"
    ),
    "version": (
        "betrifft version(en), betrifft versionen, betroffene versionen, "
        "affecte la/les version(s), "
        "affecte les versions, versions affectées, versions concernées, versión(es) afectada(s), "
        "versiones afectadas, afecta a las versiones, dotyczy wersji, затронуты версии, "
        "影響バージョン, 影響するバージョン, 영향받는 버전, 영향을 받는 버전, "
        "적용되는 버전, 影响版本"
    ),
    "fix version": (
        "lösungsversion(en), version(s) corrigée(s), versión(es) correctora(s), "
        "versiones corregidas, poprawione w wersjach, naprawione w wersji, wersje poprawki, "
        "исправить в версиях, 修正バージョン, 수정 버전, 修复的版本, 修复版本"
    ),
    "component": (
        "komponente(n), composants, componente(s), komponenty, компоненты, コンポーネント, "
        "컴포넌트, 구성 요소, 模块, 组件"
    ),
    "votes": "stimmen, votos, głosy, 投票, 투표, 表决",
}
ALIASES = {
    field: tuple(f"{names}, {_JIRA[field]}".split(", ") if field in _JIRA else names.split(", "))
    for field, names in _ENGLISH.items()
}
DATE_FIELDS = ("created", "updated", "resolved")
