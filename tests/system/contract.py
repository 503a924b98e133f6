"""A client that holds every exchange to the server's own OpenAPI document."""
import jsonschema

from harness import Server


def closed(schema):
    """Answers may gain fields in later releases, but today's must all be documented."""
    if isinstance(schema, list):
        return [closed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    extra = {"additionalProperties": False} if "properties" in schema and "type" in schema else {}
    return {**extra, **{key: closed(value) for key, value in schema.items()}}


class Client(Server):
    document = None

    def follow(self, item):
        if "$ref" not in item:
            return item
        _, _, kind, name = item["$ref"].split("/")
        return self.document["components"][kind][name]

    def validator(self, content):
        resolver = jsonschema.RefResolver("", self.document)
        return jsonschema.Draft202012Validator(content["schema"], resolver)

    def request(self, method, path, body=None, headers=None):
        if not Client.document:
            Client.document = closed(super().request("GET", "/openapi.json").json)
        response = super().request(method, path, body, headers)
        operation = self.document["paths"][path.split("?")[0]][method.lower()]
        described = self.follow(operation["responses"][str(response.status)])
        assert all(name in response.headers for name in described["headers"])
        media = response.headers.get_content_type()
        content = response.json if media.endswith("json") else response.body.decode()
        self.validator(described["content"][media]).validate(content)
        if response.status != 200:
            assert content["status"] == response.status
        elif isinstance(body, dict) and path != "/v1/batch":
            self.validator(operation["requestBody"]["content"]["application/json"]).validate(body)
        return response

    def answer(self, path, body):
        response = self.post(path, body)
        assert response.status == 200, response.body
        return response.json

    def solve(self, body=None, **fields):
        return self.answer("/v1/solve", body if body is not None else fields)

    def refusal(self, path, body, status, code):
        problem = self.post(path, body).json
        assert (problem["status"], problem.get("code")) == (status, code), problem
        return problem
