"""Generate the stubs of every client from the protos.

    python proto/generate.py [--check] [python|java|go|typescript]...

Every plugin runs locally, and comes from its language's registry at the version pinned in
proto/requirements.txt and pyproject.toml (Python), clients/java/pom.xml, this file (Go) or
clients/typescript/package.json.
Java's stubs are not committed: Maven generates them whenever it builds the module.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROTO = ROOT / "proto"
CLIENTS = ROOT / "clients"
PLUGINS = ROOT / "build" / "plugins"
SCRIPTS = Path(sysconfig.get_path("scripts"))  # Has buf and mypy-protobuf, from the `dev` extra.

GO_MODULE = "ontomend.example/client"
GO_PLUGINS = {
    "google.golang.org/protobuf/cmd/protoc-gen-go": "v1.36.6",
    "google.golang.org/grpc/cmd/protoc-gen-go-grpc": "v1.5.1",
}


def run(*command: str | Path, cwd: Path = PROTO, **variables: str) -> None:
    program = shutil.which(command[0])
    if program is None:
        sys.exit(f"{command[0]} is not installed")
    if subprocess.run([program, *command[1:]], cwd=cwd, env=os.environ | variables).returncode:
        sys.exit(f"{command[0]} failed")


def buf_generate(out: Path, plugins: list[Path], options: str) -> None:
    steps = [{"local": str(plugin), "out": str(out), "opt": options} for plugin in plugins]
    run(SCRIPTS / "buf", "generate", "--template", json.dumps({"version": "v2", "plugins": steps}))


def generate_python(out: Path) -> None:
    own = PLUGINS / "python" / "bin"
    if not (own / "pip").exists():
        venv.create(own.parent, with_pip=True)
    run(own / "pip", "install", "-q", "--disable-pip-version-check", "-r", "requirements.txt")

    def protoc(plugin: str, mypy_plugin: str, protos: list[Path]) -> None:
        run(
            *(own / "python", "-m", "grpc_tools.protoc", "--proto_path=."),
            f"--plugin={SCRIPTS / f'protoc-gen-{mypy_plugin}'}",
            f"--{plugin}_out={out}",
            f"--{mypy_plugin}_out=quiet:{out}",
            *(proto.relative_to(PROTO) for proto in protos),
        )

    protos = sorted(PROTO.rglob("*.proto"))
    protoc("python", "mypy", protos)
    protoc("grpc_python", "mypy_grpc", [p for p in protos if b"\nservice " in p.read_bytes()])


def generate_go(out: Path) -> None:
    folder = PLUGINS / "go"
    for package, version in GO_PLUGINS.items():
        run("go", "install", f"{package}@{version}", GOBIN=str(folder))
    buf_generate(out, [folder / Path(name).name for name in GO_PLUGINS], f"module={GO_MODULE}")


def generate_typescript(out: Path) -> None:
    package = CLIENTS / "typescript"
    run("npm", "ci", "--ignore-scripts", "--loglevel=error", cwd=package)
    plugin = package / "node_modules" / ".bin" / "protoc-gen-es"
    buf_generate(out, [plugin], "target=ts,import_extension=js")


@dataclass(frozen=True)
class Stubs:
    """The committed stubs of one language."""

    generate: Callable[[Path], None]
    folder: Path
    pattern: str

    def read(self, folder: Path) -> dict[Path, bytes]:
        return {file.relative_to(folder): file.read_bytes() for file in folder.glob(self.pattern)}

    def changes(self) -> dict[Path, bytes | None]:
        """The stale files, each with what it should hold, or None where it should be gone."""
        with tempfile.TemporaryDirectory() as out:
            self.generate(Path(out))
            fresh = self.read(Path(out))
        committed = self.read(self.folder)
        return {
            self.folder / name: fresh.get(name)
            for name in sorted(fresh.keys() | committed.keys())
            if fresh.get(name) != committed.get(name)
        }


COMMITTED = {
    "python": Stubs(generate_python, CLIENTS / "python", "ontomend/*/v*/*_pb2*.py*"),
    "go": Stubs(generate_go, CLIENTS / "go", "*/v*/*.pb.go"),
    "typescript": Stubs(generate_typescript, CLIENTS / "typescript/src", "ontomend/*/v*/*_pb.ts"),
}
LANGUAGES = [*COMMITTED, "java"]


def write(file: Path, content: bytes | None) -> None:
    if content is None:
        file.unlink()
    else:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def main() -> int:
    parser = argparse.ArgumentParser(description="Generate the clients' stubs from the protos.")
    parser.add_argument("languages", nargs="*", help=f"any of {', '.join(LANGUAGES)} (all)")
    parser.add_argument("--check", action="store_true", help="only list stale stubs, and fail")
    arguments = parser.parse_args()
    languages = arguments.languages or LANGUAGES
    if unknown := [language for language in languages if language not in LANGUAGES]:
        parser.error(f"unknown language: {unknown[0]}")

    stale = False
    for language in languages:
        if language in COMMITTED:
            for file, content in COMMITTED[language].changes().items():
                print("stale:" if arguments.check else "updated:", file.relative_to(ROOT))
                if arguments.check:
                    stale = True
                else:
                    write(file, content)
        elif not arguments.check:
            run("mvn", "--batch-mode", "--quiet", "generate-sources", cwd=CLIENTS / "java")
    return int(stale)


if __name__ == "__main__":
    sys.exit(main())
