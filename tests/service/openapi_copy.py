"""The OpenAPI document as ``configs/openapi.json`` keeps it. Run as a module, this prints it."""

import copy
import json

from maintopt.service.app import openapi
from maintopt.service.examples import ALL_KINDS


def as_stored():
    """The kinds' schemas have copies of their own beside it, and their examples are their templates."""
    document = copy.deepcopy(openapi())
    document["info"]["version"] = "1"
    schemas = document["components"]["schemas"]
    for kind in ALL_KINDS:
        schemas = {key: own for key, own in schemas.items() if not key.startswith(f"{kind.title()}.")}
        schemas[f"{kind.title()}Problem"] = {"$ref": f"{kind}.schema.json"}
    # Only later versions of pydantic take this from the docstring.
    schemas["Fault"].pop("description", None)
    document["components"]["schemas"] = schemas
    for operations in document["paths"].values():
        if body := operations.get("post", {}).get("requestBody"):
            del body["content"]["application/json"]["examples"]
    return document


if __name__ == "__main__":
    print(json.dumps(as_stored(), indent=1, sort_keys=True))
