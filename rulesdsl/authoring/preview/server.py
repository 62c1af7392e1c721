"""Serves a preview to this machine alone. Every route is a GET, and answers from memory."""

import asyncio
import socket
import time
from collections.abc import Callable
from threading import Event, Thread

import uvicorn
from starlette.applications import Starlette
from starlette.middleware import Middleware
from starlette.middleware.trustedhost import TrustedHostMiddleware
from starlette.requests import Request
from starlette.responses import HTMLResponse, PlainTextResponse, Response
from starlette.routing import Route

from rulesdsl.authoring.preview.choices import Choices
from rulesdsl.authoring.preview.framed import Framed
from rulesdsl.authoring.preview.page import main_page
from rulesdsl.authoring.preview.session import Session
from rulesdsl.authoring.preview.subject import Subject
from rulesdsl.authoring.preview.watching import Watcher
from rulesdsl.problems import refusal

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8642
_WAIT_SECONDS, _GLANCE_SECONDS = 20, 0.02
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "frame-ancestors 'self'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def serve(subject: Subject, port: int | None, announce: Callable[[str], None]) -> None:
    """Runs until it is interrupted. `announce` is told the address once the files have been read."""
    session, stop = Session(subject), Event()
    watcher = Watcher(session)
    follower = Thread(target=watcher.follow, args=(stop,), daemon=True)
    with _listening(port) as listener:
        routes = _Routes(session, lambda: server.should_exit)
        config = uvicorn.Config(routes.application(), log_level="warning", lifespan="off", ws="none")
        server: uvicorn.Server = uvicorn.Server(config)
        watcher.refresh()
        follower.start()
        try:
            announce(f"http://{LOOPBACK}:{listener.getsockname()[1]}/")
            # Windows' usual loop prints a traceback whenever a browser drops a connection, as each reload may.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                runner.run(server.serve([listener]))
        finally:
            stop.set()
            follower.join()
            session.close()


def _listening(port: int | None) -> socket.socket:
    """With no port given, the usual one if it is free, so that an open page finds the next preview too."""
    try:
        listener = socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        # The error's own words, since `os.strerror` knows none of Windows' socket errors.
        reason = str(error.strerror).partition(" (while attempting")[0]
        message = f"Port {port} cannot be used: {reason}."
        raise refusal("bad-usage", message, None, "Give another --port, or none.") from None
    return listener


class _Routes:
    def __init__(self, session: Session, is_stopping: Callable[[], bool]) -> None:
        self._session = session
        self._framed = Framed(session.subject)
        self._is_stopping = is_stopping

    def application(self) -> Starlette:
        routes = [
            Route("/", self._main),
            Route("/changes", self._changes),
            Route("/explanation", self._explanation),
            Route("/methodology/", self._methodology),
            Route("/methodology/{address:path}", self._site_page),
        ]
        # Another site's page could reach us through a name of its own that it points at this machine.
        hosts = Middleware(TrustedHostMiddleware, allowed_hosts=[LOOPBACK, "localhost"], www_redirect=False)
        return Starlette(routes=routes, middleware=[hosts])

    def _main(self, request: Request) -> Response:
        file = str(self._session.subject.file)
        return _answer(main_page(self._session.state, Choices.of(request.query_params), file))

    async def _changes(self, request: Request) -> Response:
        """The state's version, as soon as it is not the one that the page has."""
        seen, deadline = request.query_params.get("after"), time.monotonic() + _WAIT_SECONDS
        while str(self._session.state.version) == seen and time.monotonic() < deadline and not self._is_stopping():
            await asyncio.sleep(_GLANCE_SECONDS)
        return PlainTextResponse(str(self._session.state.version), headers=_HEADERS)

    def _explanation(self, request: Request) -> Response:
        if (latest := self._session.state.latest) is None:
            return _answer(None)
        return _answer(self._framed.explanation(latest, Choices.of(request.query_params)))

    def _methodology(self, request: Request) -> Response:
        if (latest := self._session.state.latest) is None:
            return _answer(None)
        return _answer(self._framed.methodology(latest, Choices.of(request.query_params)))

    def _site_page(self, request: Request) -> Response:
        if (latest := self._session.state.latest) is None:
            return _answer(None)
        address = request.path_params["address"]
        return _answer(self._framed.site_page(latest, Choices.of(request.query_params), address))


def _answer(page: str | None) -> Response:
    if page is None:
        return PlainTextResponse("Not Found", 404, _HEADERS)
    # A file's name may hold what UTF-8 cannot.
    return HTMLResponse(page.encode("utf-8", "replace"), headers=_HEADERS)
