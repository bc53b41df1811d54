"""The application: its routes, and what is wrapped around them."""

from importlib.resources import files

from fastapi import Depends, FastAPI
from starlette.middleware.cors import CORSMiddleware
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from service.api.access import identify
from service.api.context import Context
from service.api.delivery import Delivery
from service.api.errors import METHODS, handle_errors
from service.api.gateway import Gateway
from service.api.pages import Pages
from service.api.room import room_for_request
from service.api.routes import (
    datasets,
    discovery,
    downloads,
    execution,
    features,
    health,
    job_details,
    jobs,
    previews,
    processes,
    shares,
    species,
    templates,
)
from service.exports.report import LEAFLET, STATIC
from service.web import job_pages, sign_in, what_if
from service.web.forms import routes as form_routes
from service.web.site import Site

_EXPOSED = ["Location", "Link", "Preference-Applied", "Retry-After", "Content-Disposition", "X-Request-ID"]


def create_routes() -> FastAPI:
    app = FastAPI(openapi_url=None, redirect_slashes=False, generate_unique_id_function=lambda route: route.name)
    app.include_router(health.router)
    for module in (
        execution,
        previews,
        jobs,
        job_details,
        discovery,
        processes,
        templates,
        downloads,
        features,
        shares,
        datasets,
        species,
        form_routes,
        job_pages,
        what_if,
        sign_in,
    ):
        app.include_router(module.router, dependencies=[Depends(identify), Depends(room_for_request)])
    app.mount("/static/swagger", StaticFiles(directory=str(files("fastapi_offline") / "static")))
    app.mount("/static/leaflet", StaticFiles(directory=str(LEAFLET)))
    app.mount("/static/report", StaticFiles(directory=str(STATIC)))
    app.mount("/static", StaticFiles(directory=str(files("service.web") / "static")))
    handle_errors(app)
    return app


def create_app(context: Context) -> ASGIApp:
    app = create_routes()
    pages: Pages = Site()
    app.state.context, app.state.pages = context, pages
    with_cors = CORSMiddleware(
        app,
        allow_origins=[origin.rstrip("/") for origin in context.settings.cors_origins],
        allow_methods=METHODS,
        allow_headers=["Authorization", "Content-Type", "Idempotency-Key", "Prefer", "X-Request-ID"],
        expose_headers=_EXPOSED,
    )
    return Gateway(Delivery(with_cors), context)
