"""What the Java client adds to its stubs: TLS, a token and typed errors."""

from pathlib import Path

import pytest
import trustme

from tests.support.builds import succeed
from tests.support.examples import ALIGNMENT, SOURCE, TARGET
from tests.support.services import Service


@pytest.fixture(scope="module")
def repair(java, tmp_path_factory):
    """Repairs from Java, on a server that has TLS and requires the token "right"."""
    folder, authority = tmp_path_factory.mktemp("secrets"), trustme.CA()
    authority.cert_pem.write_to_path(folder / "ours")
    trustme.CA().cert_pem.write_to_path(folder / "another")
    identity = authority.issue_cert("127.0.0.1")
    identity.cert_chain_pems[0].write_to_path(folder / "certificate")
    identity.private_key_pem.write_to_path(folder / "key")
    (folder / "tokens").write_text("right-0123456789abcdef\n")

    def run(token="right", trusted="ours", source=SOURCE):
        program = Path(__file__).parent / "java/SecureRepair.java"
        access = service.address, folder / trusted, f"{token}-0123456789abcdef"
        return succeed(*java, program, *access, source, TARGET, ALIGNMENT).strip()

    with Service(
        tls_cert=folder / "certificate", tls_key=folder / "key", token_file=folder / "tokens"
    ) as service:
        yield run


def test_it_repairs_over_tls_with_a_token(repair):
    assert repair() == "verified: true"


def test_a_wrong_token_has_its_reason(repair):
    assert repair(token="wrong") == "UNAUTHENTICATED ERROR_REASON_UNAUTHENTICATED {}"


def test_an_error_that_no_service_sent_has_only_a_code(repair):
    assert repair(trusted="another") == "UNAVAILABLE ERROR_REASON_UNSPECIFIED {}"


def test_an_error_carries_its_metadata(repair, tmp_path):
    importer = tmp_path / "importer.ofn"
    importer.write_text("Ontology(<urn:importer> Import(<urn:absent>))")
    printed = repair(source=importer)
    assert printed.startswith("INVALID_ARGUMENT ERROR_REASON_UNRESOLVED_IMPORT ")
    assert "iri=urn:absent" in printed
