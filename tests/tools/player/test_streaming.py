"""Reading a file by HTTP ranges, under Node.js, against the C reader's view of the whole file."""

from random import Random

import pytest
from node import PLAYER, in_node
from streams import speech_packets, tagged_stream
from web_server import serving

from ringlet.tools.conformance.folder import VECTORS

PACKETS = speech_packets("speech-12k-wide")
OTHER_PACKETS = speech_packets("speech-24k-wide")
MINUTE = tagged_stream(PACKETS * 60, title="A minute")

# For each address, how a recording that is asked for some seconds differs from `Ringlet.read` of the whole.
COMPARE = """
const { RemoteRecording } = await import(`${player}/streaming/remote_recording.mjs`);
const { Recording } = await import(`${player}/engine/recording.mjs`);
const wait = setTimeout;
globalThis.setTimeout = (task, time, ...rest) => wait(task, time < 10000 ? time / 100 : time, ...rest); // retries
const layout = ({ parts }) => parts.map(
  ({ version, rate, channels, packetMs, length, skip, firstFrame, tags, first, end }) =>
    [version, rate, channels, packetMs, length, skip, firstFrame, [...tags], first, end]);

async function compare([url, wholeUrl, from, to]) {
  const read = await Ringlet.read(await (await fetch(wholeUrl)).arrayBuffer()).catch(() => {});
  const remote = await new Promise((resolve) => {
    const recording = new RemoteRecording(url, () => {
      const [first, end] = [50 * from, Math.min(50 * to, recording.frames)];
      recording.want(first, end);
      if (recording.has(first, end) && !recording.isGrowing) resolve(recording);
    }, resolve);
  });
  const whole = read && new Recording(read.streams);
  if (remote instanceof Error) return whole?.frames ? remote.message : "refused";
  remote.close();
  if (!whole) return "not refused";
  if (JSON.stringify(layout(remote)) !== JSON.stringify(layout(whole))) return "other streams";
  for (let frame = 50 * from; frame < Math.min(50 * to, whole.frames); frame++) {
    const { packets, firstPacket } = remote.partAt(frame);
    const packet = packets.at(remote.packetAt(frame) - firstPacket) ?? [];
    if (packet.join() !== whole.packets[whole.packetAt(frame)].join()) return `another packet for frame ${frame}`;
  }
  return from > 0 || remote.isDamaged === read.damage.length > 0 ? "same" : "other damage";
}
const results = [];
for (const each of cases) results.push(await compare(each));
return results;
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("site")) as running:
        yield running


def compare(site, cases):
    """Each case has a name, and is a file, how it is served, and the seconds that are wanted."""
    addresses = []
    for name, (data, behaviour, seconds) in cases.items():
        site.add(name, data, **behaviour)
        site.add(f"whole/{name}", data)
        addresses.append([site.url(name), site.url(f"whole/{name}"), *(seconds or (0, 10**6))])
    return dict(zip(cases, in_node(COMPARE, player=PLAYER.as_uri(), cases=addresses), strict=True))


def test_every_vector_is_read_or_refused_as_the_whole_file_is(site):
    paths = sorted(VECTORS.glob("decoder*/*.rlt"))
    results = compare(site, {f"{path.parent.name}-{path.name}": (path.read_bytes(), {}, None) for path in paths})
    assert {name: result for name, result in results.items() if result not in ("same", "refused")} == {}
    assert set(results.values()) == {"same", "refused"}


def test_damage_anywhere_takes_the_same_packets(site):
    rng, cases = Random(1), {}
    for number in range(12):
        data = bytearray(MINUTE + tagged_stream(OTHER_PACKETS * 10) * (number % 2))
        for _ in range(3):
            start, length = rng.randrange(200, len(data)), rng.choice([1, 300, 20_000])
            data[start : start + length] = rng.choice([b"", rng.randbytes(length), bytes(150_000)])
        end = rng.choice([None, -rng.randrange(1, 3000)])
        cases[f"damaged-{number}"] = bytes(data[:end]), {"has_ranges": number % 5 > 0}, None
    assert compare(site, cases) == dict.fromkeys(cases, "same")


def test_a_late_minute_takes_under_a_tenth_of_the_file(site):
    pause = [PACKETS[0], *[b""] * 49]
    half_hour = tagged_stream(PACKETS * 1800)
    files = {
        "plain": (half_hour, {}),
        "hidden-size": (half_hour, {"shows_range": False}),
        "dropping": (half_hour, {"drops_after": 3000}),
        "long-tags": (tagged_stream(PACKETS * 1800, title=20_000 * "a", comment=20_000 * "b"), {}),
        "uneven": (tagged_stream(OTHER_PACKETS * 900 + pause * 590 + PACKETS * 310), {}),
        "joined": (tagged_stream(PACKETS * 1000) + tagged_stream(OTHER_PACKETS * 800, title="Second"), {}),
        "one-serial": (tagged_stream(PACKETS * 600) * 3, {}),
    }
    results = compare(site, {name: (*each, (1500, 1530)) for name, each in files.items()})
    assert results == dict.fromkeys(files, "same")
    shares = {name: site.files[name].bytes_sent / len(data) for name, (data, _) in files.items()}
    assert max(shares.values()) < 0.1, shares


def test_servers_that_fall_short(site):
    refusals = iter([None, 503, 500])
    behaviours = {
        "no-ranges": {"has_ranges": False},
        "no-size": {"shows_range": False, "has_head": False},
        "busy": {"status": lambda start: next(refusals, None)},
        "gone": {"status": lambda start: 404 if 0 < start < 50_000 else None},
        "down": {"status": lambda start: 503 if start > 0 else None},
        "never-whole": {"has_ranges": False, "drops_after": 9000},
    }
    assert compare(site, {name: (MINUTE, behaviour, None) for name, behaviour in behaviours.items()}) == {
        "no-ranges": "same",
        "no-size": "same",
        "busy": "same",
        "gone": "the server answered with status 404",
        "down": "the server answered with status 503",
        "never-whole": "the connection is lost",
    }
    assert site.files["no-ranges"].sent == [(0, len(MINUTE))]


def test_a_stream_that_the_survey_missed_is_found_when_it_is_reached(site):
    joined = tagged_stream(PACKETS * 20) + tagged_stream(PACKETS * 200)
    assert compare(site, {"short-first": (joined, {}, (0, 60))}) == {"short-first": "same"}
