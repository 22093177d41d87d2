"""The exceptions, one for each thing that a caller may want to do about a failure."""


class OntomendError(Exception):
    """A failed call. The message is for people.

    `reason` is a stable name from `ontomend.common.v1.ErrorReason`, such as "UNRESOLVED_IMPORT",
    or empty when no service gave one. `metadata` has the keys that are documented there.
    """

    def __init__(
        self, message: str, reason: str = "", metadata: dict[str, str] | None = None
    ) -> None:
        super().__init__(message)
        self.reason = reason
        self.metadata = metadata or {}


class InputError(OntomendError):
    """A file or an argument is missing, broken, ambiguous or past a limit."""


class UnresolvedImportError(InputError):
    """No file was found for the import `metadata["iri"]`."""


class NoDiagnosisError(InputError):
    """What may not be given up is faulty by itself."""


class SessionNotFoundError(InputError):
    """The session never existed, has expired or been deleted, or is another token's."""


class ContradictoryAnswerError(InputError):
    """An answer or test case contradicts the background or earlier answers, and was refused."""


class StaleAnswerError(OntomendError):
    """Another client has moved the session on. Wait for it again."""


class UndecidedError(OntomendError):
    """Time ran out before there was anything to return."""


class ServiceError(OntomendError):
    """The services failed, through no fault of the input."""


class UnavailableError(ServiceError):
    """The services stayed out of reach, or overloaded, through all retries."""


class AuthenticationError(ServiceError):
    """The token is missing or wrong."""


def invalid(message: str) -> InputError:
    """The error for an argument that no service needs to see to refuse."""
    return InputError(message, "INVALID_REQUEST")
