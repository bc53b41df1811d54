"""Bring the two pages at the top of the repository into the site that `make docs` builds."""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "contributing.md"}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for source, name in PAGES.items():
        text = (ROOT / source).read_text(encoding="utf-8").replace("](docs/", "](")
        for other_source, other_name in PAGES.items():
            text = text.replace(f"]({other_source}", f"]({other_name}")
        files.append(File.generated(config, name, content=text))
    return files
