/* A file to one with shorter packets. */
#include "container/container.h"
#include "exports.h"

typedef struct {
    rl_page_writer pages;
    size_t gathered;
    uint8_t bytes[1 << 16]; /* more than a page */
} cutter;

static void flush_cutter(cutter *self) {
    output(self->bytes, self->gathered);
    self->gathered = 0;
}

/* A call of JavaScript for each packet would take most of the time. */
static int gather(void *context, ringlet_bytes bytes) {
    cutter *self = context;
    if (self->gathered + bytes.size > sizeof self->bytes) flush_cutter(self);
    copy_bytes(self->bytes + self->gathered, bytes.data, bytes.size);
    self->gathered += bytes.size;
    return 0;
}

/* That of the page which the reader has just taken, if it closed the stream. Otherwise the stream is truncated. */
static int64_t final_granule(const ringlet_reader *reader, const ringlet_stream *stream) {
    rl_page page;
    for (size_t offset = reader->offset; offset-- > 0;) {
        if (!rl_good_page_at(reader->file, offset, &page)) continue;
        const bool is_last = page.flags & LAST_FLAG && page.end == reader->offset && page.serial == reader->serial &&
                             page.sequence == reader->sequence;
        if (is_last) return (int64_t)page.granule;
        break;
    }
    return granule_of(stream);
}

static void cut_stream(cutter *self, ringlet_reader *reader, const ringlet_stream *stream, size_t most_bytes) {
    rl_page_writer *pages = &self->pages;
    rl_start_untagged(pages, stream, gather, self);
    copy_bytes(pages->tags, TAGS_MAGIC, MAGIC_SIZE);
    copy_bytes(pages->tags + MAGIC_SIZE, stream->tags.data, stream->tags.size);
    pages->tags_size = MAGIC_SIZE + stream->tags.size;
    for (int64_t count = 0; stream->samples > 0 && count < stream->packets; count++) {
        ringlet_bytes packet;
        ringlet_next_packet(reader, &packet);
        if (packet.size > most_bytes) packet.size = most_bytes;
        rl_write_packet(pages, packet);
    }
    rl_finish_pages(pages, stream->samples > 0 ? final_granule(reader, stream) - skipped_by(stream) : 0);
}

EXPORT(size_t, cutter_size, (void)) { return sizeof(cutter); }

EXPORT(ringlet_status, cut_file, (cutter * self, const uint8_t *data, size_t size, size_t most_bytes)) {
    ringlet_reader reader;
    ringlet_stream stream;
    ringlet_status status;
    self->gathered = 0;
    ringlet_reader_init(&reader, (ringlet_bytes){data, size});
    ringlet_reader_accept(&reader, 2);
    while ((status = ringlet_next_stream(&reader, &stream)) == RINGLET_OK) {
        cut_stream(self, &reader, &stream, most_bytes < RL_LONGEST_PACKET ? most_bytes : RL_LONGEST_PACKET);
    }
    flush_cutter(self);
    return status;
}
