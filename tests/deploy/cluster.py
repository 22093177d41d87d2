"""A stand-in for a cluster, which runs each pod of the manifests as a process on loopback.

Commands, environments, mounted files, ports and probes are those of the manifests. Only three
things are translated: 0.0.0.0 becomes the pod's own loopback address, the name of a Service
becomes the addresses of the pods that it selects, and a mount path becomes a temporary folder.
"""

import base64
import itertools
import os
import re
import socket
import subprocess
import sys
import urllib.request
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import yaml

from tests.deploy import manifests
from tests.deploy.manifests import DEPLOY, by_name, container, tool
from tests.support.needs import missing
from tests.support.processes import free_port, wait_for
from tests.support.services import clean_environment, is_serving

_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(url):
    with _DIRECT.open(url, timeout=30) as response:
        return response.read().decode()


def entrypoint():
    return yaml.safe_load(
        re.search(r"^ENTRYPOINT (.*)", (DEPLOY / "Dockerfile").read_text(), re.M)[1]
    )


@dataclass
class Pod:
    name: str
    template: dict
    ip: str
    folder: Path
    process: subprocess.Popen | None = None
    environment: dict | None = None

    def passes(self, probe):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        if "grpc" in probe:
            address = f"{self.ip}:{probe['grpc']['port']}"
            return is_serving(address, probe["grpc"].get("service", ""), probe["timeoutSeconds"])
        if "exec" in probe:
            command = probe["exec"]["command"]
            return not subprocess.run(command, env=self.environment, capture_output=True).returncode
        try:
            if "httpGet" in probe:
                fetch(f"http://{self.ip}:{probe['httpGet']['port']}{probe['httpGet']['path']}")
            else:
                socket.create_connection((self.ip, probe["tcpSocket"]["port"]), 5).close()
        except OSError:
            return False
        return True

    def is_healthy(self):
        probes = [value for key, value in container(self.template).items() if key.endswith("Probe")]
        return all(map(self.passes, probes))


class Cluster(ExitStack):
    """Runs inside a `with`. Add to `files` the secrets that the operator provides."""

    def __init__(self, resources, folder):
        super().__init__()
        self._services = by_name(resources, "Service")
        self.files = {
            name: _files(each) for name, each in by_name(resources, "Secret", "ConfigMap").items()
        }
        templates = manifests.pods(resources)
        names = [name for name in templates for _ in range(_replicas(resources, name))]
        # The ports are fixed, so each run of the tests takes a network of its own.
        ips = (f"127.77.{os.getpid() % 250 + 1}.{host}" for host in itertools.count(1))
        self.pods = [
            Pod(name, templates[name], ip, folder / ip)
            for name, ip in zip(names, ips, strict=False)
        ]

    def __enter__(self):
        try:
            free_port(self.pods[0].ip)
        except OSError:
            missing("more loopback addresses than 127.0.0.1")
        tool("redis-cli")
        with ExitStack() as started:
            for pod in self.pods:
                self._start(pod)
                started.callback(pod.process.wait)
                started.callback(pod.process.kill)
            for pod in self.pods:
                wait_for(pod.is_healthy, f"the probes of {pod.name}", 120)
            self.push(started.pop_all())
        return self

    def named(self, name):
        return [pod for pod in self.pods if pod.name == name]

    def secret(self, key):
        [content] = [files[key] for files in self.files.values() if key in files]
        return content.decode().strip()

    def endpoints(self, name, port):
        """Where a connection to a Service goes."""
        service = self._services[name]["spec"]
        [target] = [each["targetPort"] for each in service["ports"] if each["port"] == int(port)]
        return [
            f"{pod.ip}:{each['containerPort']}"
            for pod in self.pods
            if service["selector"].items() <= pod.template["metadata"]["labels"].items()
            for each in container(pod.template)["ports"]
            if each["name"] == target
        ]

    def _every_endpoint(self, name, port):
        assert self._services[name]["spec"].get("clusterIP") == "None", f"{name} hides its pods"
        return self.endpoints(name, port)

    def _start(self, pod):
        spec, mounts = container(pod.template), self._mount(pod)
        variables = {}

        def translate(text):
            text = re.sub(r"\$\((\w+)\)", lambda match: variables[match[1]], text)
            mounted = rf"(?<![^=])({'|'.join(mounts)})(?=/|$)"
            text = re.sub(mounted, lambda match: str(mounts[match[1]]), text) if mounts else text
            text = re.sub(
                r"dns:///([\w-]+):(\d+)",
                lambda match: "ipv4:" + ",".join(self._every_endpoint(*match.groups())),
                text,
            )
            text = re.sub(r"(?<=@)([\w-]+):(\d+)", lambda m: self.endpoints(*m.groups())[0], text)
            return text.replace("0.0.0.0", pod.ip)

        for each in spec.get("env", []):
            variables[each["name"]] = translate(self._value(each, pod))
        program, *arguments = map(translate, spec.get("command", entrypoint()) + spec["args"])
        temporary = str(mounts.get("/tmp", pod.folder))
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        pod.environment = clean_environment(**variables, TMPDIR=temporary, PATH=path)
        with (pod.folder / "log").open("w") as log:
            pod.process = subprocess.Popen(
                [tool(program), *arguments],
                env=pod.environment,
                cwd=pod.folder,
                stdout=log,
                stderr=log,
            )

    def _value(self, variable, pod):
        match variable:
            case {"valueFrom": {"secretKeyRef": {"name": name, "key": key}}}:
                return self.files[name][key].decode()
            case {"valueFrom": {"fieldRef": {"fieldPath": "status.podIP"}}}:
                return pod.ip
        return variable["value"]

    def _mount(self, pod):
        pod.folder.mkdir()
        for volume in pod.template["spec"].get("volumes", []):
            (pod.folder / volume["name"]).mkdir()
            source = volume.get("secret", {}).get("secretName") or volume.get("configMap", {}).get(
                "name"
            )
            for name, content in self.files[source].items() if source else ():
                text = self._discovered(content) if name == "prometheus.yaml" else content
                (pod.folder / volume["name"] / name).write_bytes(text)
        mounts = container(pod.template).get("volumeMounts", [])
        for mount in mounts:
            (pod.folder / mount["name"]).mkdir(exist_ok=True)
        return {mount["mountPath"]: pod.folder / mount["name"] for mount in mounts}

    def _discovered(self, content):
        """Prometheus' configuration with what it would find in DNS, and short intervals."""
        config = yaml.safe_load(content)
        config["global"] = {"scrape_interval": "2s", "evaluation_interval": "2s"}
        for job in config["scrape_configs"]:
            job["static_configs"] = [
                {"targets": self._every_endpoint(name, each["port"])}
                for each in job.pop("dns_sd_configs")
                for name in each["names"]
            ]
        return yaml.safe_dump(config).encode()


def _files(resource):
    read = base64.b64decode if resource["kind"] == "Secret" else str.encode
    return {name: read(text) for name, text in resource["data"].items()}


def _replicas(resources, name):
    for scaler in by_name(resources, "HorizontalPodAutoscaler").values():
        if scaler["spec"]["scaleTargetRef"]["name"] == name:
            return scaler["spec"]["minReplicas"]
    return by_name(resources, "Deployment", "StatefulSet")[name]["spec"]["replicas"]
