import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.modes.rds import encoder
from tests.modes.rds.encoder import RATE, clock_group, name_groups, subcarrier, text_groups
from tests.support.signals import hear, pieces, text_of
from tuimodem.modes.listener import Listener
from tuimodem.modes.rds import blocks, tables
from tuimodem.modes.rds.blocks import Block
from tuimodem.modes.rds.groups import GroupSync
from tuimodem.modes.rds.programme import Programme
from tuimodem.modes.table import find_mode
from tuimodem.plaintext import plain

NAME = name_groups(b"RADIO 73")
TEXT = text_groups(b"Caf\x82 concert at 8\r  ")
STATION = NAME + TEXT
LINES = ["PI D3C2", "PTY 10 Pop music", "PS RADIO 73", "RT Café concert at 8"]


def lines(signal, rate_hz=RATE, **options):
    return text_of(hear("rds", signal.astype(np.float32), None, rate_hz, **options)).splitlines()


def noisy(signal, eb_n0_db, seed):
    sigma = np.sqrt(RATE / 2 / 1187.5 / 10 ** (eb_n0_db / 10))
    return signal + np.random.default_rng(seed).normal(0, sigma, len(signal))


def test_every_item_is_read_from_its_first_sending_and_printed_once():
    groups = [*STATION, clock_group(61100, 23, 59, 2), *STATION, clock_group(61101, 0, 0, -7)]
    clocks = ["CT 2026-03-02 00:59+01:00", "CT 2026-03-01 20:30-03:30"]
    assert lines(subcarrier(groups)) == LINES + clocks


def test_version_b_groups_and_american_programme_types():
    groups = name_groups(b"KXYZ-FM ", version_b=True) + text_groups(b"Short\r", version_b=True)
    expected = ["PI D3C2", "PTY 10 Country", "PS KXYZ-FM", "RT Short"]
    assert lines(subcarrier(groups), rbds=True) == expected


def test_a_changing_name_or_text_is_never_shown_half_changed():
    groups = STATION + name_groups(b"NEWS NOW") + text_groups(b"Rain\r   ", flag=1)
    groups += text_groups(b"Snow now\r   ", flag=1)
    assert lines(subcarrier(groups))[4:] == ["PS NEWS NOW", "RT Rain", "RT Snow now"]


def test_a_text_without_an_end_mark_is_shown_when_it_has_gone_round():
    assert lines(subcarrier(text_groups(b"No end mark!") * 3))[2:] == ["RT No end mark!"]


def test_another_station_starts_afresh():
    groups = STATION + NAME[:2] + name_groups(b"RADIO 73", pi=0x1234)
    assert lines(subcarrier(groups))[4:] == ["PI 1234", "PTY 10 Pop music", "PS RADIO 73"]


@pytest.mark.parametrize("ppm", [-150, 150])
def test_a_weak_signal_with_clock_and_carrier_off_gives_no_wrong_line(ppm):
    signal = noisy(subcarrier(STATION * 12, offset_hz=6), 3, seed=ppm + 150)
    assert sorted(lines(signal, RATE * (1 + ppm * 1e-6))) == sorted(LINES)


def test_no_slip_gives_a_wrong_line_and_sync_returns():
    for slip in range(1, 104, 2):
        bits = np.concatenate((np.ravel(NAME * 2), np.ravel(STATION * 2)[slip:]))
        sync, programme, printed = GroupSync(), Programme(rbds=False), ""
        for llrs in pieces(symbols([*bits, 0], 50), [104]):
            printed += "".join(line for g in sync.feed(llrs) for line in programme.take(g.blocks))
        assert printed.splitlines() == LINES, slip


def test_a_burst_in_every_other_block_is_corrected():
    bits = np.reshape(STATION * 3, (-1, 2, 26))
    bits[:, 1, 5:9] ^= 1
    assert lines(subcarrier(bits)) == LINES


def test_noise_and_silence_print_nothing_even_with_the_squelch_open():
    assert lines(noisy(np.zeros(20 * RATE), 0, seed=1), squelch=0) == []
    assert lines(np.zeros(RATE), squelch=0) == []


def test_readings_tell_the_offset_and_the_snr():
    listener = Listener(find_mode("rds"), RATE)
    listener.feed(noisy(subcarrier(STATION * 2, offset_hz=-9), 12, seed=2).astype(np.float32))
    readings = listener.readings()
    assert readings.locked and readings.quality > 95
    assert readings.freq_hz == pytest.approx(56_991, abs=1)
    assert readings.snr_db == pytest.approx(12 + 10 * np.log10(1187.5 / 2500), abs=1.5)


@settings(max_examples=5)
@given(st.lists(st.integers(0, 30_000), max_size=5))
def test_block_size_never_changes_the_copy(sizes):
    signal = noisy(subcarrier(STATION), 8, seed=3).astype(np.float32)
    cut = hear("rds", signal, None, RATE, sizes=[*sizes, 997])
    assert cut == hear("rds", signal, None, RATE)
    assert text_of(cut).splitlines() == LINES


def symbols(bits, llr):
    return (np.cumsum([0, *bits]) % 2 * 2.0 - 1) * llr


@given(st.integers(0, 0xFFFF), st.sets(st.integers(0, 26), max_size=2))
def test_weak_wrong_symbols_are_corrected(data, wrong):
    llrs = symbols(encoder.block_bits(data, "D"), 14)
    llrs[list(wrong)] *= -0.1
    block, _ = blocks.decode(llrs, blocks.D)
    assert block.data == data and block.confidence > 0.99


@given(st.integers(0, 0xFFFF), st.integers(1, 31), st.integers(0, 21))
def test_any_burst_of_five_bits_is_corrected_but_stays_doubtful(data, burst, start):
    bits = encoder.block_bits(data, "A")
    for n in range(5):
        bits[start + n] ^= burst >> n & 1
    assert blocks.decode(symbols(bits, 100), blocks.A)[0] == Block(data, blocks.BURST_CONFIDENCE)


any_block = st.builds(Block, st.integers(0, 0xFFFF), st.sampled_from([0.0, 0.6, 1.0]))


@given(st.lists(st.tuples(st.just(Block(1, 1.0)), any_block, any_block, any_block), max_size=60))
def test_any_groups_give_only_plain_lines(groups):
    programme = Programme(rbds=False)
    for line in (line for group in groups for line in programme.take(group)):
        assert line.split()[0] in {"PI", "PTY", "PS", "RT", "CT"}
        assert plain(line) == line and line.count("\n") == 1


def test_the_tables_are_complete():
    assert [len(tables.CHARACTERS), len(tables.RDS_TYPES), len(tables.RBDS_TYPES)] == [256, 32, 32]
