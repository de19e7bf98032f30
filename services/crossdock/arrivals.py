"""The service for trucks, doors and the site's set-up."""

from fastapi import FastAPI

from crossdock.manifests import routes as manifests
from crossdock.settings import Settings
from crossdock.web.app import build


def create(settings: Settings) -> FastAPI:
    return build("arrivals", settings, manifests.router)
