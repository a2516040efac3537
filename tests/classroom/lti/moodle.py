"""A platform on loopback: lti1p3platform signs and checks, and the rules are Moodle's."""

import html
import json
import threading
from datetime import datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qsl, urlencode, urlsplit

from jwcrypto.jwk import JWK
from lti1p3platform.exceptions import LtiException
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.registration import Registration

LTI = "https://purl.imsglobal.org/spec/lti/claim/"
TOOL = "https://purl.imsglobal.org/spec/lti-tool-configuration"
SCORE = "https://purl.imsglobal.org/spec/lti-ags/scope/score"
ROSTER = "https://purl.imsglobal.org/spec/lti-nrps/scope/contextmembership.readonly"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership#"
CLIENT_ID, DEPLOYMENT, PAGE = "client-1", "1", 50


@cache
def key_pair(name):
    key = JWK.generate(kty="RSA", size=2048)
    return key.export_to_pem(private_key=True, password=None).decode(), key.export_to_pem().decode()


class Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self, **kwargs):
        return self._registration


class Message(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data, **kwargs):
        return launch_data


def posting(url, fields):
    inputs = "".join(
        f'<input type="hidden" name="{name}" value="{html.escape(value)}">'
        for name, value in fields.items()
    )
    script = "<script>document.forms[0].submit()</script>"
    return f'<form method="post" action="{url}">{inputs}</form>{script}'


