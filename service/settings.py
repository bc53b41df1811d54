"""Everything that an operator can set, from REEFCAST_* environment variables or flags."""

import os
import re
from pathlib import Path
from typing import Annotated, Any, Literal
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import BeforeValidator, Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from schemas.core.errors import ReefcastError

MEGABYTE = 1_000_000
CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_TILE_ADDRESS = re.compile(r"https?://(\{s\}\.)?[a-zA-Z0-9.-]+(:\d+)?/([^\s{}]|\{([zxyr]|-y)\})+")


def _split(value: Any) -> Any:
    return [item.strip().lower() for item in value.split(",") if item.strip()] if isinstance(value, str) else value


CommaList = Annotated[list[str], NoDecode, BeforeValidator(_split)]


class SetupError(ReefcastError):
    """Something that the operator must put right, with how to do it."""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="REEFCAST_", env_ignore_empty=True, frozen=True)

    database_url: str | None = Field(None, description="PostgreSQL to use; unset, an embedded one is started.")
    data_dir: Path = Field(
        default_factory=lambda: user_data_path("reefcast"),
        description="Folder of the embedded database; by default `~/.local/share/reefcast` on Linux.",
    )
    host: str = Field("127.0.0.1", description="Address to listen on.")
    port: int = Field(8000, ge=0, le=65535, description="Port to listen on; 0 takes any free one.")
    public_url: str | None = Field(None, description="Where users reach the service, with any path prefix.")
    trusted_proxies: str = Field("127.0.0.1", description="Addresses whose `X-Forwarded-*` headers are believed.")
    allow_anonymous: bool = Field(False, description="Answer beyond loopback, or at a public URL, with no keys.")
    cors_origins: CommaList = Field([], description="Origins whose pages may call the API, separated by commas.")
    outbound_hosts: CommaList = Field([], description="`host` or `host:port` that `href` and callbacks may reach.")
    map_tiles_url: str | None = Field(
        None, description="Tiles that readers' browsers fetch for maps, as `https://host/{z}/{x}/{y}.png`."
    )
    workers: int = Field(
        default_factory=lambda: min(CORES, 8),
        ge=0,
        le=256,
        description="Jobs run at once, and as many study chunks; by default the cores, up to 8.",
    )
    warm_up: bool = Field(True, description="Load and run every engine once before taking requests.")
    express_seconds: float = Field(
        1, ge=0, description="A synchronous run is first tried this long beside the API; 0 queues them all."
    )
    drain_seconds: float = Field(20, ge=0, description="Time that running jobs get to finish after SIGTERM.")
    worker_timeout_seconds: float = Field(10, ge=1, description="Silence after which a worker counts as dead.")
    health_file: Path | None = Field(None, description="A file that a worker touches while it can reach the queue.")
    log_format: Literal["text", "json"] = Field("text", description="`text`, or `json` for one object a line.")
    log_level: Literal["debug", "info", "warning", "error"] = Field("info", description="Least level logged.")

    max_body_mb: float = Field(100, gt=0, description="Size of a request, an upload or a fetched file.")
    max_unpacked_mb: float = Field(500, gt=0, description="Size of an archive or workbook once unpacked.")
    max_json_depth: int = Field(64, ge=8, le=200, description="Nesting of objects and lists in a request.")
    max_table_rows: int = Field(2_000_000, ge=1, description="Rows of a table, or features of a layer.")
    max_grid_cells: int = Field(30_000_000, ge=1, description="Cells of a matrix or a worksheet.")
    max_dataset_mb_per_key: float = Field(5000, gt=0, description="Size of all the datasets that a key keeps.")
    max_requests_per_minute: int = Field(60_000, ge=1, description="Requests of one key to one API process.")
    max_queued_jobs: int = Field(5000, ge=1, description="Unfinished jobs of one key.")
    max_wait_seconds: float = Field(60, ge=0, description="Wait of a synchronous request before it becomes a job.")
    max_file_seconds: float = Field(120, gt=0, description="Time to read a request's files, or to make a download.")
    max_job_seconds: float = Field(3600, gt=0, description="Engine time of a job, over all its chunks.")
    max_job_memory_mb: int = Field(4000, ge=16, description="Memory that a job may add to its process (Linux).")
    max_outbound_seconds: float = Field(20, gt=0, description="Time of one fetch or callback, redirects included.")

    @field_validator("public_url")
    @classmethod
    def _is_a_web_address(cls, url: str | None) -> str | None:
        if url and (urlsplit(url).scheme not in ("http", "https") or not urlsplit(url).hostname):
            raise ValueError("give a whole address, such as https://example.org/reefcast")
        return url and url.rstrip("/")

    @field_validator("map_tiles_url")
    @classmethod
    def _is_a_tile_address(cls, url: str | None) -> str | None:
        if url and not (_TILE_ADDRESS.fullmatch(url) and "{z}" in url and "{x}" in url and "y}" in url):
            raise ValueError("give an address with {z}, {x} and {y}, such as https://example.org/{z}/{x}/{y}.png")
        return url

    @property
    def max_body_bytes(self) -> int:
        return int(self.max_body_mb * MEGABYTE)


def load_settings(**flags: Any) -> Settings:
    """Settings from the environment, overridden by the flags that were given."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        faults = [f"REEFCAST_{str(fault['loc'][0]).upper()}: {fault['msg']}." for fault in error.errors()]
        raise SetupError("\n".join(faults)) from None
