"""Other loggers' files, and any wording, terminal or spelling of a number around the same frame."""

import can
import numpy
import pytest
from asammdf import MDF, Signal

from dbw_supervisor.recordings import FrameKind, RecordingError
from tests.recordings.support import read, read_bytes

DATA = bytes.fromhex("BAFF00001601F000")
SPACED = "BA FF 00 00 16 01 F0 00"
DECIMAL = "186 255 000 000 022 001 240 000"
LOG = "(1.500000) can0 065#BAFF00001601F000\n"
SCREEN = f" (1.500000)  can0  065   [8]  {SPACED}\n"
ASC = f"1.500000 1 65 Rx d 8 {SPACED}\n"
CSV = "timestamp,arbitration_id,extended,remote,error,dlc,data\n"
SAVVY = "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"
SAVVY_ROW = f",00000065,false,Rx,0,8,{SPACED.replace(' ', ',')},\n"
CANKING = "Chn Identifier Flg   DLC  D0...1...2...3...4...5...6..D7       Time     Dir\n"
TRC = ";$FILEVERSION=3.0\n;$COLUMNS=N,O,T,B,I,d,R,V,S,A,r,s,L,D\n"
PRINTED = f"{can.Message(1.5, 0x065, is_extended_id=False, data=DATA, channel='can0')}\n"
ECHOED = "1,500000000,,101,False,False,False,8,186,255,0,0,22,1,240,0\n"
RAW_TOPIC = "time,.id,.is_rtr,.is_extended,.is_error,.dlc,.data\n1.5,101,False,False,False,8,"

ONE_FRAME = {
    "BUSMASTER": f"***BUSMASTER***\n***HEX***\n0:0:01:5000 Rx 1 0x065 s 8 {SPACED} \n***[STOP]***\n",
    "BUSMASTER in decimal": f"***DEC***\n00:00:01:5000 Tx 1 101 s 8 {DECIMAL}\n",
    "CanKing": f"{CANKING} 0    00000065         8  {SPACED}     1.500000 R\nLogging stopped.\n",
    "CanKing in decimal": f"{CANKING} 0         101         8 {DECIMAL}     1.500000 R\n",
    "python-can printout": "Connected to SocketcanBus: socketcan channel 'can0'\nCan Logger\n" + PRINTED,
    "pasted from a page": f"```\n{PRINTED.replace(' ', chr(0xA0))}```\n",
    "CANedge": "TimestampEpoch;BusChannel;ID;IDE;DLC;DataLength;Dir;EDL;BRS;DataBytes\n"
    "1.5;1;065;0;8;8;0;0;0;BAFF00001601F000\n",
    "TRC 3.0": f"{TRC}1 1500.000 DT 1 065 Rx - - - - - - 8 {SPACED}\n",
    "ros2 topic echo": ECHOED,
    "ros2 topic echo from a spreadsheet": f"Monday{',' * 16}\n{ECHOED[:-1]},\n",
    "a raw topic with bytes": f"{RAW_TOPIC}{DATA!r}\n",
    "a raw topic with a list": f'{RAW_TOPIC}"{list(DATA)}"\n',
    "ASC from SavvyCAN": "date Sun Dec 16 11:22:06.582 pm 2018\nbase hex\nno internal event logging\n" + ASC,
    "ASC in other words": "Datum: 16.12.2018\nBase: HEX, time stamps: absolute\nLogged by a script\n" + ASC,
    "CSV in other words": f"Time (s),Arbitration ID,DLC,Data\n1.5,0x65,8,{SPACED}\n",
    "CSV with its header as a comment": f"# {CSV}1.5,0x65,0,0,0,8,uv8AABYB8AA=\n",
    "CSV through pandas": f",{CSV}0,1.5e+00,0x65,0.0,False,0,8.0,uv8AABYB8AA=\n",
    "CSV kept as text": f'{CSV}+1.50,="065",0,0,0,08,\'BAFF00001601F000\n',
    **{
        f"SavvyCAN at {time}": SAVVY + time + SAVVY_ROW
        for time in ("1500000.0", "1.5E+06", "+1500000", '"1,500,000"', '"1.500.000,00"', "1 500 000")
    },
}


