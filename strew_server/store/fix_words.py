"""Whether a commit's message says that it mends a fault, rather than wording, tests or a build."""

import re

_TYPE = re.compile(
    r"(fix|bugfix|hotfix|feat|feature|docs?|style|refactor|perf|tests?|build|ci|chore)"
    r"(?:\(([^)]*)\))?!?: *"
)
_OTHER_SCOPES = re.compile(r"(?:java)?docs?|readme|typos?|tests?|ci|build|deps(?:-dev)?|lint|style")
_FIX_EMOJI = re.compile(r"[🐛🐞🚑🩹]|:(?:bug|beetle|ambulance|adhesive_bandage):")
_OTHER_EMOJI = re.compile(
    r"[✨📝🎨♻✅💚✏🚨👷🔖⬆]|:(?:sparkles|memo|art|recycle|white_check_mark|green_heart|pencil2"
    r"|rotating_light|construction_worker|bookmark|arrow_up):"
)
# Issue keys, and tags in brackets other than one such as [bugfix].
_PREFACE = re.compile(r"^(?:[\s:,.*-]|o |\[(?![^\]]*(?:bug|fix))[^\]]*\]|[a-z]\w*-\d+\b|#\d+\b)*")
_FIX = r"(?:bug ?|hot ?)?fix(?:e[sd]|ing|up)?"
_MENDS = rf"(?:{_FIX}|correct(?:s|ed|ing|ions?)?)"
_LINKING = r"(?:in|on|of|for|to|from|with|when|if|after|by|at|and|that|caused|introduced|found)"
_ENDS = rf"(?= *(?:$|[^\w -]|- |{_LINKING}\b))"
_WORDING = (
    r"(?:typos?|spelling|grammar|wording|java ?docs?|docs?|docstrings?|documentation|readme"
    r"|changelog|checkstyle|pmd|sonar|(?:find|spot)bugs|lint(?:er|ing)?|(?:cod(?:e|ing) ?)style"
    r"|compil(?:e|er|ation)|deprecations?|warnings?|copyright|licen[sc]e headers?"
    r"|variable nam(?:es?|ing))"
)
# These also name what programs do, as in "date formatting", so no other noun may precede them.
_AMBIGUOUS = (
    r"(?:comments?|format(?:ting)?|indent(?:s|ation)?|white ?spaces?|style|imports|licen[sc]es?"
    r"|(?:the )?build|ci|line endings|merge(?: conflicts?)?|import order(?:ing)?)"
)
_PLAIN = (
    r"(?:a|an|the|some|more|few|minor|small|up|code|source|broken|unused|wrong|outdated|review"
    r"|trailing|maven|gradle|ant|bad|stale|various|several|another)"
)
_TESTS = r"(?:(?:j?unit|doc)?tests?|test ?cases?)"
_TROUBLE = r"(?: (?:errors?|issues?|problems?|failures?|violations?|warnings?|links?|mistakes?))?"
_NO_FAULT = re.compile(
    rf"\b{_MENDS}:?(?: for)?(?: (?!{_LINKING} )[^ ]+){{0,3}}? (?:{_WORDING}|{_TESTS})"
    rf"{_TROUBLE}{_ENDS}"
    rf"|\b{_MENDS}:?(?: for)?(?: {_PLAIN}){{0,3}} {_AMBIGUOUS}{_TROUBLE}(?! of ){_ENDS}"
    rf"|\b{_MENDS}(?: [^ ]+){{0,4}} in (?:the )?(?:(?:java ?)?docs?|documentation|readme|{_TESTS})"
    rf"{_ENDS}"
    rf"|\b(?:{_WORDING}|{_TESTS}|cosmetic|style|formatting|white ?space|comment|build)"
    rf" {_MENDS}\b|\b{_MENDS} (?:\w+ )?(?:typos?|spelling|flaky)\b"
)
_OTHER_SENSES = re.compile(
    r"\bfixed (?:thread ?pool|point|rate|delay)\b(?! [a-z])|(?:\bauto-?|--)fix\b"
    r"|\bfixed-[a-z]|^(?:make|keep)(?: [^ ]+){1,5} fixed$|\b(?:a|as|to|of|use|with) fixed\b"
    r"|\b(?:linear|logistic|polynomial|ridge|lasso) regression|\bregression (?:test|model|suite)"
    r"|\b(?:crash|leak|deadlock|bug|defect) (?:report(?!s? #?\d)|detect|track|handl|dump|log|templ)"
)
# Only capitals tell these from other words.
_PROTOCOL = re.compile(r"(?<=[a-z] )FIX\b|^FIX(?= (?:protocol|engine|gateway|\d\.\d))")
_TEST_CLASS = re.compile(r"\b[A-Z]\w*Test(?:s|Case)?\b")
_SAYS_FIX = re.compile(
    r"\b(?:(?:bug|hot)fix(?:e[sd]|ing)?|fix(?:e[s]|ing|up)?)\b"
    r"|(?:^|[^\w ] *|\d +|\b(?:and|also|i|we|now|have|hopefully|finally|partially|really) )fixed\b"
    r"|\bfixed(?= *(?:$|[^\w ]|(?:in|by|for|the|an?|some)\b))"
    r"|(?:^|[:.,] |and )(?:correct(?:s|ed|ing)?|repair(?:s|ed)?)\b"
    r"|\b(?:re)?solv(?:e[sd]?|ing) (?:\w+ ){0,3}(?:problem|error|failure)"
    r"|\b(?:bug(?:zilla)?|bz|defect)(?: report| id)?[ :#-]*\d|\bpr: ?#?\d"
)
_SYMPTOM = (
    r"(?:bugs?|buggy|defects?|regressions?|crash(?:e[sd]|ing)?|npes?|null ?pointer\w*|deadlocks?"
    r"|race conditions?|data races?|leak(?:s|ed|ing)?|infinite (?:loop|recursion)|hangs?"
    r"|stack ?overflow\w*|off.by.one|corrupt(?:s|ed|ion)|(?:classcast|\w*outofbounds"
    r"|concurrentmodification)exception)"
)
_FAULT = re.compile(
    rf"\b(?:{_SYMPTOM}|wrong(?:ly)?|incorrect(?:ly)?|erroneous(?:ly)?|broken?|breaks|fails"
    r"|(?:not|n't) work(?:ing)?|work ?around|correctly|properly)\b"
)
_AVERTS = re.compile(rf"\b(?:avoid|prevent|stop|against|caus)\w* (?:[^ ]+ ){{0,3}}{_SYMPTOM}\b")
_NEW_WORK = re.compile(
    r"(?:[\w./-]+: )?(?:add(?:s|ed|ing)?(?! (?:a |the )?(?:missing|null))|support|introduc\w+"
    r"|implement\w*|allow|new|renam\w+|document\w*|refactor\w*|polish\w*|test(?:s|ing)?"
    r"|upgrad\w+|bump|(?:enable|provide|create|detect|track|show|display|log|train)(?= ))\b"
)
# As in "add a hotfix workflow", unlike "add a check to fix totals" or "add a fix for totals".
_NAMES_A_THING = re.compile(
    rf"(?<=\w)(?<! and)(?<! to)(?<! that)(?<! which)(?<! also) {_FIX}"
    r"(?= [a-z])(?! (?:for|to|from) )"
)
_DID_HARM = re.compile(r"\bthat (?:broke|breaks|crashe[sd])\b|\bcrash$")
_IN_BODY = re.compile(
    r"(?m)^ *(?:fix(?:e[sd])?|bug(?:zilla)?|pr)\b[ :]*\S*\d"
    r"|(?:^|\. +)(?:this (?:\w+ )?fixes|fix(?:e[sd])?) (?=\w)"
)
_OTHER_LANGUAGES = re.compile(
    r"修复|修復|バグ|不具合|버그|\bисправ|\bcorrig(?:e|é|ido|ida|ir|iu)|\bcorre[cç]+(?:ión|ão)"
    r"|\barregl[ao]|\bbeh(?:oben|ebt|ebe)|\bfehlerbehebung|\bgefixt"
)
_OTHER_TYPOS = re.compile(r"错别字|拼写|文档|注释|오타|опечат|tippfehler|coquille|ortogr|orthogr")


