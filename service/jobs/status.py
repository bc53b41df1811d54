"""A job as OGC's status document, less its links."""

from datetime import UTC, datetime

from engines.core.process import Json
from service.database.connection import Record
from service.problems import ProblemError

UNFINISHED = ("accepted", "running")

_MESSAGES = {
    "accepted": "Waiting for a worker.",
    "running": "Running.",
    "successful": "Finished.",
    "dismissed": "Dismissed; any result has been deleted.",
}


def status_info(job: Record) -> Json:
    times = {name: getattr(job, name) for name in ("created", "started", "finished", "updated")}
    info = {
        "jobID": str(job.id),
        # The name that the standard's next version gives it.
        "id": str(job.id),
        "type": "process",
        "processID": job.process_id,
        "preset": job.preset,
        "title": job.title,
        "author": job.author,
        "currency": job.currency,
        "status": job.status,
        "message": job.message or _MESSAGES[job.status],
        "progress": job.progress,
        **{name: time and rfc3339(time) for name, time in times.items()},
        "exception": ProblemError(job.failure, job.message).document() if job.failure else None,
    }
    return {name: value for name, value in info.items() if value is not None}


def rfc3339(time: datetime) -> str:
    return time.astimezone(UTC).isoformat(timespec="microseconds").replace("+00:00", "Z")
