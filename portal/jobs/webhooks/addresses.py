"""Where a webhook may point. A retailer chooses the address, so it must not open a way into our network."""

import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings
from urllib3.exceptions import LocationParseError
from urllib3.util import parse_url

from portal.core.errors import RefusalError

NAT64 = ip_network("64:ff9b::/96")


@dataclass(frozen=True)
class Destination:
    secure: bool
    host: str
    port: int
    path: str
    addresses: list[str]


def destination_of(url: str) -> Destination:
    """Looks the host up once, and refuses it unless every address that it has is public or allowed by the operator."""
    try:
        parts = parse_url(url)
    except LocationParseError as error:
        raise RefusalError("That is not a web address.", field="url") from error
    if parts.scheme not in ("http", "https") or not parts.host or parts.auth:
        raise RefusalError("Give an https:// address, with no user name or password in it.", field="url")
    secure = parts.scheme == "https"
    host, port = parts.host.strip("[]"), parts.port or (443 if secure else 80)
    addresses = _look_up(host, port)
    for address in (ip_address(each) for each in addresses):
        if any(address in network for network in settings.SLUICE_WEBHOOK_ALLOWED_NETWORKS):
            continue
        if not _is_public(address):
            raise RefusalError(f"{host} is not a public address, and the operator has not allowed it.", field="url")
        if not secure:
            raise RefusalError("A public address must start with https://.", field="url")
    return Destination(secure, host, port, parts.request_uri, addresses)


def _look_up(host: str, port: int) -> list[str]:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError) as error:
        raise RefusalError(f"The name {host} could not be found.", field="url") from error
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


def _is_public(address: IPv4Address | IPv6Address) -> bool:
    if isinstance(address, IPv6Address):
        translated = IPv4Address(address.packed[-4:]) if address in NAT64 else None
        if inner := address.ipv4_mapped or address.sixtofour or translated:
            return _is_public(inner)
        if address.is_site_local:
            return False
    return address.is_global and not address.is_multicast and not address.is_reserved
