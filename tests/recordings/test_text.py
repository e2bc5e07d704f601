"""The text formats as real tools, editors and failing disks leave them."""

import gzip
import io
import pickle

import can
import pytest

from dbw_supervisor.recordings import Frame, FrameKind, RecordingError, format_candump, open_recording
from tests.recordings.support import drive, log_text, read, read_bytes, standard_input

DATA = bytes.fromhex("BAFF00001601F000")
LINE = "(1.500000) can0 065#BAFF00001601F000\n"
ASC_HEADER = "date Mi Mär 4 10:00:00.000 2020\nbase {} timestamps {}\n"
ASC_LINE = "1.500000 1 65 Rx d 8 BA FF 00 00 16 01 F0 00\n"
ASC = ASC_HEADER.format("hex", "absolute") + ASC_LINE
ASC_DECIMAL = ASC_HEADER.format("dec", "absolute") + "1.5 1 101 Rx d 8 186 255 0 0 22 1 240 0\n"
CSV_HEADER = "timestamp,arbitration_id,extended,remote,error,dlc,data\n"
SAVVY_HEADER = "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"
SPACED_DATA = "BA FF 00 00 16 01 F0 00\n"

ONE_FRAME = {
    "comments": "# drive 1\n\n" + LINE + "// the end",
    "no last newline": LINE.strip(),
    "padded and lower case": "(1.500000)   can0 065#baff00001601f000 T\n",
    "dots between bytes": "(1.500000) can0 065#BA.FF.00.00.16.01.F0.00\n",
    "raw length code": "(1.500000) can0 065#BAFF00001601F000_F\n",
    "UTF-8 mark": LINE.encode("utf-8-sig"),
    "UTF-16": LINE.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE without a mark": LINE.encode("utf-16-be"),
    "UTF-16 LE without a mark": LINE.encode("utf-16-le"),
    "UTF-32": LINE.encode("utf-32"),
    "carriage returns": "# note\r" + LINE.replace("\n", "\r"),
    "screen with ASCII": " (0000000001.500000)  can0  065   [8]  BA FF 00 00 16 01 F0 00   '. a.....'\n",
    "screen in colour": " (001.500000)  \x1b[1m\x1b[31mcan0\x1b[0m  065   [8]  BA FF 00 00 16 01 F0 00\n",
    "ASC without 'internal events'": ASC,
    "ASC in cp1252": ASC.encode("cp1252"),
    "ASC with a mark and base dec": ASC_DECIMAL.encode("utf-8-sig"),
    "ASC without a header": ASC_LINE,
    "ASC relative": ASC_HEADER.format("hex", "relative") + "1.0 1 Statistic: D 0\n0" + ASC_LINE[1:],
    "ASC with a name": ASC.replace(" 65 ", " Steering ")[:-1] + " Length = 1 BitCount = 1 ID = 101\n",
    "ASC send request": ASC + ASC_LINE.replace("Rx", "TxRq"),
    "ASC classic frame on an FD line": "base hex\n1.5 CANFD 1 Rx 65 0 0 8 8 "
    + SPACED_DATA[:-1]
    + " 9 9 200000 0\n",
    "TRC 1.0": ";old\n 1) 1500 0065 8 " + SPACED_DATA + " 2) 1600 FFFFFFFF 4 00 00 00 08 -- -- BUSHEAVY\n",
    "TRC 1.1": ";$FILEVERSION=1.1\n 1) 1500.0 Rx 0065 8 " + SPACED_DATA,
    "TRC 1.2": ";$FILEVERSION=1.2\n 1) 1500.000 1 Rx 0065 8 " + SPACED_DATA,
    "TRC 1.3": ";$FILEVERSION=1.3\n 1) 1500.000 1 Rx 0065 - 8 " + SPACED_DATA,
    "TRC 2.0": ";$FILEVERSION=2.0\n;$COLUMNS=N,O,T,I,d,l,D\n1 9.0 ST Rx 00 00 00 08\n2 1500.0 DT 0065 Rx 8 "
    + SPACED_DATA,
    "CSV with a blank last line": CSV_HEADER + "1.5,0x65,0,0,0,8,uv8AABYB8AA=\n\n",
    "CSV in hexadecimal": CSV_HEADER + "1.5,0x65,0,0,0,8,BAFF00001601F000\n",
    "CSV from a spreadsheet": "Drive 1;;\n"
    + CSV_HEADER.replace(",", ";")
    + '1,5;0x65;0;0;0;8;"uv8AABYB8AA="\n;;;;\n',
    "SavvyCAN from a spreadsheet": SAVVY_HEADER + "1500000,65,FALSE,Rx,0,8,BA,FF,0,0,16,1,F0,0\n",
    "SavvyCAN without Dir": SAVVY_HEADER.replace("Dir,", "")
    + "1500000,00000065,false,0,8,BA,FF,00,00,16,01,F0,00,",
}


@pytest.mark.parametrize("name", ONE_FRAME)
def test_forms_that_hold_one_steering_report(name):
    frames, recording = read_bytes(ONE_FRAME[name])
    assert [(f.time_s, f.id, f.data, f.kind) for f in frames] == [(1.5, 0x065, DATA, FrameKind.DATA)]
    assert recording.warnings == []


REFUSED = {
    "empty": ("", None, "empty"),
    "blank": ("\n\n", None, "empty"),
    "prose": ("\nDear diary\n", 2, "expected candump output"),
    "zip": ("PK\x03\x04rest", None, "ZIP archive"),
    "only zeros": ("\0" * 100, None, "NUL bytes"),
    "half a byte": (LINE + LINE[:-2] + "\n" + LINE, 2, "half a byte"),
    "nine bytes": (LINE + LINE[:-1] + "00\n", 2, "9 data bytes are too many"),
    "twelve-bit id": (LINE + LINE.replace("065", "865"), 2, "does not fit in 11 bits"),
    "no time": (LINE + LINE.replace("1.500000", "nan"), 2, "expected a frame like"),
    "late in the file": (LINE * 5000 + "oops\n", 5001, "oops"),
    "screen short of bytes": ("can0 065 [8] 00 00\ncan0 065 [0]\n", 1, "expected 8 data bytes"),
    "screen in words": ("can0 065 [2] 0011 2233\n", 1, "expected 2 data bytes"),
    "screen with mixed clocks": ("can0 065 [0]\n(001.0) can0 065 [0]\n", 2, "mixed"),
    "ASC short of bytes": (ASC + ASC_LINE[:-7] + "\n", 4, "expected 8 data bytes"),
    "ASC with a name only": (ASC.replace(" 65 ", " Steering "), 3, "numeric ids"),
    "ASC decimal byte": (ASC_DECIMAL.replace("255", "256"), 3, "in decimal"),
    "TRC 4.0": (";$FILEVERSION=4.0\n", 1, "versions 1.0 to 3.0"),
    "CSV of the wrong length": (CSV_HEADER + "1.5,0x65,0,0,0,8,uv8A\n", 2, "not 8 bytes"),
    "CSV with a rounded time": (CSV_HEADER + "1.545E+09,0x65,0,0,0,0,\n", 2, "plain number of seconds"),
    "CSV with a cell error": (CSV_HEADER + "#N/A,0x65,0,0,0,0,\n", 2, "'#N/A' is not a number"),
    "SavvyCAN in seconds": (SAVVY_HEADER + "1.5,65,false,Rx,0,0\n", 2, "microseconds"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_names_file_line_and_cause(name, tmp_path):
    text, line, cause = REFUSED[name]
    path = tmp_path / "drive.log"
    path.write_text(text)
    with pytest.raises(RecordingError) as raised:
        read(path)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.file, error.line) == (str(path), line)
    assert cause in error.cause
    assert str(error).startswith(f"{path}, line {line}: " if line else f"{path}: ")


def test_a_missing_file_is_a_recording_error(tmp_path):
    with pytest.raises(RecordingError, match=r"gone\.log: No such file"):
        read(tmp_path / "gone.log")


@pytest.mark.parametrize(
    "text",
    [
        LINE + LINE[:-3],
        LINE + LINE[:-3] + "\0" * 200_000,
        LINE + "\0" * 512,
        ASC + ASC_LINE[:-2],
        "Begin Triggerblock\n" + ASC_LINE,
        ASC_DECIMAL + "1.6 1 101 Rx d 1 12",
        CSV_HEADER + "1.5,0x65,0,0,0,8,BAFF00001601F000\n1.6,0x6b,0,0,0,6,00112233",
        SAVVY_HEADER + "1,65,false,Rx,0,8,BA,FF,00,00,16,01,F0,00,\n2,65,false,Rx,0,1,B",
    ],
    ids=range(8),
)
def test_a_cut_keeps_the_whole_frames_and_warns(text):
    frames, recording = read_bytes(text)
    assert [frame.data for frame in frames] == [DATA]
    assert recording.cut
    assert "the recording is cut" in recording.warnings[0]


def test_a_log_that_goes_on_after_a_loss_of_power():
    frames, recording = read_bytes(LINE + LINE[:-5] + "\0" * 99 + LINE)
    assert ([frame.data for frame in frames], recording.cut) == ([DATA, DATA], True)


def test_dropped_frames_are_reported_in_bounded_space_and_do_not_hide_a_cut():
    drops = "".join(
        f"DROPCOUNT: dropped {n} CAN frames on 'can0' socket (total drops 9)\n" for n in range(2, 99)
    )
    frames, recording = read_bytes(LINE + drops + LINE + LINE[:9])
    assert (len(frames), recording.dropped_frames) == (2, True)
    assert recording.warnings[0] == "standard input, line 2: candump dropped 2 frame(s) on can0"
    assert "is cut" in recording.warnings[-2]
    assert recording.warnings[-1].endswith("77 more warnings are not shown")


def test_an_overrun_in_a_trc_file_is_dropped_frames():
    _, recording = read_bytes(";$FILEVERSION=1.1\n 1) 1.0 Warng FFFFFFFF 4 00 00 00 40 QOVERRUN\n")
    assert recording.dropped_frames


@pytest.mark.parametrize(
    "text",
    [
        "(1.0) can0 20000040#0000000000000000\n",
        "(1.0) can0 20000065#\n",
        "  can0  20000040   [8]  00 00 00 00 00 00 00 00   ERRORFRAME\n\tbus-off\n"
        "\tcontroller-problem{rx-passive}\n",
        ";$FILEVERSION=2.0\n1 1.0 ER Rx 04 00 02 00 00\n",
        ";$FILEVERSION=1.1\n 1) 1.0 Warng FFFFFFFF 4 00 00 00 10 BUSOFF\n",
    ],
)
def test_bus_errors_are_error_frames(text):
    assert [(frame.kind, frame.data) for frame in read_bytes(text)[0]] == [(FrameKind.ERROR, b"")]


def test_plain_screen_output_has_no_timestamps():
    frames, recording = read_bytes("  can0  065   [8]  BA FF 00 00 16 01 F0 00\n")
    assert (frames, recording.has_timestamps) == ([Frame(None, 0x065, DATA, "can0")], False)


@pytest.mark.parametrize(
    ("stamps", "times_s"),
    [
        ([0, 0.02, 0.02, 0.02], [0, 0.02, 0.04, 0.06]),
        ([0, 0.02, 0.001, 0.019], [0, 0.02, 0.021, 0.04]),
        ([0, 0.02, 0.04, 0.06], [0, 0.02, 0.04, 0.06]),
        ([0, 1, 2, 3, 2.999, 4, 5], [0, 1, 2, 3, 2.999, 4, 5]),
    ],
)
def test_gaps_are_told_from_a_clock_that_starts_at_zero(stamps, times_s):
    frames, _ = read_bytes("".join(f" ({stamp:010.6f})  can0  065   [0] \n" for stamp in stamps))
    assert [frame.time_s for frame in frames] == times_s


def test_ids_that_might_be_decimal_are_not_guessed_in_silence():
    frames, recording = read_bytes(CSV_HEADER + "1.5,101,0,0,0,0,\n")
    assert frames[0].id == 0x101
    assert "read as hexadecimal" in recording.warnings[0]


class Endless(io.RawIOBase):
    def __init__(self, start, repeated):
        self.pending, self.repeated, self.given = start, repeated, 0

    def readable(self):
        return True

    def readinto(self, buffer):
        self.pending = self.pending or self.repeated
        size = min(len(buffer), len(self.pending))
        buffer[:size], self.pending = self.pending[:size], self.pending[size:]
        self.given += size
        assert self.given < 1_000_000, "the reader did not stop"
        return size


@pytest.mark.parametrize("start", ["", LINE, "# ", ASC, CSV_HEADER, ";$FILEVERSION=1.1\n"])
def test_an_endless_line_is_refused_quickly(start):
    with (
        standard_input(Endless(start.encode(), b"A" * 4096)),
        pytest.raises(RecordingError, match="longer than"),
    ):
        read("-")


def test_an_endless_line_is_refused_inside_compression():
    with (
        standard_input(Endless(b"", gzip.compress(b"A" * 10**6))),
        pytest.raises(RecordingError, match="longer than"),
    ):
        read("-")


@pytest.mark.parametrize("repeated", [b"\0", b"\n", b"yes\n"])
def test_endless_nonsense_is_refused_quickly(repeated):
    with standard_input(Endless(b"", repeated * 4096)), pytest.raises(RecordingError):
        read("-")


def test_frames_flow_before_the_input_ends():
    source = Endless(b"", LINE.encode())
    with standard_input(source), open_recording("-") as recording:
        assert next(iter(recording)).data == DATA
    assert source.given == len(LINE)


def test_python_can_reads_what_format_candump_writes():
    frames = drive(50)
    messages = list(can.CanutilsLogReader(io.StringIO(log_text(frames))))
    assert [(m.timestamp, m.arbitration_id, m.data, m.channel) for m in messages] == [f[:4] for f in frames]
    assert (
        format_candump(1.5, "can0", messages[0])
        == f"(0000000001.500000) can0 061#{frames[0].data.hex().upper()}"
    )
