"""Telling one browser from another, by a cookie that no link carries and no script can read."""

import secrets
from collections.abc import Mapping
from urllib.parse import urlsplit

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.types import ASGIApp, Message, Receive, Scope, Send

COOKIE = "solar-browser"
LOOPBACK = ("localhost", "127.0.0.1", "::1")
_KEY_BYTES = 32
_PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-real-ip")


def browser_key(cookies: Mapping[str, str]) -> str | None:
    key = cookies.get(COOKIE)
    return key if isinstance(key, str) and len(key) == 2 * _KEY_BYTES else None


def is_local(headers: Mapping[str, str]) -> bool:
    """Whether a connection comes from a page on localhost, with no sign of a proxy."""
    origin, host = headers.get("origin", ""), "//" + headers.get("host", "")
    is_direct = not any(name in headers for name in _PROXY_HEADERS)
    return is_direct and all(urlsplit(url).hostname in LOOPBACK for url in (origin, host))


class BrowserCookie:
    """Middleware that gives each browser a secret key, in a cookie that lasts until it closes."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope) if scope["type"] == "http" else None
        is_page = request is not None and "text/html" in request.headers.get("accept", "")
        if request is None or not is_page or browser_key(request.cookies):
            await self._app(scope, receive, send)
            return
        # "Strict" would hide the key after a link from another site, and we would replace it.
        cookie = f"{COOKIE}={secrets.token_hex(_KEY_BYTES)}; Path=/; HttpOnly; SameSite=Lax"
        if request.headers.get("x-forwarded-proto", scope["scheme"]) == "https":
            cookie += "; Secure"

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.append("set-cookie", cookie)
                headers["cache-control"] = "no-store"  # no proxy may hand the key to another
            await send(message)

        await self._app(scope, receive, send_with_cookie)
