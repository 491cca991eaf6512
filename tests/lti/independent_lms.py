"""An LMS on the loopback. The lti1p3platform package speaks the protocol; this holds the data.

Where Moodle 4.5 was seen to be stricter than that package, so is this.
"""

import html
import json
import threading
import time
from datetime import datetime
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from lti1p3platform.ltiplatform import LTI1P3PlatformConfAbstract
from lti1p3platform.message_launch import LTIAdvantageMessageLaunchAbstract
from lti1p3platform.oidc_login import OIDCLoginAbstract
from lti1p3platform.registration import Registration
from lti1p3platform.request import Request

CLAIM = "https://purl.imsglobal.org/spec/lti/claim/"
ROLE = "http://purl.imsglobal.org/vocab/lis/v2/membership"
SCOPE = "https://purl.imsglobal.org/spec/lti-{}/scope/{}"
TOOL_CONFIGURATION = "https://purl.imsglobal.org/spec/lti-tool-configuration"
CLIENT_ID, DEPLOYMENT, REGISTRATION_TOKEN = "client-7", "4", "a-registration-token"
PAGE_SIZE = 2


@cache
def key_pair(name):
    key, pem = rsa.generate_private_key(65537, 2048), serialization.Encoding.PEM
    plain = serialization.NoEncryption()
    return (
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain).decode(),
        key.public_key()
        .public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
        .decode(),
    )


class Configuration(LTI1P3PlatformConfAbstract):
    def init_platform_config(self, registration):
        self._registration = registration

    def get_registration_by_params(self):
        return self._registration


class Login(OIDCLoginAbstract):
    def set_lti_message_hint(self, hint):
        self._lti_message_hint = hint

    def get_redirect(self, url):
        return url


class Query(Request):
    def build_metadata(self, request):
        return {"get_data": request, "form_data": {}}


class Message(LTIAdvantageMessageLaunchAbstract):
    def render_launch_form(self, launch_data):
        return launch_data


