"""Signing in to the pages: the key goes in a cookie that scripts and other sites cannot use."""

from urllib.parse import quote, urlsplit

from fastapi import APIRouter, Request, Response

from service.api.access import KEY_COOKIE
from service.api.context import context_of
from service.api.replies import base_url
from service.web.rendering import page

router = APIRouter(include_in_schema=False)


@router.get("/sign-in")
async def sign_in_page(request: Request) -> Response:
    return page(request, "sign_in.html", title="Sign in", back="/")


@router.post("/sign-in")
async def sign_in(request: Request) -> Response:
    async with request.form(max_files=0, max_fields=10) as form:
        token, back = str(form.get("key", "")).strip(), str(form.get("back", "/"))
    if not await context_of(request).keys.find(token):
        return page(request, "sign_in.html", 401, title="Sign in", back=back, error="That is not an active key.")
    response = Response(status_code=303, headers={"Location": f"{base_url(request)}/{quote(back.lstrip('/'))}"})
    base = urlsplit(base_url(request))
    response.set_cookie(KEY_COOKIE, token, path=base.path or "/", secure=base.scheme == "https", httponly=True)
    return response


@router.post("/sign-out")
async def sign_out(request: Request) -> Response:
    response = Response(status_code=303, headers={"Location": f"{base_url(request)}/"})
    response.delete_cookie(KEY_COOKIE, path=urlsplit(base_url(request)).path or "/")
    return response
