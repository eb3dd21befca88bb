/* What tools/player/ringlet.mjs calls. An instance of the module is one reader or one decoder, and JavaScript's
 * collector frees it whole, so there is no allocator. */
#include "derived_tables.h"
#include "ringlet.h"

#define EXPORT(type, name, parameters)                                                                                 \
    __attribute__((export_name(#name))) type name parameters;                                                          \
    type name parameters

static ringlet_reader reader;
static ringlet_stream stream;
static ringlet_decoder decoder;
static ringlet_enhancer *enhancer; /* NULL while it is off */
static int16_t pcm[RINGLET_MAX_FRAME];

/* Where a call leaves what it finds: a packet, or a tag's name and value. */
static ringlet_bytes found[2];

EXPORT(const ringlet_bytes *, found_bytes, (void)) { return found; }
EXPORT(const char *, status_text, (ringlet_status status)) { return ringlet_status_text(status); }
EXPORT(const char *, damage_text, (unsigned bit)) { return ringlet_damage_text(bit); }

EXPORT(void, open_file, (const uint8_t *data, size_t size)) {
    ringlet_reader_init(&reader, (ringlet_bytes){data, size});
}
EXPORT(ringlet_status, next_stream, (void)) { return ringlet_next_stream(&reader, &stream); }
EXPORT(int32_t, stream_rate, (void)) { return stream.rate; }
EXPORT(double, stream_samples, (void)) { return (double)stream.samples; }
EXPORT(ringlet_status, next_tag, (void)) { return ringlet_next_tag(&stream.tags, &found[0], &found[1]); }
EXPORT(ringlet_status, next_packet, (void)) { return ringlet_next_packet(&reader, &found[0]); }
EXPORT(unsigned, damage, (void)) { return reader.damage; }

EXPORT(const int16_t *, samples, (void)) { return pcm; }

EXPORT(size_t, model_size, (void)) { return ringlet_model_size(); }
EXPORT(size_t, enhancer_size, (void)) { return ringlet_enhancer_size(); }

EXPORT(ringlet_status, load_model, (ringlet_model * model, const uint8_t *weights, size_t size, int looks_ahead)) {
    return ringlet_model_init(model, (ringlet_bytes){weights, size},
                              looks_ahead ? RINGLET_FOR_FILES : RINGLET_FOR_CALLS);
}

/* With no model, the enhancer is off. */
EXPORT(ringlet_status, start, (int32_t rate, uint32_t first_frame, const ringlet_model *model, void *memory)) {
    const ringlet_status status = ringlet_decoder_init(&decoder, rate, first_frame);
    if (status != RINGLET_OK) return status;
    derive_tables(rate);
    enhancer = model ? memory : NULL;
    return enhancer ? ringlet_enhancer_init(enhancer, model, rate, first_frame) : RINGLET_OK;
}

EXPORT(int, delay, (void)) { return enhancer ? ringlet_enhancer_delay(enhancer) : 0; }
EXPORT(int, flush, (void)) { return enhancer ? ringlet_enhancer_flush(enhancer, pcm) : 0; }

/* `bytes` are those of the packet, or if it is lost, those of the next one. */
EXPORT(int, decode, (const uint8_t *bytes, size_t size, size_t next_size)) {
    const ringlet_bytes packet = {bytes, size}, next = {bytes, next_size};
    return enhancer ? ringlet_enhancer_decode(enhancer, packet, next, pcm)
                    : ringlet_decode(&decoder, packet, next, pcm);
}
