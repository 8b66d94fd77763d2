"""Signing in and out."""

import re

from flask import Blueprint, current_app, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from macad.review import Role, Throttled
from macad.web.access import Gate, needs, public

routes = Blueprint("login", __name__)
_OWN_PATH = re.compile(r"/(?!/)[^\\\x00-\x20\x7f]*")


def _gate() -> Gate:
    gate: Gate = current_app.extensions["gate"]
    return gate


def _onward() -> str:
    wanted = request.args.get("next", "")
    return wanted if _OWN_PATH.fullmatch(wanted) else url_for("inbox.show")


@routes.get("/login")
@public
def form() -> ResponseReturnValue:
    return redirect(_onward()) if g.caller else render_template("pages/login.html")


@routes.post("/login")
@public
def enter() -> ResponseReturnValue:
    gate, name, password = _gate(), request.form.get("name", ""), request.form.get("password", "")
    address = request.remote_addr or ""
    try:
        secret = gate.review.sessions.sign_in(name, password, address, gate.web.session_hours)
    except Throttled as error:
        g.refusal = str(error)
        return render_template("pages/login.html"), 429, {"Retry-After": str(error.seconds)}
    if secret is None:
        g.refusal = "The name or the password is wrong."
        return render_template("pages/login.html"), 403
    session.clear()
    response = redirect(_onward(), 303)
    response.set_cookie(
        gate.cookie, secret, secure=request.is_secure, httponly=True, samesite="Lax"
    )
    return response


@routes.post("/logout")
@needs(Role.VIEWER)
def leave() -> ResponseReturnValue:
    gate = _gate()
    gate.review.sessions.sign_out(request.cookies.get(gate.cookie, ""))
    session.clear()
    response = redirect(url_for(".form"), 303)
    response.delete_cookie(gate.cookie)
    return response
