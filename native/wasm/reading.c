/* A file's streams, tags and packets, and the words for what is wrong. */
#include "exports.h"

static ringlet_reader reader;
static ringlet_stream stream;

/* Where a call leaves what it finds: a packet, or a tag's name and value. */
static ringlet_bytes found[2];

EXPORT(const ringlet_bytes *, found_bytes, (void)) { return found; }
EXPORT(const char *, status_text, (ringlet_status status)) { return ringlet_status_text(status); }
EXPORT(const char *, damage_text, (unsigned bit)) { return ringlet_damage_text(bit); }

EXPORT(void, open_file, (const uint8_t *data, size_t size)) {
    ringlet_reader_init(&reader, (ringlet_bytes){data, size});
    ringlet_reader_accept(&reader, 2);
}
EXPORT(ringlet_status, next_stream, (void)) { return ringlet_next_stream(&reader, &stream); }
EXPORT(int32_t, stream_rate, (void)) { return stream.rate; }
EXPORT(int32_t, stream_source_rate, (void)) { return stream.source_rate; }
EXPORT(double, stream_samples, (void)) { return (double)stream.samples; }
EXPORT(int, stream_version, (void)) { return stream.version; }
EXPORT(int, stream_channels, (void)) { return stream.channels; }
EXPORT(int, stream_packet_ms, (void)) { return stream.packet_ms; }
EXPORT(double, stream_skip, (void)) { return (double)stream.skip; }
EXPORT(uint32_t, stream_first_frame, (void)) { return stream.first_frame; }
EXPORT(ringlet_status, next_tag, (void)) { return ringlet_next_tag(&stream.tags, &found[0], &found[1]); }
EXPORT(ringlet_status, next_packet, (void)) { return ringlet_next_packet(&reader, &found[0]); }
EXPORT(unsigned, damage, (void)) { return reader.damage; }
