import hashlib
import json
import random
import shutil

import pytest

from dbw_supervisor.audit import (
    AuditError,
    LogReader,
    find_logs,
    generate_key,
    read_drive,
    replay_log,
    verify_log,
)
from dbw_supervisor.audit.chain import split_line
from dbw_supervisor.audit.keys import load_signer
from dbw_supervisor.audit.parts import later_parts
from tests.audit.drives import audited, policy_with, rechained, records, rolling, short_drive

pytestmark = pytest.mark.rule("AUD-2")


def write_short_log(folder, key=None, **audit):
    path = folder / "drive.jsonl"
    with audited(path, policy_with(**audit), rolling(), key=key) as rig:
        short_drive(rig, 4.0 if audit else 1.0)
    return path


@pytest.fixture(scope="module")
def samples(tmp_path_factory, key):
    """The lines of two like logs, unsigned and signed."""
    return {
        signed: [
            write_short_log(tmp_path_factory.mktemp("log"), key if signed else None)
            .read_bytes()
            .splitlines(True)
            for _ in range(2)
        ]
        for signed in (False, True)
    }


@pytest.fixture(scope="module")
def rotated_original(tmp_path_factory, key):
    return write_short_log(tmp_path_factory.mktemp("rotated"), key, rotate_mb=0.01)


@pytest.fixture
def rotated(rotated_original, tmp_path):
    shutil.copytree(rotated_original.parent, tmp_path, dirs_exist_ok=True)
    first = tmp_path / "drive.jsonl"
    return [first, *later_parts(first).values()]


def alter(lines, foreign, rng):
    """One random alteration of the bytes or of the lines."""
    lines, index, other = list(lines), rng.randrange(len(lines)), rng.randrange(len(lines))
    line = lines[index]
    # The ends of a line are where its number, hash and signature are.
    at = rng.choice(
        [rng.randrange(len(line)), rng.randrange(12), len(line) - 1 - rng.randrange(min(220, len(line)))]
    )
    match rng.randrange(11):
        case 0:
            lines[index] = line[:at] + bytes([line[at] ^ 1 << rng.randrange(8)]) + line[at + 1 :]
        case 1:
            lines[index] = line[:at] + rng.randbytes(rng.randint(1, 4)) + line[at + 1 :]
        case 2:
            lines[index] = line[:at] + line[at + rng.randint(1, 30) :]
        case 3:
            lines[index] = line[:at] + rng.choice([b" ", b"\n", b"\r", b"0", b"\0"]) + line[at:]
        case 4:
            del lines[index : index + rng.randint(1, 3)]
        case 5:
            lines[index], lines[other] = lines[other], line
        case 6:
            lines.insert(other + 1, line)
        case 7:
            lines[index:] = foreign[index:] if index else foreign[:1] + lines[1:]
        case 8:
            lines[index:] = [line[:at]]
        case 9:
            del lines[index:]
        case 10:
            lines[index] = json.dumps(json.loads(line)).encode() + b"\n"
    return b"".join(lines)


@pytest.mark.parametrize("signed", [False, True])
def test_every_random_alteration_is_caught_at_its_first_record(samples, log, public_key, signed):
    lines, foreign = samples[signed]
    rng, original, key = random.Random(signed), b"".join(lines), public_key if signed else None
    log.write_bytes(original)
    assert verify_log(log, key).ok
    for _ in range(600):
        altered = alter(lines, foreign, rng)
        if altered == original:
            continue
        log.write_bytes(altered)
        integrity = verify_log(log, key)
        pairs = zip([*altered.splitlines(True), None], [*lines, None], strict=False)
        intact = next(index for index, (new, old) in enumerate(pairs) if new != old)
        assert not integrity.ok
        assert integrity.state == ("unsealed" if original.startswith(altered) else "altered")
        # Another log's header is a good header, so it is the record after it that does not fit.
        assert integrity.records == intact + altered.startswith(foreign[0])
        assert integrity.bad_record == (None if integrity.state == "unsealed" else integrity.records + 1)


@pytest.mark.parametrize("extra", [b"\n", b" ", b"\0", b'{"seq":'])
def test_data_after_the_seal_is_caught(samples, log, extra):
    log.write_bytes(b"".join(samples[False][0]) + extra)
    assert "after the seal" in str(verify_log(log))


@pytest.mark.rule("AUD-3")
def test_zeros_left_by_a_power_cut_are_no_alteration(samples, log):
    log.write_bytes(b"".join(samples[False][0][:5]) + bytes(4096))
    integrity = verify_log(log)
    assert (integrity.state, integrity.records) == ("unsealed", 5)


def forged(lines):
    return [line.replace(b'"cause":"disengage_requested"', b'"cause":"driver_override"') for line in lines]


def test_a_chain_recomputed_without_the_key_fails_under_it(samples, log, public_key, tmp_path):
    header, *rest = map(json.loads, forged(samples[True][0]))
    generate_key(tmp_path / "forger.key")
    forger = load_signer(tmp_path / "forger.key")
    for claimed_key, signer, state, passes_without_key in (
        (None, None, "untrusted", True),
        (forger.public_key, forger, "untrusted", True),
        (header["public_key"], forger, "altered", False),
        (header["public_key"], None, "altered", False),
    ):
        log.write_bytes(rechained([header | {"public_key": claimed_key}, *rest], signer))
        assert verify_log(log).ok == passes_without_key
        assert verify_log(log, public_key).state == state
        assert list(LogReader(log, public_key)) == []


