"""Logs on standard error, each line carrying the request and the job that it belongs to."""

import json
import logging
import re
from contextvars import ContextVar
from datetime import UTC, datetime

from service.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
job_id: ContextVar[str | None] = ContextVar("job_id", default=None)


class _Formatter(logging.Formatter):
    def __init__(self, as_json: bool) -> None:
        super().__init__()
        self.as_json = as_json

    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")
        fields = {**getattr(record, "fields", {}), "request_id": request_id.get(), "job_id": job_id.get()}
        fields = {name: value for name, value in fields.items() if value is not None}
        level, message = record.levelname.lower(), super().format(record)
        if self.as_json:
            return json.dumps({"time": time, "level": level, "logger": record.name, "message": message, **fields})
        return " ".join([time, level, message, *(f"{name}={_quoted(value)}" for name, value in fields.items())])


def _quoted(value: object) -> str:
    """A key's name or a forwarded address must not pass for further fields."""
    text = str(value)
    return json.dumps(text) if re.search(r'[\s="]', text) else text


def configure_logging(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(settings.log_format == "json"))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("service").setLevel(settings.log_level.upper())
