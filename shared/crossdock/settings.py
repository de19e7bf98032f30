"""Settings, from variables that start with CROSSDOCK_."""

import json
from pathlib import Path

from pydantic import AliasChoices, Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from crossdock.errors import InputError

SERVERS_FILE = "servers.json"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="CROSSDOCK_", env_ignore_empty=True, populate_by_name=True)

    mongo_url: str = Field("", validation_alias=AliasChoices("CROSSDOCK_MONGO_URL", "CROSSDOCK_MONGODB_URL"))
    redis_url: str = ""
    database: str = "crossdock"
    data_dir: Path = Path("~/.local/share/crossdock")
    doors_seconds: float = Field(0.6, gt=0, le=30)
    lane_seconds: float = Field(0.5, gt=0, le=30)
    tick_seconds: float = Field(10, ge=1)
    snapshot_events: int = Field(10_000, ge=1)
    retention_days: float = Field(90, gt=0)
    rate_limit: float = Field(2000, gt=0)
    log_level: str = Field("INFO", pattern="^(DEBUG|INFO|WARNING|ERROR)$")

    @classmethod
    def load(cls, data_dir: Path | None = None) -> "Settings":
        try:
            settings = cls()
        except ValidationError as error:
            faults = (f"CROSSDOCK_{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors())
            raise InputError("; ".join(faults)) from None
        settings.data_dir = (data_dir or settings.data_dir).expanduser().resolve()
        return settings

    def connected(self, *needed: str) -> "Settings":
        """With the servers' URLs: from the environment, or else those of an `up` that runs on the data folder."""
        file = self.data_dir / SERVERS_FILE
        known = json.loads(file.read_text()) if file.exists() else {}
        urls = {name: getattr(self, name) or known.get(name) for name in needed or ("mongo_url", "redis_url")}
        if missing := [f"CROSSDOCK_{name.upper()}" for name, url in urls.items() if not url]:
            raise InputError(f"set {' and '.join(missing)}, or give the --data-dir of a running `crossdock up`")
        return self.model_copy(update=urls)
