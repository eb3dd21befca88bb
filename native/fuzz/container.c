/* The input is a file. It is read as it is, and again with its checksums mended, or few mutations would get far. */
#include "container/container.h"
#include "fuzz.h"

static void mend_checksums(uint8_t *data, size_t size) {
    rl_page page;
    for (size_t offset = 0; offset < size; offset++) {
        if (!rl_page_at((ringlet_bytes){data, size}, offset, &page) || page.end > size) continue;
        put_little_endian(data + offset + CHECKSUM_AT, rl_checksum(data + offset, page.end - offset), 4);
        offset = page.end - 1;
    }
}

static bool lies_within(ringlet_bytes part, ringlet_bytes file) {
    return part.size == 0 || (part.data >= file.data && part.data + part.size <= file.data + file.size);
}

/* Only a short stream, to leave the time to the reader. */
static void play(const ringlet_reader *reader, const ringlet_stream *stream) {
    if (stream->packets * stream->packet_ms > 500) return;
    ringlet_player *player = malloc(ringlet_player_size());
    int16_t pcm[RINGLET_MAX_PACKET_PCM];
    int64_t samples = 0;
    ringlet_player_init(player, reader, NULL, 0);
    for (int count = 1; count > 0; samples += count) count = ringlet_player_read(player, pcm);
    assert(samples == stream->samples);
    free(player);
}

static void read_all(ringlet_bytes file, bool is_played) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_reader_init(&reader, file);
    ringlet_reader_accept(&reader, 2);
    while (ringlet_next_stream(&reader, &stream) == RINGLET_OK) {
        if (is_played) play(&reader, &stream);
        ringlet_bytes name, value, packet;
        while (ringlet_next_tag(&stream.tags, &name, &value) == RINGLET_OK) {
            assert(lies_within(name, file) && lies_within(value, file));
        }
        int64_t packets = 0;
        for (; ringlet_next_packet(&reader, &packet) == RINGLET_OK; packets++) assert(lies_within(packet, file));
        assert(packets == stream.packets && stream.tags.size == 0);
        assert(stream.first_frame <= (stream.version == 1 ? 0 : UINT16_MAX));
        assert(stream.samples >= 0 && stream.samples <= packets * stream.rate * stream.packet_ms / 1000);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    read_all((ringlet_bytes){data, size}, false);
    uint8_t *mended = copy_of(data, size);
    mend_checksums(mended, size);
    read_all((ringlet_bytes){mended, size}, true);
    free(mended);
    return 0;
}
