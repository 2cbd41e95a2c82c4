import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tuimodem.errors import ModemError
from tuimodem.plaintext import plain
from tuimodem.station.macros.book import MacroBook
from tuimodem.station.macros.mdf import import_mdf, read_mdf
from tuimodem.station.macros.tags import Tag, parse

MDF = r"""//fldigi macro definition file extended
// Macro # 1
/$ 0 CQ @>|
<TXRSID:on><TX>\n
Grüße de <mycall>
 k<EXEC>rm x</EXEC>\n
<RX><MODEM:OLIVIA>

/$ 1 Empty

/$ 13 @-3> Tune
<TUNE:3>
"""
FRAGMENTS = ["<", ">", "tx", "IDLE:", "1,5", ":", "\n", "/$ 3 ", "\\n", "<EXEC>", "//", "é", "@"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "macros.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_fldigi_file_is_imported(path, encoding):
    (mdf := path.with_suffix(".mdf")).write_bytes(MDF.replace("\n", "\r\n").encode(encoding))
    report = import_mdf(mdf, MacroBook(path))
    assert report == "imported 2 macros, leaving out <EXEC> <TXRSID:ON> <MODEM:OLIVIA>"
    macros = MacroBook(path).macros
    assert macros[0] == ("CQ", "<TX>\nGrüße de <mycall> k\n<RX>")
    assert macros[13] == ("Tune", "<TUNE:3>")


def test_the_defaults_hold_only_known_tags(path):
    assert sum(bool(parse(text)) for _, text in MacroBook(path).macros) == 36


def test_tags_ignore_case_and_leave_other_brackets_alone():
    assert parse("<tx>a < b <3 <sk><Idle:1,5>") == [
        Tag("TX"),
        "a < b <3 ",
        "<SK>",
        Tag("IDLE", "1.5"),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<MYCAL>", "did you mean 'mycall'"),
        ("<EXEC>ls</EXEC>", "unknown macro tag <EXEC>"),
        ("<IDLE>", "needs a value"),
        ("<TUNE:9999>", "from 0.1 to 60"),
        ("x" * 4001, "at most 4000"),
    ],
    ids=range(5),
)
def test_a_bad_macro_is_not_saved(path, text, cause):
    with pytest.raises(ModemError, match=cause):
        MacroBook(path).save({0: ("Bad", text)})
    assert not path.exists()


def test_saving_keeps_comments_and_a_misspelt_key_is_named(path):
    path.write_text("# mine\n[Bank1.F2]\nLabel = Hello\n")
    MacroBook(path).save({1: ("Hi", "hi")})
    assert path.read_text().startswith("# mine\n[Bank1.F2]\nLabel = 'Hi'")
    path.write_text("[bank1.f2]\nlable = 'x'\n")
    with pytest.raises(ModemError, match=r"line 2: .*'bank1\.f2\.label'"):
        MacroBook(path)


@given(st.text("ab =\n\"'\\#é\xa0"))
def test_any_text_is_saved_exactly(path, text):
    path.unlink(missing_ok=True)
    MacroBook(path).save({47: ("x", text), 3: ("y", text)})
    assert MacroBook(path).macros[47] == ("x", plain(text))


@given(st.lists(st.sampled_from(FRAGMENTS)).map("".join))
def test_any_macro_is_parsed_or_refused(text):
    with contextlib.suppress(ModemError):
        assert all(parse(text))


@given(st.lists(st.sampled_from(FRAGMENTS)).map("".join))
def test_whatever_is_imported_can_run(body):
    macros, _ = read_mdf(f"//fldigi macro definition file\n/$ 0 x\n{body}")
    assert all(isinstance(parse(text), list) for _, text in macros.values())