class Lms:
    def __init__(self):
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self._server.lms = self
        # To a browser, localhost is another site than the tool's 127.0.0.1.
        self.url = f"http://localhost:{self._server.server_port}"
        self.registration = Registration().set_iss(self.url).set_client_id(CLIENT_ID)
        self.registration.set_deployment_id(DEPLOYMENT)
        self.use_key("first")
        self.platform = Configuration(registration=self.registration)
        self.users, self.members, self.links, self.columns = {}, [], {}, {}
        self.scores, self.calls, self.tool, self.issuer = [], [], None, self.url
        self.redirects, self.broken = {}, {}
        self.before_score = lambda: None
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()

    def close(self):
        self._server.shutdown()
        self._server.server_close()

    def use_key(self, name):
        private, public = key_pair(name)
        self.registration.set_platform_private_key(private).set_platform_public_key(public)

    def install(self, login_url, launch_url):
        self.registration.set_oidc_login_url(login_url).set_launch_url(launch_url)
        self.registration.set_deeplink_launch_url(launch_url)

    def details(self):
        """For the form that registers it by hand."""
        urls = {f"{name}_url": f"{self.url}/{name}" for name in ("auth", "token", "jwks")}
        return {"issuer": self.url, "client_id": CLIENT_ID, "deployments": DEPLOYMENT, **urls}

    def add_user(self, id, name="", *, roles=("#Learner",), email="", sis_id="", listed=False):
        roles = [role if "://" in role else ROLE + role for role in roles]
        self.users[id] = {"user_id": id, "name": name, "email": email, "roles": roles}
        self.users[id]["lis_person_sourcedid"] = sis_id
        if listed:
            self.members.append(self.users[id])

    def add_link(self, id, item):
        """`item` is a content item, as deep linking gives it."""
        self.links[id] = {"custom": item.get("custom", {}), "title": item.get("title", "")}
        self.links[id]["url"] = item.get("url")
        if "lineItem" in item:
            self._add_column(item["lineItem"] | {"resourceLinkId": id})

    def login_url(self, user, link, course="heat"):
        """The link "pick" asks for deep linking."""
        login = Login(None, self.platform)
        login.set_lti_message_hint(f"{course}/{link}")
        return login.initiate_login(user)

    def authenticate(self, query):
        """The form that the browser is to post to the tool."""
        assert query["redirect_uri"] == self.registration.get_launch_url()
        fixed = [query[name] for name in ("scope", "response_type", "response_mode", "prompt")]
        assert fixed == ["openid", "id_token", "form_post", "none"]
        user, (course, link) = self.users[query["login_hint"]], query["lti_message_hint"].split("/")
        message = Message(Query(query), self.platform)
        message.set_user_data(user["user_id"], user["roles"], user["name"], user["email"])
        message.set_extra_claims(
            {CLAIM + "lis": {"person_sourcedid": user["lis_person_sourcedid"]}}
        )
        message.set_launch_context_claim(course, context_title=f"Course on {course}")
        own = [one["id"] for one in self.columns.values() if one["resourceLinkId"] == link]
        message.set_ags(f"{self.url}/{course}/columns?type_id=4", own[0] if own else None)
        message.set_nrps(f"{self.url}/{course}/members")
        if link == "pick":
            message.set_dl(f"{self.url}/picked", extra_data={"opaque": 7})
        else:
            message.set_launch_url(self.links[link]["url"])
            message.set_resource_link_claim(link, title=self.links[link]["title"])
            message.set_custom_parameters_claim(self.links[link]["custom"])
        return message.lti_launch()

    def take_picked(self, form):
        claims = self.platform.tool_validate_and_decode(form["JWT"])
        assert (claims["iss"], claims["aud"]) == (CLIENT_ID, self.url)
        assert claims[CLAIM + "deployment_id"] == DEPLOYMENT
        assert claims["https://purl.imsglobal.org/spec/lti-dl/claim/data"] == {"opaque": 7}
        items = self.platform.validate_deeplinking_resp(form)
        for item in items:
            self.add_link(f"link{len(self.links) + 1}", item)
        return items

    def grade(self, user, column="1"):
        """Out of the column's own maximum, as its gradebook would show."""
        own = [one for one in self.scores if (one["userId"], one["column"]) == (user, column)]
        if not own or own[-1]["gradingProgress"] != "FullyGraded":
            return None
        return (
            own[-1]["scoreGiven"] / own[-1]["scoreMaximum"] * self.columns[column]["scoreMaximum"]
        )

    def answer(self, path, query, headers, body):
        """The status, the page or document, and any further headers."""
        self.calls.append(path)
        if path in self.redirects:
            return 307, "", {"Location": self.redirects[path]}
        for ending, status in self.broken.items():
            if path.endswith(ending):
                return status, {"error": "out of order"}
        match path.strip("/").split("/"):
            case ["jwks"]:
                return 200, self.platform.get_jwks()
            case ["frame"]:
                return 200, f'<iframe src="{html.escape(query["src"])}" style="{FULL}"></iframe>'
            case ["auth"]:
                form = self.authenticate(query)
                return 200, SUBMITTING.format_map({k: html.escape(v) for k, v in form.items()})
            case ["picked"]:
                return 200, f"Added {len(self.take_picked(dict(parse_qsl(body))))} activity"
            case ["token"]:
                return self._token(dict(parse_qsl(body)))
            case ["configuration"]:
                return 200, self._configuration()
            case ["register"]:
                return self._register(headers, json.loads(body))
            case [course, "members"] if self._allows(headers, "nrps", "contextmembership.readonly"):
                assert headers["Accept"].endswith("membershipcontainer+json")
                members, link = self._page(self.members, path, query)
                return 200, {"context": {"id": course}, "members": members}, link
            case [_, "columns"] if self._allows(headers, "ags", "lineitem"):
                if body:
                    return 201, self._add_column(json.loads(body))
                return 200, *self._page(list(self.columns.values()), path, query)
            case ["columns", column, "scores"] if self._allows(headers, "ags", "score"):
                assert query == {"type_id": "4"}
                assert headers["Content-Type"] == "application/vnd.ims.lis.v1.score+json"
                return self._score(json.loads(body) | {"column": column})
        return 401, {"error": "not allowed"}

    def _add_column(self, column):
        id = str(len(self.columns) + 1)
        self.columns[id] = column | {"id": f"{self.url}/columns/{id}?type_id=4"}
        return self.columns[id]

    def _allows(self, headers, service, scope):
        token = headers["Authorization"].removeprefix("Bearer ")
        try:
            return self.platform.validate_token(token, [SCOPE.format(service, scope)])
        except jwt.InvalidSignatureError:
            return False

    def _page(self, entries, path, query):
        end = int(query.get("from", 0)) + PAGE_SIZE
        following = f"{self.url}{path}?{urlencode(query | {'from': end})}"
        link = f'<{self.url}{path}>; rel="first", <{following}>; rel="next"'
        return entries[end - PAGE_SIZE : end], {"Link": link} if end < len(entries) else {}

    def _token(self, form):
        claims = self.platform.tool_validate_and_decode(form["client_assertion"])
        assert claims["iss"] == claims["sub"] == CLIENT_ID
        assert claims["aud"] == f"{self.url}/token"
        assert claims["iat"] < time.time() - 5, "A Moodle whose clock is behind would refuse it."
        return 200, self.platform.get_access_token(form)

    def _score(self, score):
        self.before_score()
        if "scoreGiven" in score and not score.get("scoreMaximum"):
            return 400, {"error": "no scoreMaximum"}
        score["second"] = int(datetime.fromisoformat(score["timestamp"]).timestamp())
        whose = (score["userId"], score["column"])
        earlier = [one["second"] for one in self.scores if (one["userId"], one["column"]) == whose]
        if earlier and score["second"] <= earlier[-1]:
            self.calls.append("stale")
            return 409, {"error": "stale timestamp"}
        self.scores.append(score)
        return 200, ""

    def _configuration(self):
        return {
            "issuer": self.issuer,
            "authorization_endpoint": f"{self.url}/auth",
            "token_endpoint": f"{self.url}/token",
            "jwks_uri": f"{self.url}/jwks",
            "registration_endpoint": f"{self.url}/register",
        }

    def _register(self, headers, tool):
        if headers["Authorization"] != f"Bearer {REGISTRATION_TOKEN}":
            return 401, {"error": "wrong registration token"}
        self.tool = tool
        self.install(tool["initiate_login_uri"], tool["redirect_uris"][0])
        self.registration.set_tool_key_set_url(tool["jwks_uri"])
        return 200, {"client_id": CLIENT_ID, TOOL_CONFIGURATION: {"deployment_id": DEPLOYMENT}}


FULL = "position: fixed; inset: 0; width: 100%; height: 100%; border: 0"
SUBMITTING = """<form method="post" action="{launch_url}">
<input type="hidden" name="id_token" value="{id_token}">
<input type="hidden" name="state" value="{state}">
</form><script>document.forms[0].submit()</script>"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        address = urlsplit(self.path)
        body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        query = dict(parse_qsl(address.query))
        status, reply, *more = self.server.lms.answer(address.path, query, self.headers, body)
        is_page = isinstance(reply, str)
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if is_page else "application/json")
        for name, value in dict(*more).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((reply if is_page else json.dumps(reply)).encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass
