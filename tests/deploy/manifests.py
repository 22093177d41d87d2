"""The manifests, rendered as an operator would render them."""

import itertools
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from tests.support.needs import require_tool

DEPLOY = Path(__file__).parents[2] / "deploy"
COMPONENTS = sorted(path.name for path in (DEPLOY / "k8s/components").iterdir())
COMBINATIONS = [
    chosen
    for size in range(len(COMPONENTS) + 1)
    for chosen in itertools.combinations(COMPONENTS, size)
]


def tool(name):
    """A command that pip has put beside our Python, or else one on PATH."""
    return shutil.which(name, path=Path(sys.executable).parent) or require_tool(name)


def run(*command, **options):
    ended = subprocess.run(command, capture_output=True, text=True, **options)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


def render(folder, components):
    copy = shutil.copytree(DEPLOY / "k8s", folder / "k8s", ignore=shutil.ignore_patterns("secrets"))
    run(DEPLOY / "make-secrets.sh", copy / "secrets")
    text = (copy / "kustomization.yaml").read_text()
    for name in components:
        assert f"# - components/{name}\n" in text
        text = text.replace(f"# - components/{name}\n", f"- components/{name}\n")
    (copy / "kustomization.yaml").write_text(text)
    return list(yaml.safe_load_all(run(tool("kubectl"), "kustomize", copy)))


def by_name(resources, *kinds):
    return {each["metadata"]["name"]: each for each in resources if each["kind"] in kinds}


def pods(resources):
    """The pod template of each workload."""
    workloads = by_name(resources, "Deployment", "StatefulSet")
    return {name: workload["spec"]["template"] for name, workload in workloads.items()}


def container(pod):
    [only] = pod["spec"]["containers"]
    return only


def selects(selector, labels):
    expressions = selector.get("matchExpressions", [])
    assert all(each["operator"] == "In" for each in expressions)
    return selector.get("matchLabels", {}).items() <= labels.items() and all(
        labels.get(each["key"]) in each["values"] for each in expressions
    )
