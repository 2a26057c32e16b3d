"""The web server: for this machine only, and for whoever has its address."""

import hmac
import inspect
import logging
import secrets
import socket
from collections.abc import Callable
from pathlib import Path
from socketserver import BaseServer
from typing import Any

from flask import Blueprint, Flask, Response, abort, jsonify, request, send_from_directory
from werkzeug.serving import make_server

from xencs.base import limits
from xencs.base.errors import InputError, XencsError, collected_warnings
from xencs.base.files import reason
from xencs.composing.recipe import MOMENT
from xencs.studio.document import Conflict
from xencs.studio.session import Session
from xencs.studio.sounds import Cancelled
from xencs.studio.version import Version, fault

_LOOPBACK = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob: data:; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _called(action: Callable[..., Any]) -> Any:
    """With the request's JSON as its arguments."""
    arguments = request.get_json()
    try:
        inspect.signature(action).bind(**arguments)
    except TypeError as error:
        raise InputError(f"the request is not understood: {error}") from None
    return action(**arguments)


def _routes(session: Session) -> Blueprint:
    routes = Blueprint("studio", __name__)
    edits: dict[str, Callable[..., None]] = {
        "set": session.set,
        "enter": session.enter,
        "reroll": session.reroll,
        "add": session.add,
        "remove": session.remove,
        "borrow": session.borrow,
        "undo": session.document.undo,
        "redo": session.document.redo,
    }

    def composed(number: int) -> Version:
        if not (version := session.version(number)):
            abort(jsonify(cancelled=True, gone=True))
        return version

    @routes.get("/")
    @routes.get("/<path:name>")
    def page(name: str = "index.html") -> Response:
        # Windows may have been told that .js is plain text, which no browser runs as a module.
        kind = "text/javascript" if name.endswith(".js") else None
        return send_from_directory(_STATIC, name, mimetype=kind)

    @routes.get("/api/state")
    def state() -> dict[str, Any]:
        return session.state(request.args.get("known", 0, int))

    @routes.post("/api/edit/<action>")
    def edit(action: str) -> dict[str, Any]:
        _called(edits.get(action) or abort(404))
        return session.state()

    @routes.post("/api/render")
    def render() -> dict[str, Any]:
        def sound(version: int, passage: tuple[float, float] | None, page: str) -> Path:
            span = (MOMENT.read(passage[0]), MOMENT.read(passage[1])) if passage else None
            return session.sounds.sound(composed(version), span, page)

        with collected_warnings() as heard:
            return {"url": f"api/sound/{_called(sound).name}", "warnings": heard}

    @routes.get("/api/sound/<name>")
    def sound(name: str) -> Response:
        return send_from_directory(session.sounds.scratch.folder, name, mimetype="audio/wav")

    @routes.post("/api/picture")
    def picture() -> Response:
        def png(version: int, layer: str, turn: int) -> bytes:
            return session.sounds.picture(composed(version), layer, turn)

        return Response(_called(png), mimetype="image/png")

    @routes.post("/api/save")
    def save() -> dict[str, Any]:
        with collected_warnings() as heard:
            return {"files": _called(session.save), "warnings": heard}

    return routes


def application(session: Session, token: str, port: int) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = 4 * limits.TEXT_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.register_blueprint(_routes(session), url_prefix=f"/{token}")
    hosts = [f"{name}:{port}".removesuffix(":80") for name in (_LOOPBACK, "localhost")]

    @app.before_request
    def guard() -> None:
        host, origin = request.headers.get("Host"), request.headers.get("Origin")
        given = request.path.split("/")[1]
        if host not in hosts or origin not in (None, f"http://{host}"):
            abort(403, "The studio answers only its own page.")
        if not hmac.compare_digest(given.encode(), token.encode()):
            abort(403, "Open the whole address that xencs studio printed.")

    @app.after_request
    def harden(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    @app.errorhandler(XencsError)
    def refused(error: XencsError) -> tuple[dict[str, Any], int]:
        return {"error": fault(error)}, 409 if isinstance(error, Conflict) else 400

    @app.errorhandler(Cancelled)
    def cancelled(_: Cancelled) -> dict[str, Any]:
        return {"cancelled": True}

    return app


class Studio:
    """It listens from the start, and answers once `serve` is called."""

    def __init__(self, path: Path, port: int = 0) -> None:
        self.session, token = Session(path), secrets.token_urlsafe(18)
        self.session.document.read()
        try:
            door = socket.create_server((_LOOPBACK, port))
        except OSError as error:
            raise InputError(f"cannot listen on {port}: {reason(error)}", key="port") from None
        with door:
            port = door.getsockname()[1]
            app = application(self.session, token, port)
            self._server = make_server(_LOOPBACK, port, app, threaded=True, fd=door.fileno())
        self.address = f"http://{_LOOPBACK}:{port}/{token}/"

    def serve(self) -> None:
        """Until it is interrupted."""
        logging.getLogger("werkzeug").setLevel(logging.ERROR)
        try:
            # Werkzeug's own loop swallows Ctrl-C.
            BaseServer.serve_forever(self._server)
        finally:
            self.session.sounds.cancel()
            self._server.server_close()
