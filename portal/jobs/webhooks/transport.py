import socket
import ssl
import threading
from collections.abc import Mapping
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException

from portal.core.errors import RefusalError
from portal.jobs.webhooks.addresses import Destination, destination_of

TIMEOUT_SECONDS = 10.0
MAX_ADDRESSES = 2


def post(url: str, body: bytes, headers: Mapping[str, str]) -> int:
    """Posts JSON to the very address that was checked, and returns the status. The reply's body is never read."""
    destination = destination_of(url)
    try:
        with _connect(destination) as sock, closing(HTTPConnection(destination.host, destination.port)) as http:
            http.default_port = 443 if destination.secure else 80
            http.sock = sock
            # A time-out applies to each read, so alone it would let a reply that trickles hold the worker.
            deadline = threading.Timer(TIMEOUT_SECONDS, _hang_up, [sock])
            deadline.start()
            try:
                own = {"Content-Type": "application/json", "User-Agent": "Sluice"}
                http.request("POST", destination.path, body, {**own, **headers})
                with http.getresponse() as response:
                    return response.status
            finally:
                deadline.cancel()
    except ssl.SSLError as error:
        raise RefusalError(f"No secure connection could be made to {destination.host}: {error.reason}.") from error
    except (OSError, HTTPException) as error:
        raise RefusalError(f"{destination.host} did not answer.") from error


def _connect(destination: Destination) -> socket.socket:
    *others, last = destination.addresses[:MAX_ADDRESSES]
    for address in others:
        with suppress(OSError):
            return _open(destination, address)
    return _open(destination, last)


def _open(destination: Destination, address: str) -> socket.socket:
    sock = socket.create_connection((address, destination.port), TIMEOUT_SECONDS)
    if not destination.secure:
        return sock
    return ssl.create_default_context().wrap_socket(sock, server_hostname=destination.host)


def _hang_up(sock: socket.socket) -> None:
    with suppress(OSError):
        sock.shutdown(socket.SHUT_RDWR)