def is_fix(message: str) -> bool:
    return verdict_on(message) is True


def verdict_on(message: str) -> bool | None:
    """True for a fix, False if it says that it is something else, and None if it says neither."""
    first, _, body = message.replace("\r", "").partition("\n\n")
    subject = " ".join(_TEST_CLASS.sub("test", _PROTOCOL.sub("it", first)).lower().split())
    subject = _PREFACE.sub("", subject)
    if _OTHER_EMOJI.match(subject):
        return False
    if _FIX_EMOJI.search(subject):
        subject = "fix: " + _FIX_EMOJI.sub("", subject).lstrip(" \ufe0f")
    if typed := _TYPE.match(subject):
        if not typed[1].endswith("fix") or _OTHER_SCOPES.fullmatch(typed[2] or ""):
            return False
        described = re.sub(rf"^{_MENDS} ", "", subject[typed.end() :])
        return not _NO_FAULT.match(f"fix {described}") or bool(_AVERTS.search(described))
    rest, harmless = _without_harmless(_OTHER_SENSES.sub(" it ", subject))
    is_new_work = _NEW_WORK.match(subject)
    if _SAYS_FIX.search(_NAMES_A_THING.sub(" it", rest) if is_new_work else rest):
        return True
    if _AVERTS.search(rest) or (harmless and _DID_HARM.search(rest)):
        return True
    if harmless:
        return False
    if _OTHER_LANGUAGES.search(subject):
        return not _OTHER_TYPOS.search(subject)
    if is_new_work:
        return None
    if _FAULT.search(rest):
        return not re.search(rf"\b{_WORDING}{_ENDS}", rest)
    body = body.lower()
    return bool(_IN_BODY.search(body) and _IN_BODY.search(_without_harmless(body)[0])) or None


def _without_harmless(text: str) -> tuple[str, int]:
    """The text without such phrases as "fix typo", and their number."""
    return _NO_FAULT.subn(",", text) if "fix" in text or "correct" in text else (text, 0)
