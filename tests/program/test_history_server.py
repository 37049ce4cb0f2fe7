"""`advise --history-server` against a mock on loopback. tests/spark has a real server."""

import base64
import http.server
import json
import os
import signal
import socket
import threading
from unittest import mock

from rankings import RankingCase, rolling, wasteful, zipped
from spark_logs import SECRET

LIST = "/api/v1/applications"
STALL = object()


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers["Authorization"]))
        reply = self.server.replies.get(self.path, 404)
        if reply is STALL:
            self.server.is_stalled.set()
            self.rfile.read()  # until the client hangs up
            return
        body = reply if isinstance(reply, bytes) else str(self.headers).encode()
        self.send_response({bytes: 200, str: 302}.get(type(reply), reply))
        if isinstance(reply, str):
            self.send_header("Location", reply)
        self.send_header("Content-Length", len(body))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Server(http.server.ThreadingHTTPServer):
    """A reply is a body, a status that echoes the headers, an address to redirect to, or STALL."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies, self.requests, self.is_stalled = {}, [], threading.Event()

    def offer(self, logs):
        """`logs` has the reply for each "APPLICATION" or "APPLICATION/ATTEMPT"."""
        attempts = {}
        for name, reply in logs.items():
            application, _, attempt = name.partition("/")
            attempts.setdefault(application, []).append({"attemptId": attempt} if attempt else {})
            self.replies[f"{LIST}/{name.replace(' ', '%20')}/logs"] = reply
        listing = [{"id": name, "attempts": each} for name, each in attempts.items()]
        self.replies[LIST] = json.dumps(listing, indent=2).encode()


def log(seconds):
    return zipped({"log": wasteful(seconds)})


class HistoryServer(RankingCase):
    def setUp(self):
        super().setUp()
        environment = mock.patch.dict(os.environ, no_proxy="*", KINDLING_HISTORY_TOKEN="")
        environment.start()
        self.addCleanup(environment.stop)
        self.server = self.serve()
        self.server.offer({"app-1": log(1)})
        self.option = ("--history-server", self.server.url)

    def serve(self):
        server = Server()
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return server

    def pages(self, *attempts):
        return [f"{self.server.url}/history/{attempt}" for attempt in attempts]

    def every_output(self, url):
        runs = [
            self.finish(self.start("advise", "--history-server", url, *options))
            for options in ([], ["--json"], ["--html", "-"])
        ]
        return "".join(out + err for _, out, err in runs)

    def test_every_attempt_is_ranked(self):
        rolled = zipped(rolling("eventlog_v2_b", wasteful(9)))
        self.server.offer({"a": log(2), "b/2": rolled, "b/1": log(1), "c d": log(4)})
        self.assertEqual(self.ranking(*self.option), (self.pages("b/2", "c%20d", "a", "b/1"), {}))
        self.assertEqual({header for _, header in self.server.requests}, {None})

    def test_operands_choose_applications(self):
        self.server.offer({"a": log(1), "b/1": log(2), "b/2": log(3)})
        self.assertEqual(self.ranking(*self.option, "a"), (self.pages("a"), {}))
        read, errors = self.ranking(*self.option, "b", "typo")
        self.assertEqual((read, list(errors)), (self.pages("b/2", "b/1"), ["typo"]))

    def test_the_address_may_come_from_a_browser_or_the_api(self):
        for end in ("/", "/?page=1#top", "/api/v1/"):
            read, _ = self.ranking("--history-server", self.server.url + end)
            self.assertEqual(read, self.pages("app-1"))

    def test_one_bad_application_does_not_stop_the_rest(self):
        bad = {"a": 403, "b": 500, "c": b"<html>", "d": log(1)[:-40], "e": zipped({"e": "junk"})}
        self.server.offer({**bad, "f": log(1)})
        read, errors = self.ranking(*self.option)
        self.assertEqual((read, list(errors)), (self.pages("f"), self.pages(*bad)))
        for error, cause in zip(errors.values(), ("403", "500", "not a zip", "cut short", "log")):
            self.assertIn(cause, error)

    def test_a_server_that_gives_no_list_gets_one_line(self):
        for reply, cause in (
            (401, "refused access (HTTP 401)"),
            (404, "HTTP 404"),
            (503, "HTTP 503"),
            (b"<html>Sign in</html>", "not a list of Spark applications"),
            (b'[{"id": "a", "attempts": [', "not a list of Spark applications"),
            (b"[1]", "not a list of Spark applications"),
            (b"[ ]", "no applications"),
            (LIST, "redirects"),
            (self.file("list", "[]").as_uri(), "another protocol"),
            (STALL, "timed out after 1 s"),
        ):
            with self.subTest(cause):
                self.server.replies[LIST] = reply
                words = ["advise", *self.option, "--json", "--timeout", 1 if reply is STALL else 60]
                self.assert_refused(1, words, self.server.url, cause)

    def test_a_server_that_is_down_gets_one_line(self):
        with socket.socket() as unheard:
            unheard.bind(("127.0.0.1", 0))
            url = f"http://127.0.0.1:{unheard.getsockname()[1]}"
            self.assert_refused(1, ["advise", "--history-server", url], url, "Connection refused")

    def test_a_server_that_stops_answering_is_given_up(self):
        self.server.offer({"good": log(1), **{f"app-{i}": STALL for i in range(10)}})
        read, errors = self.ranking(*self.option, "--timeout", 1)
        self.assertEqual((read, len(errors)), (self.pages("good"), 4))
        self.assertIn("7 more logs", errors[self.server.url])

    def test_the_token_is_sent_and_reaches_no_output(self):
        os.environ["KINDLING_HISTORY_TOKEN"] = SECRET
        self.server.offer({"a": log(1), "b": 401})
        self.assertNotIn(SECRET, self.every_output(self.server.url))
        self.assertEqual({header for _, header in self.server.requests}, {f"Bearer {SECRET}"})

    def test_a_token_cannot_add_a_header(self):
        os.environ["KINDLING_HISTORY_TOKEN"] = "a\r\nHost: b"
        self.assert_refused(1, ["advise", *self.option], "KINDLING_HISTORY_TOKEN")
        self.assertEqual(self.server.requests, [])

    def test_a_password_is_sent_and_reaches_no_output(self):
        self.server.offer({"a": log(1), "b": 401})
        url = self.server.url.replace("//", f"//me:{SECRET}@")
        self.assertNotIn(SECRET, self.every_output(url))
        basic = "Basic " + base64.b64encode(f"me:{SECRET}".encode()).decode()
        self.assertEqual({header for _, header in self.server.requests}, {basic})

    def test_a_redirect_elsewhere_gets_no_credentials(self):
        other = self.serve()
        other.replies["/moved"] = log(1)
        self.server.offer({"a": f"{other.url}/moved", "b": log(2)})
        for token, user in ((SECRET, ""), ("", f"me:{SECRET}@")):
            os.environ["KINDLING_HISTORY_TOKEN"] = token
            url = self.server.url.replace("//", f"//{user}")
            self.assertEqual(self.ranking("--history-server", url), (self.pages("b", "a"), {}))
        self.assertEqual(other.requests, [("/moved", None)] * 2)
        self.assertNotIn(None, [header for _, header in self.server.requests])

    def test_a_bad_address_is_refused_without_being_quoted(self):
        host = self.server.url.removeprefix("http://")
        for words in (
            ["--history-server", f"ftp://me:{SECRET}@{host}"],
            ["--history-server", f"me:{SECRET}@{host}"],
            ["--history-server", f"http://{host}/{SECRET}@{host}"],
            ["--history-server", f"http://me:a@{SECRET}@{host}"],
            ["--history-server", f"http://me:{SECRET}@"],
            [f"http://me:{SECRET}@{host}"],
        ):
            status, out, err = self.finish(self.start("advise", *words))
            self.assertEqual((status, out, err.count("\n")), (2, "", 1), err)
            self.assertNotIn(SECRET, err)
        self.assert_refused(2, ["advise", *self.option, "--plan", "plan"], "one application")
        self.assertEqual(self.server.requests, [])

    def test_an_interrupt_removes_the_download(self):
        self.server.offer({"a": log(1), "b": STALL})
        process = self.start("advise", *self.option, "--json")
        self.assertTrue(self.server.is_stalled.wait(60))
        self.assertTrue(list(self.scratch.iterdir()))
        process.send_signal(signal.SIGINT)
        self.assertEqual(self.finish(process), (-signal.SIGINT, "", ""))