class Moodle:
    """`tool_keys` returns the tool's key set."""

    def __init__(self, tool_url, tool_keys):
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.server.moodle = self
        self.url = f"http://localhost:{self.server.server_port}"
        self.tool_url, self.tool_keys, self.key = tool_url, tool_keys, "first"
        self.people, self.grades, self.items, self.requests, self.hints = {}, {}, {}, [], []
        self.history, self.overrides = {}, {}
        self.scores_until_down, self.is_down = None, False
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self.server.shutdown()
        self.server.server_close()

    @property
    def details(self):
        paths = {"auth_url": "auth", "token_url": "token", "keys_url": "certs"}
        urls = {name: f"{self.url}/{path}" for name, path in paths.items()}
        return {"issuer": self.url, "client_id": CLIENT_ID, "deployment_id": DEPLOYMENT, **urls}

    def configuration(self, key=None):
        private, public = key_pair(key or self.key)
        registration = Registration().set_iss(self.url).set_client_id(CLIENT_ID)
        registration.set_deployment_id(DEPLOYMENT).set_launch_url(f"{self.tool_url}/lti/launch/")
        registration.set_deeplink_launch_url(f"{self.tool_url}/lti/launch/")
        registration.set_platform_private_key(private).set_platform_public_key(public)
        return Configuration(registration=registration)

    def trusting_the_tool(self):
        configuration = self.configuration()
        configuration.get_registration().set_tool_key_set(self.tool_keys())
        return configuration

    def enrol(self, sub, name, role="student", course="7", groups="", **more):
        """An assistant is a non-editing teacher."""
        about = {"name": name, "role": role, "groups": groups, "suspended": False}
        self.people[course, sub] = SimpleNamespace(**about | {"email": f"{sub}@example.org"} | more)
        return self.people[course, sub]

    def start(self, sub, course="7", link="1", **options):
        """What the browser first sends to the tool. With no link, it is deep linking."""
        self.hints.append({"course": course, "link": link, **options})
        return {
            "iss": self.url,
            "client_id": CLIENT_ID,
            "login_hint": sub,
            "lti_message_hint": str(len(self.hints) - 1),
            "target_link_uri": f"{self.tool_url}/lti/launch/",
        }

    def authorize(self, query):
        """The form that the browser then posts to the tool."""
        assert query["redirect_uri"] == f"{self.tool_url}/lti/launch/"
        hint, sub = self.hints[int(query["lti_message_hint"])], query["login_hint"]
        course, link, person = hint["course"], hint["link"], self.people[hint["course"], sub]
        message = Message(SimpleNamespace(get_data=query), self.configuration(hint.get("key")))
        role = "Learner" if person.role == "student" else "Instructor"
        message.set_user_data(sub, [ROLE + role], person.name, person.email)
        message.set_launch_context_claim(course, context_title=f"Course {course}")
        message.set_id_token_expiration(hint.get("lasts", 60))
        message.set_nrps(f"{self.url}/members/{course}")
        if link:
            message.set_resource_link_claim(f"{course}-{link}")
            message.set_ags(f"{self.url}/items", f"{self.url}/items/{course}/{link}?type_id=1")
            variables = {
                "$Context.id.history": self.history.get(course, ""),
                "$Moodle.Person.userGroupIds": person.groups,
            }
            custom = self.items.get((course, link), {}).get("custom", {})
            message.set_custom_parameters_claim({k: variables.get(v, v) for k, v in custom.items()})
        else:
            message.set_dl(f"{self.url}/picked/{course}", extra_data="opaque")
        message.set_extra_claims({f"{LTI}lis": {"person_sourcedid": f"{sub}/2026"}})
        message.set_extra_claims(hint.get("claims", {}))
        sent = message.lti_launch()
        return {"id_token": sent["id_token"], "state": sent["state"]}

    def accept_item(self, course, form):
        [item] = self.trusting_the_tool().validate_deeplinking_resp(form)
        maximum = item.get("lineItem", {}).get("scoreMaximum", 1)
        assert maximum in range(1, 101)
        link = str(1 + sum(one == course for one, _link in self.items))
        self.items[course, link] = item
        return item

    def members(self, course, start):
        listed = [
            {
                "user_id": sub,
                "status": "Active",
                "roles": ["Instructor" if one.role == "teacher" else "Learner"],
                "lis_person_sourcedid": f"{sub}/2026",
            }
            | ({"name": html.escape(one.name), "email": one.email} if one.name else {})
            for (its_course, sub), one in self.people.items()
            if its_course == course and not one.suspended
        ]
        more = f'<{self.url}/members/{course}?from={start + PAGE}>; rel="next"'
        return (
            200,
            {"members": listed[start : start + PAGE]},
            {"Link": more} if listed[start + PAGE :] else {},
        )

    def score(self, course, link, score):
        if self.scores_until_down is not None:
            self.scores_until_down -= 1
            self.is_down = self.scores_until_down <= 0
        sub, person = score["userId"], self.people.get((course, score["userId"]))
        if not person or person.role != "student" or person.suspended:
            return 400
        second = int(datetime.fromisoformat(score["timestamp"]).timestamp())
        if second <= self.grades.get((course, link, sub), {}).get("second", 0):
            return 409
        maximum = self.items.get((course, link), {}).get("lineItem", {}).get("scoreMaximum", 100)
        grade = None
        if "scoreGiven" in score and score["gradingProgress"] == "FullyGraded":
            grade = round(min(score["scoreGiven"] * maximum / score["scoreMaximum"], maximum), 5)
        self.grades[course, link, sub] = {
            "grade": grade,
            "feedback": score.get("comment"),
            "second": second,
        }
        return 503 if self.is_down else 200  # the last one is stored, and its answer is lost

    def grade_of(self, sub, course="7", link="1"):
        return self.grades.get((course, link, sub), {}).get("grade")

    def allows(self, headers, scope):
        token = headers.get("Authorization", "").removeprefix("Bearer ")
        try:
            return self.configuration().validate_token(token, [scope])
        except Exception:
            return False

    def answer(self, path, query, headers, body):
        self.requests.append(path)
        if self.is_down:
            return 503, "Down"
        if path in self.overrides:
            return self.overrides[path]
        match path.strip("/").split("/"):
            case ["certs"]:
                return 200, self.configuration().get_jwks()
            case ["start", sub, link]:
                fields = self.start(sub, link=link.strip("-"))
                return 200, posting(f"{self.tool_url}/lti/login/", fields)
            case ["frame"]:
                return (
                    200,
                    f'<iframe width="900" height="600" src="{html.escape(query["src"])}"></iframe>',
                )
            case ["auth"]:
                return 200, posting(query["redirect_uri"], self.authorize(query))
            case ["picked", course]:
                return 200, html.escape(self.accept_item(course, dict(parse_qsl(body)))["title"])
            case ["token"]:
                try:
                    return 200, self.trusting_the_tool().get_access_token(dict(parse_qsl(body)))
                except LtiException:
                    return 400, {"error": "invalid_client"}
            case ["members", course] if self.allows(headers, ROSTER):
                return self.members(course, int(query.get("from", 0)))
            case ["items", course, link, "scores"] if self.allows(headers, SCORE):
                assert headers["Content-Type"] == "application/vnd.ims.lis.v1.score+json"
                return self.score(course, link, json.loads(body)) if query == {
                    "type_id": "1"
                } else 404, ""
            case ["configuration"]:
                return 200, self.openid_configuration()
            case ["register"] if headers["Authorization"] == "Bearer once":
                self.registered = json.loads(body)
                return 200, {"client_id": CLIENT_ID, TOOL: {"deployment_id": DEPLOYMENT}}
        return 401, ""

    def openid_configuration(self):
        return {
            "issuer": self.url,
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/certs",
            "authorization_endpoint": f"{self.url}/auth",
            "registration_endpoint": f"{self.url}/register",
        }

    def framed(self, src):
        return f"{self.url}/frame?{urlencode({'src': src})}"


class Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        url = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        status, content, *headers = self.server.moodle.answer(
            url.path, dict(parse_qsl(url.query)), self.headers, body
        )
        self.send_response(status)
        is_page = isinstance(content, str)
        self.send_header(
            "Content-Type", "text/html; charset=utf-8" if is_page else "application/json"
        )
        for name, value in (headers[0] if headers else {}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((content if is_page else json.dumps(content)).encode())

    do_GET = do_POST

    def log_message(self, *arguments):
        pass
