"""Checks a running service's OpenAPI description, and that each route's replies follow it."""

import json
import sys

import jsonschema
import requests
from openapi_spec_validator import validate

url = sys.argv[1]
session = requests.Session()
session.trust_env = False
description = session.get(f"{url}/v1/openapi.json").json()
validate(description)
paths = description["paths"]
for route, item in paths.items():
    if "$ref" in item:
        paths[route] = description["components"]["pathItems"][item["$ref"].split("/")[-1]]
called = {("get", "/v1/openapi.json")}


def follow(schema, value):
    jsonschema.validate(value, {**schema, "components": description["components"]})


def call(method, route, status, body=None, solve="", query=""):
    reply = session.request(method, url + route.replace("{id}", solve) + query, json=body)
    assert reply.status_code == status, (route, reply.status_code, reply.text)
    called.add((method, route))
    described = paths[route][method]["responses"][str(status)]
    if "$ref" in described:
        described = description["components"]["responses"][described["$ref"].split("/")[-1]]
    if "content" not in described:
        assert reply.text == ""
        return None
    media_type = reply.headers["Content-Type"].split(";")[0]
    value = reply.json() if media_type.endswith("json") else reply.text
    follow(described["content"][media_type]["schema"], value)
    return value


schemas = description["components"]["schemas"]
example = schemas["Submission"]["examples"][0]
follow(schemas["Submission"], example)
request = {"vehicles": [{"id": 1, "start": [9.52, 47.14]}], "jobs": [{"id": 2, "location": [9.51, 47.16]}]}

call("get", "/health", 200)
call("get", "/v1/formats", 200)
call("post", "/v1/sheets", 200, example)
for route in ["/", "/optimization", "/vroom/v0"]:
    call("post", route, 200, request)
    call("post", route, 400, {})
solve = call("post", "/v1/solves", 202, example)["id"]
plan = call("get", "/v1/solves/{id}/plan", 200, solve=solve, query="?wait=true")
for name in ["csv", "xlsx", "html", "geojson", "svg", "page"]:
    call("get", "/v1/solves/{id}/plan", 200, solve=solve, query=f"?format={name}")
for line in call("get", "/v1/solves/{id}/events", 200, solve=solve).split("\n\n")[:-1]:
    follow(schemas["Solve"], json.loads(line.removeprefix("data: ")))
call("get", "/v1/solves/{id}", 200, solve=solve)
call("get", "/v1/solves/{id}", 404, solve="none")
call("delete", "/v1/solves/{id}", 200, solve=solve)
call("post", "/v1/solves", 413, {**example, "settings": {"time": 1e8}})
follow(schemas["Check"], call("post", "/v1/checks", 200, {**example, "plan": plan}))
call("post", "/v1/readings", 200, {**example, "vehicles": [{"id": "van"}]})

operations = {(method, route) for route, item in paths.items() for method in item}
assert called == {(method, route) for method, route in operations if method != "parameters"}
print("all routes hold")
