"""Errors as problem documents (RFC 9457)."""

from collections.abc import Iterable

from engines.core.process import Json
from schemas.core.errors import InputProblem, InvalidInputsError

_OGC = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"
_OGC_KINDS = ("no-such-process", "no-such-job", "result-not-ready")

KINDS = {
    "invalid-request": (400, "The request is not valid"),
    "unauthorized": (401, "A key is needed"),
    "forbidden": (403, "This is not allowed"),
    "not-found": (404, "Not found"),
    "no-such-process": (404, "No such process"),
    "no-such-job": (404, "No such job"),
    "result-not-ready": (404, "The result is not ready"),
    "method-not-allowed": (405, "Method not allowed"),
    "idempotency-conflict": (409, "The Idempotency-Key belongs to another request"),
    "dismissed": (410, "The job was dismissed"),
    "too-large": (413, "Too large"),
    "no-solution": (422, "These inputs have no solution"),
    "time-limit": (422, "Past the time limit"),
    "memory-limit": (422, "Past the memory limit"),
    "too-many-requests": (429, "Too many requests"),
    "worker-lost": (500, "The worker was lost"),
    "internal-error": (500, "A fault in Reefcast"),
    "unavailable": (503, "Unavailable for now"),
}


class ProblemError(Exception):
    def __init__(
        self, kind: str, detail: str, *, errors: Iterable[InputProblem] = (), headers: dict[str, str] | None = None
    ) -> None:
        super().__init__(detail)
        self.kind, self.detail, self.errors, self.headers = kind, detail, list(errors), headers or {}
        self.status, self.title = KINDS[kind]

    @classmethod
    def database_down(cls) -> "ProblemError":
        return cls("unavailable", "The database is not answering. Try again.", headers={"Retry-After": "2"})

    def document(self) -> Json:
        problem: Json = {
            "type": (_OGC if self.kind in _OGC_KINDS else "urn:reefcast:problem:") + self.kind,
            "title": self.title,
            "status": self.status,
            "detail": _encodable(self.detail),
        }
        if self.errors:
            problem["errors"] = [{"pointer": _encodable(p), "detail": _encodable(d)} for p, d in self.errors]
        return problem


def invalid_request(error: InvalidInputsError) -> ProblemError:
    first, others = str(InvalidInputsError(error.problems[:1])), len(error.problems) - 1
    return ProblemError("invalid-request", f"{first} (And {others} more.)" if others else first, errors=error.problems)


def _encodable(text: str) -> str:
    """Messages quote what users sent, which may hold half of a surrogate pair."""
    return text.encode(errors="replace").decode()
