"""Using a real server from outside."""

import json
import re
import time
import urllib.error
import urllib.parse
import urllib.request

from tests.server import fetch, run


def token_of(folder, name="student1", *arguments, **variables):
    return run(folder, "token", name, *arguments, **variables).stdout.splitlines()[-1]


def new_account(folder, name="student1", **variables):
    """Its password and a token."""
    password = run(folder, "adduser", name, **variables).stdout.splitlines()[-1]
    return password, token_of(folder, name, **variables)


def answer(request, opener=fetch):
    try:
        response = opener(request, timeout=90)
    except urllib.error.HTTPError as error:
        response = error
    return response.status, response.read()


def api(server, token, path, body=None, method=None):
    headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
    data = None if body is None else json.dumps(body).encode()
    request = urllib.request.Request(f"{server.url}/api/v1/{path}", data, headers, method=method)
    status, content = answer(request)
    return status, json.loads(content) if content.startswith(b"{") else content


def health(server):
    return answer(f"{server.url}/health/")[0]


def eventually(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


def log_in(server, name, password):
    """Returns the page that follows, and an opener with its cookies."""
    handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
    opener, url = urllib.request.build_opener(*handlers).open, f"{server.url}/accounts/login/"
    csrf = re.search(r'csrfmiddlewaretoken" value="(\w+)', answer(url, opener)[1].decode())[1]
    form = {"csrfmiddlewaretoken": csrf, "login": name, "password": password}
    request = urllib.request.Request(url, urllib.parse.urlencode(form).encode())
    return answer(request, opener)[1].decode(), opener
