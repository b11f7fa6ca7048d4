"""As much of an LSP client as the checks need."""

import json
import os
import queue
import subprocess
import threading
from pathlib import Path
from typing import Any

PATIENCE = 300
CONTENT_MODIFIED = -32801

Json = Any


class Client:
    """Debian's rust-analyzer, at work on the crate in `root`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.texts: dict[str, str] = {}
        self.count = 0
        self.messages: queue.Queue[Json] = queue.Queue()
        # The macro is built by the default toolchain, which may lack the library's sources.
        environment = os.environ | {"RUST_SRC_PATH": "/usr/lib/rustlib/src/rust/library"}
        self.server = subprocess.Popen(
            ["/usr/bin/rust-analyzer"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            cwd=root,
            env=environment,
        )
        threading.Thread(target=self.listen, daemon=True).start()
        capabilities = {"experimental": {"serverStatusNotification": True}}
        options = {"checkOnSave": False, "cachePriming": {"enable": False}}
        self.request(
            "initialize",
            {"rootUri": root.as_uri(), "capabilities": capabilities, "initializationOptions": options},
        )
        self.send({"method": "initialized", "params": {}})
        while not self.messages.get(timeout=PATIENCE).get("params", {}).get("quiescent"):
            pass

    def listen(self) -> None:
        assert self.server.stdout
        while header := self.server.stdout.readline():
            self.server.stdout.readline()
            self.messages.put(json.loads(self.server.stdout.read(int(header.split(b":")[1]))))

    def send(self, message: Json) -> None:
        assert self.server.stdin
        body = json.dumps({"jsonrpc": "2.0"} | message).encode()
        self.server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.server.stdin.flush()

    def request(self, method: str, parameters: Json) -> Json:
        self.count += 1
        self.send({"id": self.count, "method": method, "params": parameters})
        while (reply := self.messages.get(timeout=PATIENCE)).get("id") != self.count or "method" in reply:
            pass
        if reply.get("error", {}).get("code") == CONTENT_MODIFIED:
            return self.request(method, parameters)
        return reply.get("result", reply.get("error"))

    def uri(self, file: str) -> str:
        return (self.root / "src" / file).as_uri()

    def write(self, file: str, text: str) -> None:
        document = {"uri": self.uri(file), "version": self.count}
        if file in self.texts:
            changes = {"textDocument": document, "contentChanges": [{"text": text}]}
            self.send({"method": "textDocument/didChange", "params": changes})
        else:
            opened = document | {"languageId": "rust", "text": text}
            self.send({"method": "textDocument/didOpen", "params": {"textDocument": opened}})
        self.texts[file] = text

    def ask(self, method: str, file: str, place: str, **more: Json) -> Json:
        """`place` is some text of the file, with a `¦` for the cursor."""
        text = self.texts[file]
        before = text[: text.index(place.replace("¦", "")) + place.index("¦")].split("\n")
        position = {"line": len(before) - 1, "character": len(before[-1])}
        return self.request(f"textDocument/{method}", {"textDocument": {"uri": self.uri(file)}, "position": position} | more)

    def show(self, uri: str, span: Json) -> str:
        """`file:line text` of a range on one line."""
        file, line = uri.rsplit("/", 1)[1], span["start"]["line"]
        text = self.texts.get(file, "").split("\n")[line : line + 1] or [""]
        return f"{file}:{line + 1} {text[0][span['start']['character'] : span['end']['character']]}"
