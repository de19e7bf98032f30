"""The service for scanners."""

from fastapi import FastAPI

from crossdock.settings import Settings
from crossdock.web.app import build


def create(settings: Settings) -> FastAPI:
    return build("scans", settings)