def relinked(lines, keep_signatures):
    """Hashes recomputed, with the signatures as they were or taken off."""
    result, trailer = [lines[0]], split_line(lines[0]).trailer
    for line in map(split_line, lines[1:]):
        digest = hashlib.sha256(trailer + line.body).hexdigest().encode()
        rest = line.trailer[74:] if keep_signatures or digest in line.trailer else b"}\n"
        trailer = b',"hash":"' + digest + b'"' + rest
        result.append(line.body + trailer)
    return b"".join(result)


@pytest.mark.parametrize(
    ("keep_signatures", "cause"), [(True, "signature fails"), (False, "has been removed")]
)
def test_a_forged_tail_is_never_given_out(samples, log, public_key, keep_signatures, cause):
    log.write_bytes(relinked(forged(samples[True][0]), keep_signatures))
    reader = LogReader(log, public_key)
    assert "driver_override" not in [record.get("cause") for record in reader]
    assert reader.integrity.state == "altered" and cause in reader.integrity.problem


def test_an_unsigned_tail_never_passes_as_signed(samples, log, public_key):
    lines = samples[True][0]
    made_up = b'{"seq":%d,"event":"notice","hash":"%s"}\n' % (len(lines), b"0" * 64)
    last_signed = max(n for n, line in enumerate(lines[:-1], 1) if split_line(line).signature)
    log.write_bytes(relinked([*lines[:-1], made_up], keep_signatures=True))
    reader = LogReader(log, public_key)
    assert len(list(reader)) == reader.integrity.signed_records == last_signed
    assert (reader.integrity.state, reader.integrity.records) == ("unsealed", len(lines))
    assert f"first {last_signed} records, and for none after" in str(reader.integrity)


def test_a_seal_stripped_of_its_signature_fails(samples, log, public_key):
    *lines, seal = samples[True][0]
    log.write_bytes(b"".join(lines) + seal[: seal.index(b',"signature"')] + b"}\n")
    assert verify_log(log, public_key).state == verify_log(log).state == "altered"


def test_the_chain_runs_on_through_rotated_files(rotated, public_key):
    integrity = verify_log(rotated[0], public_key)
    assert integrity.ok and integrity.files == len(rotated) >= 4
    assert replay_log(rotated[0]).identical
    assert find_logs([*rotated, rotated[0].parent]) == rotated[:1]
    assert verify_log(rotated[2]).records == integrity.records


@pytest.mark.parametrize("index", [0, 1, -1])
def test_a_missing_file_is_caught(rotated, index):
    rotated[index].unlink()
    integrity = verify_log(rotated[0])
    assert (integrity.state, integrity.bad_file) == ("altered", rotated[index].name)


@pytest.mark.parametrize("harm", ["swap", "cut", "empty", "extra", "join"])
def test_rotated_files_cannot_be_rearranged(rotated, harm):
    second, third = rotated[1].read_bytes(), rotated[2].read_bytes()
    changes = {
        "swap": {rotated[1]: third, rotated[2]: second},
        "cut": {rotated[1]: b"".join(second.splitlines(True)[:-1])},
        "empty": {rotated[1]: b""},
        "extra": {rotated[0].with_name("drive.part0099.jsonl"): third},
        "join": {rotated[1]: second + third},
    }[harm]
    for path, content in changes.items():
        path.write_bytes(content)
    assert verify_log(rotated[0]).state == "altered"


@pytest.mark.parametrize(
    ("resave", "cause"),
    [
        (lambda text: text.encode("utf-8-sig"), "byte-order mark"),
        (lambda text: text.encode("utf-16"), "UTF-16"),
        (lambda text: text.replace("\n", "\r\n").encode(), "CRLF"),
    ],
)
def test_a_log_saved_again_is_altered_and_the_message_says_how(samples, log, resave, cause):
    log.write_bytes(resave(b"".join(samples[False][0]).decode()))
    integrity = verify_log(log)
    assert integrity.state == "altered" and cause in integrity.problem


def test_what_is_no_log_of_this_format_is_an_error_and_no_finding(eventful, log):
    header = records(eventful[0])[0]
    for content, cause in (
        (b"(1.0) can0 065#00\n", "no audit log"),
        (b"\x1f\x8b\x08\x00", "unpack it"),
        (rechained([header | {"format_version": 2}]), "format 2"),
    ):
        log.write_bytes(content)
        with pytest.raises(AuditError, match=cause):
            verify_log(log)


@pytest.mark.parametrize("read", [replay_log, read_drive])
def test_nonsense_in_a_good_chain_is_an_error_that_names_the_record(eventful, log, read):
    header = records(eventful[0])[0] | {"public_key": None}
    log.write_bytes(rechained([header, {"event": "calls", "time_s": 1, "wall_time": None, "packed": "AAAA"}]))
    with pytest.raises(AuditError, match="record 2"):
        read(log)
