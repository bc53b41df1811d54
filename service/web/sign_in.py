"""Signing in to the pages: a session goes in a cookie that scripts and other sites cannot use."""

from urllib.parse import quote, urlsplit

from fastapi import APIRouter, Request, Response

from service.api.access import SESSION_COOKIE
from service.api.context import context_of
from service.api.replies import base_url
from service.database.sessions import close_session, open_session
from service.web.rendering import page

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
async def sign_in_page(request: Request) -> Response:
    return page(request, "sign_in.html", title="Sign in", back="/")


@router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    async with request.form(max_files=0, max_fields=10) as form:
        token, back = str(form.get("key", "")).strip(), str(form.get("back", "/"))
    context = context_of(request)
    key = await context.keys.find(token)
    if not key or key.metrics_only:
        error = "That key reads only the metrics." if key else "That is not an active key."
        return page(request, "sign_in.html", 401, title="Sign in", back=back, error=error)
    session = await open_session(context.database, key.id)
    response = Response(status_code=303, headers={"Location": f"{base_url(request)}/{quote(back.lstrip('/'))}"})
    base = urlsplit(base_url(request))
    response.set_cookie(SESSION_COOKIE, session, path=base.path or "/", secure=base.scheme == "https", httponly=True)
    return response


@router.post("/sign-out")
async def sign_out(request: Request) -> Response:
    await close_session(context_of(request).database, request.cookies.get(SESSION_COOKIE, ""))
    response = Response(status_code=303, headers={"Location": f"{base_url(request)}/"})
    response.delete_cookie(SESSION_COOKIE, path=urlsplit(base_url(request)).path or "/")
    return response
