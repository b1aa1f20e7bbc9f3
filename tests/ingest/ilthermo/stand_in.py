"""A stand-in for ILThermo on loopback, whose replies have the shape of the real ones."""

import json
import threading
from collections import defaultdict
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

from tests.ingest.builders import NAME, component, ilthermo_set

HEADER = ["setid", "ref", "prp", "phases", "cmp1", "cmp2", "cmp3", "np", "nm1", "nm2", "nm3"]


class StandIn:
    def __init__(self):
        self.url = None
        self.keys = {"Activity": "BPpY", " Density ": "jBwV", "Viscosity": "AJfy"}
        self.notice = ""
        self.sets = {}
        self.rows = []
        self.requests = []
        # By call or set id: what happens before the true reply, as functions of the handler.
        self.failures = defaultdict(list)

    def offer(self, set_id, prp="Density", ref="Gardas et al. (2007a)", name=NAME, record=None):
        self.sets[set_id] = record or ilthermo_set(components=[component(name)])
        self.rows.append([set_id, ref, prp, "Liquid", "AAbCdE", None, None, "2", name])

    def asked(self, call):
        return [query for name, query in self.requests if name == call]

    def reply(self, call, query):
        if call == "ilprpls":
            group = {"cls": "All", "name": list(self.keys), "key": list(self.keys.values())}
            return {"plist": [group], "cprmsg": self.notice}
        if call == "ilset":
            return self.sets[query["set"]]
        names = [name.strip() for name, key in self.keys.items() if key == query["prp"]]
        rows = [
            row
            for row in self.rows
            if row[2] in names
            and query["cmp"] in row[8]
            and query["auth"] in row[1]
            and query["year"] in row[1]
        ]
        errors = [] if names else ["Unknown property"]
        return {"res": rows, "warnings": [], "cnt": len(rows), "errors": errors, "header": HEADER}


def respond(handler, body=b"", status=200, headers=None):
    handler.send_response(status)
    for name, value in {"Content-Length": len(body), **(headers or {})}.items():
        handler.send_header(name, str(value))
    handler.end_headers()
    handler.wfile.write(body)


@contextmanager
def serve():
    stand_in = StandIn()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            call = address.path.removeprefix("/ILT2/")
            query = dict(parse_qsl(address.query, keep_blank_values=True))
            stand_in.requests.append((call, query))
            with suppress(ConnectionError):
                if failures := stand_in.failures[query.get("set", call)]:
                    failures.pop(0)(self)
                else:
                    respond(self, json.dumps(stand_in.reply(call, query)).encode())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        stand_in.url = f"http://127.0.0.1:{server.server_port}/ILT2/"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield stand_in
        finally:
            server.shutdown()
