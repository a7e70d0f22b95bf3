"""A program can write over the kernel, so the host gets seeded random requests and records, with no machine."""

import mmap
import os
import random

import pytest

from tharsis.boot import link, mailbox
from tharsis.boot.mailbox import CAPACITY, FILE, Block, Kind, Request
from tharsis.boot.outcome import Outcome
from tharsis.errors import ToolError
from tharsis.files.reach import Reach, place_of
from tharsis.files.server import MOST_NEW_BYTES, Keeper, SteadyView

pytestmark = pytest.mark.quick

NAMES = [b"data", b"sub", b"inner", b"alias", b"out", b"up", b"git", b"dangling", b"loop", b"fifo", b"new", b"home",
         b"secret", b"shared", b"table", b".git", b".key", b"config", b"..", b".", b"", b"../secret", b"/", b"a\0b",
         b"\xff\n", b"x" * 256, b"y" * CAPACITY]
FORBIDDEN = [b"<secret>", b"<config>", b"<.key>"]


def number_of(server, path):
    number = 1
    for name in place_of(os.fsencode(path)):
        number = server.answer(Request(Kind.look_up, (number, 0), name)).numbers[0]
    return number


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [Keeper, SteadyView])
def test_no_requests_get_round_the_rules(kind, seed, home, contents):
    os.mkfifo(home / "fifo")
    chance, before = random.Random(seed), contents()
    server = kind(Reach(place_of(os.fsencode(home)), ["../shared"]))
    known = [number_of(server, home / path) for path in ("data", "sub", "sub/inner", "alias")]
    known += [number_of(server, path) for path in (home.parent, home.parent / "shared/table", *[home] * 4)]
    successes = set()
    for _ in range(3000):
        asked = chance.choice([*Kind, Kind.look_up, Kind.create])
        numbers = (chance.choice([chance.choice(known), chance.choice(known), chance.randrange(60)]),
                   chance.choice(known if asked == Kind.rename else [0, 0, 3, 0o40755, 0o104777, 2**32 - 1]))
        request = Request(asked, numbers, chance.choice(NAMES))
        answer = server.answer(request)
        assert len(answer.data) <= CAPACITY and all(0 <= number < 2**32 for number in answer.numbers)
        assert not any(text in answer.data for text in FORBIDDEN)
        if answer.error == 0:
            successes.add(request.kind)
        if request.kind in (Kind.look_up, Kind.create) and answer.numbers and answer.numbers[0] not in known:
            known.append(answer.numbers[0])
        server.write(Block(FILE, b"written", 0, numbers[0], chance.choice([0, 5, MOST_NEW_BYTES * 2, 2**32 - 1])))
    server.close()
    assert successes == set(Kind) - {Kind.catch_up, Kind.input, Kind.pause}

    def out_of_reach(files):
        """A folder may have been moved, with its dot names."""
        return sorted((name.rpartition("/")[2], text) for name, text in files.items()
                      if not name.startswith("home/") or "/." in name)

    assert out_of_reach(contents()) == out_of_reach(before)
    assert kind is Keeper or contents() == before
    assert not any(path.lstat().st_mode & 0o6000 for path in home.rglob("*"))


def test_a_link_that_takes_the_place_of_a_known_folder_is_not_followed(home):
    server = Keeper(Reach(place_of(os.fsencode(home)), []))
    folder, file = number_of(server, home / "sub"), number_of(server, home / "sub/inner")
    (home / "sub").rename(home.parent / "away")
    (home / "sub").symlink_to("../away")
    for request in (Request(Kind.read, (file, 0)), Request(Kind.resize, (file, 0)), Request(Kind.remove, (file, 0)),
                    Request(Kind.list, (folder, 0)), Request(Kind.create, (folder, 0o644), b"new")):
        assert server.answer(request).error
    server.write(Block(FILE, b"written", 0, file, 0))
    assert len(server.complaints) == 1 and (home.parent / "away/inner").read_text() == "<inner>"


class OpenGate:
    def open(self):
        pass

    def close(self):
        pass


@pytest.fixture
def memory():
    with mmap.mmap(-1, 1 << 20) as memory:
        yield memory


def decoder_on(memory):
    return link.Decoder(mailbox.Mailbox(memory, (OpenGate(), OpenGate())))


def test_output_and_records_come_whole_however_the_stream_is_cut(memory):
    chance = random.Random(5)
    for _ in range(200):
        stream, place, sent = b"\xffR", mailbox.OUTBOX, []
        for number in range(chance.randrange(20)):
            if chance.randrange(3):
                channel, data = chance.choice([link.OUTPUT, link.ERROR]), chance.randbytes(chance.randrange(1, 9))
                block = mailbox.BLOCK_HEADER.pack(number * 4_000_000, ord(channel), len(data), 0, 0) + data
                memory[place:place + len(block)] = block
                stream, place = stream + b"\1", place + (len(block) + 3) // 4 * 4
                sent += [(channel, byte) for byte in data]
            else:
                stream += b"\nwarning value=%d\n" % number
                sent.append(number)
        decoder, received = decoder_on(memory), []
        cuts = sorted(chance.choices(range(len(stream)), k=4))
        for start, end in zip([0, *cuts], [*cuts, None]):
            for item in decoder.feed(stream[start:end]):
                received += [(item.channel, byte) for byte in item.data] if isinstance(item, Block) else [
                    item.number("value")]
        assert received == sent


def test_any_bytes_are_understood_or_refused_in_words(memory):
    chance, refusals, records = random.Random(6), 0, 0
    words = [b"\n", b"\n", b" ", b" ", b"=", b"%", b"%zz", b"\xff", b"\xffR", b"\xff1", b"\0", b"\xc3", b"0x", b"-1",
             b"007", b"1e3", b"9" * 5000, b"\nring", b"\nthread", b"\nabandoned", b"\nrace", b" capacity=", b" count=",
             b" address=", b" thread=", b" number=", b"0", b"3", b"0xffffffff"]
    for _ in range(1500):
        for start in (mailbox.OUTBOX, mailbox.MESSAGE):
            memory[start:start + 64] = b"".join(chance.choice([bytes(4), b"1\0\0\0", b"\5\0\0\0", chance.randbytes(4)])
                                                for _ in range(16))
        outcome = Outcome()
        try:
            for item in decoder_on(memory).feed(b"\xffR" + b"".join(chance.choices(words, k=40)) + bytes(
                    chance.choices([1, 2, 3, 10], k=2))):
                if isinstance(item, link.Record):
                    outcome.add(item)
                    outcome.read_events(lambda address, size: memory[address:address + min(size, 4096)])
                    assert all(number >= 0 for name in item.fields for number in item.numbers(name))
                    assert all(isinstance(item.text(name), str) for name in item.fields)
                    records += 1
        except ToolError as error:
            assert "written over" in str(error)
            refusals += 1
    assert refusals > 100 and records > 1000


def test_an_endless_record_is_refused(memory):
    decoder = decoder_on(memory)
    with pytest.raises(ToolError, match="written over"):
        for _ in range(link.LONGEST_RECORD // 65536 + 1):
            list(decoder.feed(b"\xffR" + b"x" * 65536))