@pytest.mark.parametrize("name", ONE_FRAME)
def test_forms_that_hold_one_steering_report(name):
    frames, recording = read_bytes(ONE_FRAME[name])
    assert [(f.time_s, f.id, f.data, f.kind) for f in frames] == [(1.5, 0x065, DATA, FrameKind.DATA)]
    assert recording.warnings == []


@pytest.mark.parametrize("line", [LOG, SCREEN, PRINTED, ECHOED], ids=["log", "screen", "printout", "echo"])
@pytest.mark.parametrize(
    "prompt",
    [
        "me@car:~$ ",
        "(venv) [me@car logs]$ ",
        "root@car:/# ",
        "car% ",
        "PS C:\\Users\\me> ",
        "C:\\logs>",
        "\u279c  logs git:(main) ",
        "\x1b]0;me@car\x07\x1b[01;32mme@car\x1b[00m:~$ ",
    ],
    ids=range(8),
)
def test_a_copied_terminal(line, prompt):
    before = f"Last login: Sun Dec 16 17:20:01 2018\n{prompt}candump can0\n"
    for text in (
        f"{before}{line}{line}^C\n{prompt}",
        f"{before}{line}{line.rstrip()}^C\n{prompt}\n",
        f"{line}^C{line}{prompt}ls\nnotes.txt\n",
        f"{line}^C{prompt}cansend can0 123#00\n{prompt}candump can0\n{line}^CTraceback\nKeyboardInterrupt\n",
    ):
        frames, recording = read_bytes(text)
        assert ([frame.data for frame in frames], recording.warnings) == ([DATA, DATA], [])


@pytest.mark.parametrize("line", [LOG, SCREEN, PRINTED, ECHOED], ids=["log", "screen", "printout", "echo"])
def test_a_damaged_frame_never_passes_for_a_terminals_own_text(line):
    damaged = line.replace("16", "1g").replace(",22,", ",2g,")
    for text in (damaged + line, f"{line}me@car:~$ candump can0\n{damaged}{line}"):
        with pytest.raises(RecordingError, match="correct the line"):
            read_bytes(text)


def test_a_frame_that_was_interrupted_is_a_cut():
    frames, recording = read_bytes(f"{LOG}{LOG[:-5]}^C\n")
    assert ([frame.data for frame in frames], recording.cut) == ([DATA], True)


KINDS = [FrameKind.EXTENDED, FrameKind.REMOTE, FrameKind.ERROR, FrameKind.FD]


@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (
            "".join(
                f"{can.Message(1.5, 0x65, data=b'abc', **{'is_extended_id': False, flag: True})}\n"
                for flag in ("is_extended_id", "is_remote_frame", "is_error_frame", "is_fd")
            ),
            KINDS,
        ),
        ("0 00000065 X 1 00 1.5 R\n0 00000065 R 1 1.6 R\n0 00000000 ErrorFrame 1.7 R\n", KINDS[:3]),
        ("0:0:1:0 Rx 1 0x65 x 1 00\n0:0:1:0 Rx 1 0x65 sr 1\n", KINDS[:2]),
        ("time_s,id,frame,data\n1,0x65,extended,\n1,0x65,remote,\n1,0x65,error,\n1,0x65,fd,0x00\n", KINDS),
    ],
    ids=["printout", "CanKing", "BUSMASTER", "decode"],
)
def test_other_kinds_of_frame_never_pass_for_data(text, kinds):
    assert [frame.kind for frame in read_bytes(text)[0]] == kinds


@pytest.mark.parametrize(
    ("mode", "stamps", "times_s"),
    [
        ("SYSTEM", ["23:59:59:9900", "00:00:00:0100"], [86_399.99, 86_400.01]),
        ("RELATIVE", ["00:00:00:0000", "00:00:00:0200", "00:00:00:0100"], [0, 0.02, 0.03]),
    ],
)
def test_busmasters_clocks(mode, stamps, times_s):
    frames, _ = read_bytes(f"***{mode} MODE***\n" + "".join(f"{each} Rx 1 0x65 s 0\n" for each in stamps))
    assert [frame.time_s for frame in frames] == times_s


