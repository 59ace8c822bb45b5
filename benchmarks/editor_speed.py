"""The language server: from an edit to its status, and its memory, through real stdio."""

import json
import os
import shutil
import statistics
import subprocess
import time
from contextlib import closing
from pathlib import Path
from typing import Any

import psutil
import tree_sitter_java
from tree_sitter import Language, Parser

from benchmarks import corpora
from benchmarks.harness import TOOLS, Scorecard, scratch

_PACKAGE = "java/org/springframework/util"
_EDITED = f"spring-core/src/test/{_PACKAGE}/AntPathMatcherTests.java"
_SUBJECT = f"spring-core/src/main/{_PACKAGE}/PathMatcher.java"
_PARSER = Parser(Language(tree_sitter_java.language()))


def run(card: Scorecard) -> None:
    spring = corpora.spring()
    text = (spring / _EDITED).read_text()
    with scratch() as folder:
        for path in (_EDITED, _SUBJECT):
            (folder / "small" / path).parent.mkdir(parents=True)
            shutil.copy(spring / path, folder / "small" / path)
        with (
            closing(_Session(spring, folder, text)) as large,
            closing(_Session(folder / "small", folder, text)) as small,
        ):
            card.at_most("MB that hold Spring's 1.5 million lines", large.megabytes(), 500)
            edits = (_edited(text, number) for number in range(300))
            times = [(_bare(each), small.edit(each), large.edit(each)) for each in edits]
            bare, on_small, on_large = map(statistics.median, zip(*times, strict=True))
            card.note(
                f"a bare parse and walk of {text.count(chr(10))} lines", f"{bare * 1e3:.1f} ms"
            )
            card.note("edit to status on Spring", f"{on_large * 1e3:.1f} ms")
            card.at_most("edit to status over the bare parse and walk", on_large / bare, 3)
            card.at_most("on Spring over on a thousand lines", on_large / on_small, 1.5)
            before = large.megabytes()
            for number in range(300, 5_300):
                large.edit(_edited(text, number))
            card.at_most("memory after 5,000 edits over before", large.megabytes() / before, 1.02)


def _edited(text: str, number: int) -> str:
    test = f"@Test void typed{number}() {{ assertThat(new Typed{number}()).isNotNull(); }}"
    return f"{text.rstrip().removesuffix('}')}{test}\n}}\n"


def _bare(text: str) -> float:
    start = time.perf_counter()
    pending = [_PARSER.parse(text.encode()).root_node]
    while pending:
        pending += pending.pop().children
    return time.perf_counter() - start


class _Session:
    def __init__(self, root: Path, cache: Path, text: str) -> None:
        self._uri = (root / _EDITED).as_uri()
        self._server = subprocess.Popen(
            [TOOLS / "strew", "serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "STREW_CACHE_DIR": str(cache)},
        )
        start = {"rootUri": root.as_uri(), "initializationOptions": {"debounceMs": 0}}
        self._send("initialize", {"capabilities": {}, **start}, id=1)
        self._send("initialized", {})
        document = {"uri": self._uri, "languageId": "java", "version": 1, "text": text}
        self._send("textDocument/didOpen", {"textDocument": document})
        self._await("textDocument/publishDiagnostics")

    def edit(self, text: str) -> float:
        start = time.perf_counter()
        change = {
            "textDocument": {"uri": self._uri, "version": 2},
            "contentChanges": [{"text": text}],
        }
        self._send("textDocument/didChange", change)
        self._await("strew/status")
        seconds = time.perf_counter() - start
        self._await("textDocument/publishDiagnostics")
        return seconds

    def megabytes(self) -> float:
        return float(psutil.Process(self._server.pid).memory_info().rss) / 2**20

    def close(self) -> None:
        self._server.communicate()

    def _send(self, method: str, params: object, **more: Any) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self._server.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._server.stdin.flush()

    def _await(self, method: str) -> None:
        while True:
            length = int(self._server.stdout.readline().split()[1])
            while self._server.stdout.readline().strip():
                pass
            if json.loads(self._server.stdout.read(length)).get("method") == method:
                return
