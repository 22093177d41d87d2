"""What can be told of the Kubernetes manifests by reading them."""

import itertools
import tomllib

import pytest

from ontomend_launcher import settings
from tests.deploy.manifests import (
    COMBINATIONS,
    COMPONENTS,
    DEPLOY,
    by_name,
    container,
    pods,
    selects,
)
from tests.support.needs import require_module

OLDEST_KUBERNETES = "1.30"
SERVICES = ("ontomend-diagnoser", "ontomend-reasoner")

every_combination = pytest.mark.parametrize("components", COMBINATIONS, ids="+".join)


def settings_of(pod):
    spec = container(pod)
    variables = {each["name"]: each.get("value", "") for each in spec["env"]}
    known = {settings.variable(option.name) for option in settings.OPTIONS}
    assert {name for name in variables if name.startswith("ONTOMEND_")} <= known
    return settings.parse(spec["args"][1:], variables)


def mib(quantity):
    return int(quantity[:-2]) * {"Mi": 1, "Gi": 1024}[quantity[-2:]]


def test_every_resource_of_every_combination_fits_the_kubernetes_schemas(rendered):
    validator = require_module("kubernetes_validate.utils")
    resources = {repr(each): each for chosen in COMBINATIONS for each in rendered(*chosen)}
    for version in (OLDEST_KUBERNETES, validator.latest_version()):
        for resource in resources.values():
            assert version.startswith(validator.validate(resource, version, strict=True))


@every_combination
def test_both_services_accept_their_settings_and_require_a_token(rendered, components):
    for name in SERVICES:
        chosen = settings_of(pods(rendered(*components))[name])
        assert chosen.token_file
        assert bool(chosen.tls_cert) == ("tls" in components)


def test_the_image_is_this_release(rendered):
    version = tomllib.loads((DEPLOY.parent / "pyproject.toml").read_text())["project"]["version"]
    images = {container(pods(rendered())[name])["image"] for name in SERVICES}
    assert images == {f"ontomend:{version}"}


@every_combination
def test_every_pod_is_confined(rendered, components):
    for pod in pods(rendered(*components)).values():
        assert pod["spec"]["securityContext"]["runAsNonRoot"]
        assert pod["spec"]["securityContext"]["runAsUser"] > 0
        assert not pod["spec"]["automountServiceAccountToken"]
        assert container(pod)["resources"]["limits"]["memory"]
        assert container(pod)["securityContext"] == {
            "allowPrivilegeEscalation": False,
            "readOnlyRootFilesystem": True,
            "capabilities": {"drop": ["ALL"]},
        }


def test_the_reasoner_has_memory_for_every_heap(rendered):
    pod = pods(rendered())["ontomend-reasoner"]
    chosen, resources = settings_of(pod), container(pod)["resources"]
    needed = chosen.workers * (chosen.heap_mib + 512) + 2048
    assert needed <= mib(resources["requests"]["memory"]) == mib(resources["limits"]["memory"])


@pytest.mark.parametrize("name", SERVICES)
def test_a_service_keeps_a_replica_and_has_time_to_drain(rendered, name):
    pod = pods(rendered())[name]
    scaler = by_name(rendered(), "HorizontalPodAutoscaler")[name]["spec"]
    budget = by_name(rendered(), "PodDisruptionBudget")[name]["spec"]
    assert selects(budget["selector"], pod["metadata"]["labels"])
    assert scaler["minReplicas"] > budget["maxUnavailable"]
    pause = container(pod)["lifecycle"]["preStop"]["sleep"]["seconds"]
    assert pause + settings_of(pod).drain_seconds < pod["spec"]["terminationGracePeriodSeconds"]


def permits(policies, own, peer, port, direction):
    """Whether a pod's policies let it talk with another pod of the namespace."""
    rules, side = direction.lower(), {"Ingress": "from", "Egress": "to"}[direction]
    applying = [
        p for p in policies if direction in p["policyTypes"] and selects(p["podSelector"], own)
    ]
    return not applying or any(
        port in [each["port"] for each in rule["ports"]]
        and not other.get("namespaceSelector")
        and selects(other["podSelector"], peer)
        for policy in applying
        for rule in policy.get(rules, [])
        for other in rule[side]
    )


@pytest.mark.parametrize("components", [(), COMPONENTS], ids="+".join)
def test_only_the_connections_that_are_needed_are_allowed(rendered, components):
    resources = rendered(*components)
    policies = [each["spec"] for each in by_name(resources, "NetworkPolicy").values()]
    templates = {name.removeprefix("ontomend-"): pod for name, pod in pods(resources).items()}
    labels = {name: pod["metadata"]["labels"] for name, pod in templates.items()}
    labels |= {"stranger": {}, "client": {"ontomend-client": "true"}}

    def allowed(source, target, port):
        # The last two stand for pods of other namespaces, whose egress is not ours to limit.
        may_leave = source not in templates or permits(
            policies, labels[source], labels[target], port, "Egress"
        )
        return may_leave and permits(policies, labels[target], labels[source], port, "Ingress")

    expected = {
        ("client", "diagnoser", 50051),
        ("diagnoser", "reasoner", 50052),
        ("diagnoser", "sessions", 6379),
        ("diagnoser", "cache", 6379),
        ("reasoner", "cache", 6379),
    }
    if components:
        expected |= {("prometheus", "diagnoser", 9090), ("prometheus", "reasoner", 9090)}
    ports = {
        each["containerPort"] for pod in templates.values() for each in container(pod)["ports"]
    }
    connections = itertools.product(labels, labels, ports)
    assert {each for each in connections if allowed(*each)} == expected
