"""What the API asks of the pages, which are served on its own addresses. `service.web` provides them."""

from typing import Any, Protocol

from fastapi import Request, Response

from engines.core.process import Process
from service.database.connection import Record
from service.problems import ProblemError


class Pages(Protocol):
    def document(
        self, request: Request, document: Any, title: str, kind: str, status: int, headers: dict[str, str] | None
    ) -> Response:
        """A JSON document, laid out as suits its kind."""

    def problem(self, request: Request, problem: ProblemError) -> Response: ...

    async def form(self, request: Request, process: Process, preset: str | None, job_id: str | None) -> Response:
        """A process's form, filled from a preset or from an earlier job."""

    async def job(self, request: Request, job: Record) -> Response:
        """Progress while the job runs, then its report."""

    async def comparison(self, request: Request, jobs: list[Record]) -> Response: ...


def pages_of(request: Request) -> Pages:
    return request.app.state.pages
