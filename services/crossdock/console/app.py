"""The console service: its routes, and the web page."""

from pathlib import Path

from fastapi import APIRouter, FastAPI, HTTPException
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from crossdock.console import actions, downloads, hooks, jobs, queues, reading, session, stream
from crossdock.manifests import routes as manifests
from crossdock.settings import Settings
from crossdock.web.app import build

STATIC = Path(__file__).with_name("static")
router = APIRouter()


@router.get("/")
def page() -> FileResponse:
    if not (STATIC / "index.html").exists():
        raise HTTPException(404, "the web console has not been built; install the package again")
    return FileResponse(STATIC / "index.html")


def create(settings: Settings) -> FastAPI:
    routers = [
        module.router for module in (reading, stream, actions, hooks, jobs, queues, session, downloads, manifests)
    ]
    app = build("console", settings, router, *routers)
    app.state.service.registry.register(queues.Collector(app.state.service))
    app.mount("/static", StaticFiles(directory=STATIC, check_dir=False))
    return app
