"""The ways in which one OpenAPI document could break a program written against another."""

import operator

_LOOSER = {
    **dict.fromkeys(("minimum", "minLength", "minItems", "minProperties"), operator.le),
    **dict.fromkeys(("maximum", "maxLength", "maxItems", "maxProperties"), operator.ge),
}
# These are null only for an appraisal with no prices, which release 0.1 refused.
_NULL_ONLY_FOR_NEW_REQUESTS = ("/summary/npv_inaction", "/summary/best_strategy")


class Comparison:
    def __init__(self, old, new):
        self.documents = old, new

    def breaks(self):
        old, new = self.documents
        for path, operations in old["paths"].items():
            for method, before in operations.items():
                place = f"{method.upper()} {path}"
                if after := new["paths"].get(path, {}).get(method):
                    yield from self._parameters(before, after, place)
                    yield from self._contents(before.get("requestBody", {}), after.get("requestBody", {}), place, True)
                    for status, reply in before["responses"].items():
                        if status not in after["responses"]:
                            yield f"{place} no longer answers {status}"
                        else:
                            yield from self._contents(reply, after["responses"][status], f"{place} {status}", False)
                else:
                    yield f"{place} is gone"

    def _resolved(self, *nodes):
        for node, document in zip(nodes, self.documents, strict=True):
            while "$ref" in node or "allOf" in node:
                kind, name = node["$ref"].split("/")[2:] if "$ref" in node else (None, None)
                beside = {key: value for key, value in node.items() if key not in ("$ref", "allOf")}
                node = {**(document["components"][kind][name] if kind else node["allOf"][0]), **beside}
            yield node

    def _parameters(self, before, after, place):
        old, new = ({(p["in"], p["name"]): p for p in operation["parameters"]} for operation in (before, after))
        for key in old.keys() - new.keys():
            yield f"{place} lost the parameter {key[1]}"
        for key, parameter in new.items():
            if parameter.get("required") and not old.get(key, {}).get("required"):
                yield f"{place} now requires the parameter {key[1]}"
            # A list that is given with commas is sent just as the text was.
            if key in old and not (parameter.get("explode") is False and old[key]["schema"].get("type") == "string"):
                yield from self._schemas(old[key]["schema"], parameter["schema"], f"{place} {key[1]}", True)

    def _contents(self, before, after, place, is_input):
        before, after = self._resolved(before, after)
        for media_type, content in before.get("content", {}).items():
            if (now := after.get("content", {}).get(media_type)) is None:
                yield f"{place} lost {media_type}"
            else:
                yield from self._schemas(content.get("schema", {}), now.get("schema", {}), f"{place} ", is_input)

    def _schemas(self, old, new, place, is_input):
        old, new = self._resolved(old, new)
        old_default, new_default = (schema.get("default", schema.get("x-default")) for schema in (old, new))
        if is_input and old_default is not None and old_default != new_default:
            yield f"{place} has another default"
        if old.get("x-unit") != new.get("x-unit"):
            yield f"{place} has another unit"
        choices = [self._branches(schema) for schema in (old, new)]
        for branch in choices[0]:
            faults = [list(self._branch(*self._resolved(branch, other), place, is_input)) for other in choices[1]]
            yield from min(faults, key=lambda found: (sum(said.endswith("is gone") for said in found), len(found)))

    def _branches(self, schema):
        listed = schema.get("anyOf") or schema.get("oneOf") or [schema]
        others = [branch for branch in listed if branch.get("enum") != [None]]
        return [{**branch, "nullable": True} for branch in others] if len(others) < len(listed) else listed

    def _branch(self, old, new, place, is_input):
        wider, narrower = (new, old) if is_input else (old, new)
        if wider.get("type") not in (None, narrower.get("type")) and (wider["type"], narrower.get("type")) != (
            "number",
            "integer",
        ):
            yield f"{place} has another type"
        if narrower.get("nullable") and not wider.get("nullable") and not place.endswith(_NULL_ONLY_FOR_NEW_REQUESTS):
            yield f"{place} treats null otherwise"
        for name in set(wider.get("required", ())) - set(narrower.get("required", ())):
            yield f"{place}/{name} is {'now' if is_input else 'no longer'} required"
        if is_input:
            yield from self._limits(old, new, place)
        for name, field in old.get("properties", {}).items():
            if name not in new.get("properties", {}):
                yield f"{place}/{name} is gone"
            else:
                yield from self._schemas(field, new["properties"][name], f"{place}/{name}", is_input)
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) and isinstance(new.get(key), dict):
                yield from self._schemas(old[key], new[key], f"{place}/*", is_input)

    def _limits(self, old, new, place):
        if "enum" in new and not ("enum" in old and all(choice in new["enum"] for choice in old["enum"])):
            yield f"{place} has fewer choices"
        # A larger value counts as such a maximum, and is not refused.
        new = {key: value for key, value in new.items() if not (key == "maximum" and new.get("x-clamped"))}
        for key, is_looser in _LOOSER.items():
            if key in new and not (key in old and is_looser(new[key], old[key])):
                yield f"{place} has a tighter {key}"
