"""Fill in and send a page's form as a browser with no JavaScript would."""

from html.parser import HTMLParser
from urllib.parse import quote

from tests.service.calling import BROWSER, path_of


class Form(HTMLParser):
    """`sent` has what each control would send, and `offered` the values of the checkboxes and options by name."""

    def __init__(self, api, address, reply=None, id="inputs"):
        super().__init__()
        self.api, self.id = api, id
        self._load(reply or api.get(address, headers=BROWSER))

    def _load(self, reply):
        self.status, self.html = reply.status_code, reply.text
        self.sent, self.offered, self.errors, self.files = {}, {}, [], {}
        self.action = self._open = None
        self._is_inside = False
        self.feed(self.html)
        assert self.action, self.html

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value = given.get("name"), given.get("value") or ""
        if tag == "form" and given.get("id") == self.id:
            self._is_inside, self.action = True, given["action"]
        elif not self._is_inside:
            return
        elif tag == "input" and name and given.get("type") != "file":
            self.offered.setdefault(name, []).append(value)
            if given.get("type") != "checkbox" or "checked" in given:
                self.sent.setdefault(name, []).append(value)
        elif tag in ("select", "textarea"):
            self._open, self.sent[name] = (tag, name), [""] if tag == "textarea" else []
        elif tag == "option" and self._open:
            self.offered.setdefault(self._open[1], []).append(value)
            if "selected" in given or not self.sent[self._open[1]]:
                self.sent[self._open[1]] = [value]
        elif given.get("class") == "error" and "role" not in given:
            self._open = ("error", None)

    def handle_data(self, text):
        if self._open and self._open[0] == "textarea":
            self.sent[self._open[1]][0] += text
        elif self._open and self._open[0] == "error":
            self.errors.append(text)

    def handle_endtag(self, tag):
        self._is_inside &= tag != "form"
        if tag in ("select", "textarea", "p"):
            self._open = None

    def __getitem__(self, name):
        return self.sent[quote(name, safe="/:")][0]

    def fill(self, values):
        for name, value in values.items():
            name = quote(name, safe="/:")
            assert name in self.sent or name in self.offered, name
            self.sent[name] = value if isinstance(value, list) else [value]
        return self

    def attach(self, pointer, name, content):
        assert f'name="file:{quote(pointer)}"' in self.html
        self.files[f"file:{quote(pointer)}"] = (name, content.encode())
        return self

    def send(self, action, headers=BROWSER):
        return self.api.post(self.action, data={**self.sent, "action": action}, files=self.files, headers=headers)

    def press(self, verb, pointer=None):
        action = f"{verb} {quote(pointer)}" if pointer else verb
        assert f'value="{action}"' in self.html or verb == "run"
        self._load(self.send(action))
        return self

    def run(self):
        """The path of the job."""
        reply = self.send("run")
        if reply.status_code != 303:
            self._load(reply)
        assert reply.status_code == 303, self.errors
        return path_of(reply.headers["Location"])

    @property
    def examples(self):
        """The controls that are marked as the example's."""
        return {name[5:] for name in self.sent if name.startswith("held:") and self._is_marked(name)}

    def _is_marked(self, name):
        return f'<input type="checkbox" name="{name}"' in self.html
