"""Makes and loads Ed25519 keys in PEM files. `cryptography` is imported only once a key is in play."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from .errors import AuditError

MAX_KEY_BYTES = 16_384
# Keeps a signature that the same key made for another purpose from passing as ours.
_PURPOSE = b"dbw-supervisor audit 1\n"


class Signer(NamedTuple):
    public_key: str
    """The raw key in hexadecimal, as a log's header gives it."""
    sign: Callable[[bytes], bytes]


def generate_key(path: Path) -> Path:
    """Write a private key that only its owner can read, and return the path of its public half."""
    from cryptography.hazmat.primitives import serialization as form
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    key, public_path = Ed25519PrivateKey.generate(), Path(f"{path}.pub")
    private = key.private_bytes(form.Encoding.PEM, form.PrivateFormat.PKCS8, form.NoEncryption())
    public = key.public_key().public_bytes(form.Encoding.PEM, form.PublicFormat.SubjectPublicKeyInfo)
    _create(path, private, 0o600)
    try:
        _create(public_path, public, 0o644)
    except AuditError:
        path.unlink()
        raise
    return public_path


def load_signer(path: Path) -> Signer:
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.serialization import load_pem_private_key

    pem = _read(path)
    if b"PUBLIC KEY" in pem:
        raise AuditError(f"{path} is a public key, and signing needs the private one")
    try:
        key = load_pem_private_key(pem, password=None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise _no_key(path)
    return Signer(key.public_key().public_bytes_raw().hex(), lambda digest: key.sign(_PURPOSE + digest))


def load_public_key(path: Path) -> str:
    """The raw public key in hexadecimal, from either file of a pair."""
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
    from cryptography.hazmat.primitives.serialization import load_pem_public_key

    pem = _read(path)
    if b"PRIVATE KEY" in pem:
        return load_signer(path).public_key
    try:
        key = load_pem_public_key(pem)
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise _no_key(path)
    return key.public_bytes_raw().hex()


def is_signed_by(public_key: str, digest: bytes, signature: bytes) -> bool:
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(public_key)).verify(signature, _PURPOSE + digest)
    except (InvalidSignature, ValueError, TypeError):
        return False
    return True


def _create(path: Path, content: bytes, mode: int) -> None:
    try:
        with os.fdopen(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(content)
    except FileExistsError:
        raise AuditError(f"{path} exists, and a key is never overwritten: choose another name") from None
    except OSError as error:
        raise AuditError(f"cannot write the key {path}: {error.strerror}") from error


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            pem = file.read(MAX_KEY_BYTES)
    except OSError as error:
        raise AuditError(f"cannot read the key {path}: {error.strerror}") from error
    # A public key gets mailed around, and saved again by whatever editor is at hand.
    encoding = "utf-16" if pem.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig"
    return "\n".join(line.strip() for line in pem.decode(encoding, "replace").splitlines()).encode()


def _no_key(path: Path) -> AuditError:
    return AuditError(f"{path} is no unencrypted Ed25519 key in PEM: `dbw-supervisor audit keygen` makes one")
