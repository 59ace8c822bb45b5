"""The language server: from an edit to its status and its marks, and its memory, through stdio."""

import json
import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import psutil
import tree_sitter_java
from tree_sitter import Language, Parser

from benchmarks import corpora
from benchmarks.harness import TOOLS, Scorecard, scratch, strew

_PACKAGE = "java/org/springframework/util"
_EDITED = f"spring-core/src/test/{_PACKAGE}/AntPathMatcherTests.java"
_SUBJECT = f"spring-core/src/main/{_PACKAGE}/AntPathMatcher.java"
_NEW_CLASS = "class Sign { int typedSign(int a) { return a > 0 ? 1 : 0; } }"
_PARSER = Parser(Language(tree_sitter_java.language()))


def run(card: Scorecard) -> None:
    spring = corpora.spring()
    text = (spring / _EDITED).read_text()
    with scratch() as folder:
        for path in (_EDITED, _SUBJECT):
            (folder / "small" / path).parent.mkdir(parents=True)
            shutil.copy(spring / path, folder / "small" / path)
        cold = strew("check", spring, cache=folder)
        card.note("a cold check of Spring", cold)
        with (
            closing(Session(spring, folder)) as large,
            closing(Session(folder / "small", folder)) as small,
        ):
            card.at_most("MB that hold Spring, with the worker", large.megabytes(), 500)
            _statuses(card, text, small, large)
            marks = statistics.median(large.mark_goes(text, number) for number in range(9))
            card.note("edit to its marks on Spring", f"{marks:.2f} s")
            card.at_most("edit to its marks over a cold check", marks / cold.wall, 0.1)
            before = large.megabytes()
            for number in range(300, 5_300):
                large.status_after(edited(text, number))
            large.settle()
            card.at_most("memory after 5,000 edits over before", large.megabytes() / before, 1.02)


def _statuses(card: Scorecard, text: str, small: "Session", large: "Session") -> None:
    """The edits come faster than reach can follow, so the worker is never idle."""
    edits = (edited(text, number) for number in range(300))
    times = [(_bare(each), small.status_after(each), large.status_after(each)) for each in edits]
    bare, on_small, on_large = map(statistics.median, zip(*times, strict=True))
    card.note(f"a bare parse and walk of {text.count(chr(10))} lines", f"{bare * 1e3:.1f} ms")
    card.note("edit to status on Spring", f"{on_large * 1e3:.1f} ms")
    card.at_most("edit to status over the bare parse and walk", on_large / bare, 3)
    card.at_most("on Spring over on a thousand lines", on_large / on_small, 1.5)


def edited(text: str, number: int, checked: str = "") -> str:
    checked = checked or f"new Typed{number}()"
    return _with(text, f"@Test void typed{number}() {{ assertThat({checked}).isNotNull(); }}")


def _with(text: str, method: str) -> str:
    return f"{text.rstrip().removesuffix('}')}{method}\n}}\n"


def _bare(text: str) -> float:
    start = time.perf_counter()
    pending = [_PARSER.parse(text.encode()).root_node]
    while pending:
        pending += pending.pop().children
    return time.perf_counter() - start


def _test_lines(message: dict[str, Any]) -> int | None:
    is_status = message.get("method") == "strew/status"
    return message["params"]["report"]["counts"]["tloc"] if is_status else None


class Session:
    def __init__(self, root: Path, cache: Path, program: Path = TOOLS / "strew") -> None:
        self._uri, self._subject = (root / _EDITED).as_uri(), (root / _SUBJECT).as_uri()
        self._server = subprocess.Popen(
            [program, "serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "STREW_CACHE_DIR": str(cache)},
        )
        self._has_extra_line = False
        self._test_lines: int | None = None
        start = {"rootUri": root.as_uri(), "initializationOptions": {"debounceMs": 0}}
        self._send("initialize", {"capabilities": {}, **start}, id=1)
        self._send("initialized", {})
        for uri, text in (
            (self._uri, (root / _EDITED).read_text()),
            (self._subject, (root / _SUBJECT).read_text() + _NEW_CLASS),
        ):
            document = {"uri": uri, "languageId": "java", "version": 1, "text": text}
            self._send("textDocument/didOpen", {"textDocument": document})
        self.settle()

    def status_after(self, text: str) -> float:
        """Every other edit has more lines, which tells its status from the worker's late ones."""
        self._has_extra_line = not self._has_extra_line
        start = time.perf_counter()
        self._type(_with(text, "int one;\nint two;\nint three;") if self._has_extra_line else text)
        status = self._await(lambda message: _test_lines(message) not in (None, self._test_lines))
        self._test_lines = _test_lines(status)
        return time.perf_counter() - start

    def settle(self) -> None:
        self._send("strew/details", {}, id=2)
        [details] = self._await(lambda message: message.get("id") == 2)["result"]
        self._test_lines = details["report"]["counts"]["tloc"]

    def mark_goes(self, text: str, number: int) -> float:
        """From typing a test of a marked method to the diagnostics that lack its mark."""
        self._type(text)
        self.settle()
        start = time.perf_counter()
        self._type(edited(text, number, "new Sign().typedSign(1)"))
        self._await(
            lambda message: (
                message.get("params", {}).get("uri") == self._subject
                and "typedSign" not in str(message)
            )
        )
        return time.perf_counter() - start

    def megabytes(self) -> float:
        server = psutil.Process(self._server.pid)
        return sum(each.memory_info().rss for each in (server, *server.children())) / 2**20

    def close(self) -> None:
        self._server.communicate()

    def _type(self, text: str) -> None:
        document = {"uri": self._uri, "version": 2}
        change = {"textDocument": document, "contentChanges": [{"text": text}]}
        self._send("textDocument/didChange", change)

    def _send(self, method: str, params: object, **more: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._server.stdin.flush()

    def _await(self, is_wanted: Callable[[dict[str, Any]], bool]) -> dict[str, Any]:
        while True:
            length = int(self._server.stdout.readline().split()[1])
            while self._server.stdout.readline().strip():
                pass
            if is_wanted(message := json.loads(self._server.stdout.read(length))):
                return message
