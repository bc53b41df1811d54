"""A client light enough that it measures the server and not itself."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

import orjson


class Client:
    def __init__(self, url: str) -> None:
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=300)

    def send(self, method: str, path: str, body: Any = None, **headers: str) -> bytes:
        content = None if body is None else orjson.dumps(body)
        self._connection.request(method, path, content, {"Content-Type": "application/json", **headers})
        reply = self._connection.getresponse()
        answer = reply.read()
        if reply.status >= 300:
            raise RuntimeError(f"{method} {path} gave {reply.status}: {answer[:300]!r}")
        return answer

    def run(self, process_id: str, inputs: dict[str, Any], **headers: str) -> bytes:
        return self.send("POST", f"/processes/{process_id}/execution", {"inputs": inputs}, **headers)


def requests_a_second(url: str, request: Callable[[Client, int], object], clients: int = 8, each: int = 100) -> float:
    def work(number: int) -> None:
        client = Client(url)
        for count in range(each):
            request(client, number * each + count)

    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as threads:
        list(threads.map(work, range(clients)))
    return clients * each / (time.perf_counter() - start)