@pytest.mark.parametrize(
    ("ids", "expected", "taken"),
    [
        (["101", "106"], [0x065, 0x06A], "decimal"),
        (["101.0", "1200.0"], [0x065, 0x4B0], "decimal"),
        (["65", "101"], [0x065, 0x101], "hexadecimal"),
        (["101", "6C0"], [0x101, 0x6C0], None),
    ],
)
def test_the_base_of_bare_ids_is_told_by_the_traffic_and_said(ids, expected, taken):
    frames, recording = read_bytes(CSV + "".join(f"1.5,{each},0,0,0,8,uv8AABYB8AA=\n" for each in ids))
    assert [frame.id for frame in frames] == expected
    assert [f"read as {taken};" in warning for warning in recording.warnings] == [True] * bool(taken)


def test_a_round_time_in_exponent_form_is_exact_if_its_neighbours_agree():
    rows = [f"{time},0x65,0,0,0,0,\n" for time in ("1.7E+09", "1.70000000002E+09")]
    assert [frame.time_s for frame in read_bytes(CSV + "".join(rows))[0]] == [1.7e9, 1_700_000_000.02]
    with pytest.raises(RecordingError, match=r"line 3: the time '1\.8E\+09' has been rounded"):
        read_bytes(CSV + rows[1] + rows[0].replace("7", "8"))


@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        ("when,what,bytes\n1,2,3\n", "needs a header with timestamp"),
        ("Dear diary\n", "save it as Vector ASC"),
        (b"\xd4\xc3\xb2\xa1" + bytes(range(1, 30)), "record with `candump -L`"),
    ],
)
def test_a_file_that_cannot_be_read_gets_a_remedy(content, remedy):
    with pytest.raises(RecordingError, match=remedy):
        read_bytes(content)


def test_an_mf4_field_is_read_through_its_conversion(tmp_path):
    """As a CANedge stores a constant: the raw value counts the records, and the conversion ignores it."""
    fields = [("BusChannel", "u1"), ("ID", "u4"), ("IDE", "u1"), ("DataLength", "u1"), ("DataBytes", "u1", 8)]
    rows = [(index, 0x065, index, 8, list(DATA)) for index in range(3)]
    samples = numpy.array(rows, [(f"CAN_DataFrame.{name}", *kind) for name, *kind in fields])
    with MDF(version="4.10") as mdf:
        mdf.append(Signal(samples, numpy.arange(3) / 50, name="CAN_DataFrame"))
        for channel in mdf.groups[0].channels:
            constant = {"CAN_DataFrame.BusChannel": 2.0, "CAN_DataFrame.IDE": 0.0}.get(channel.name)
            if constant is not None:
                channel.conversion = Signal([0], [0], name="x", conversion={"a": 0, "b": constant}).conversion
        mdf.save(tmp_path / "a.mf4")
    assert [frame[1:] for frame in read(tmp_path / "a.mf4")[0]] == [(0x065, DATA, "2", FrameKind.DATA)] * 3


@pytest.mark.reference
def test_files_that_were_once_refused_or_misread(shared):
    logged, _ = read(shared / "recordings/manual-drive.log")
    paths = [
        p for p in (shared / "recordings/refused").iterdir() if not p.name.startswith(("README", "whole"))
    ]
    assert len(paths) == 14
    for path in paths:
        frames, recording = read(path)
        expected = logged[: 300 if "300" in path.name else 6]
        assert [frame[1:3] for frame in frames] == [frame[1:3] for frame in expected], path
        gaps_s = [frame.time_s - expected[0].time_s for frame in expected]
        assert [frame.time_s - frames[0].time_s for frame in frames] == pytest.approx(gaps_s, abs=1e-4), path
        assert len(recording.warnings) == ("decimal" in path.name)
        assert path.suffix != ".mf4" or recording.channel == "1"
