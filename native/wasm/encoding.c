/* Samples to packets, and to files. */
#include "exports.h"
#include "options.h"

/* For the next function that takes options. */
static ringlet_writer_options chosen;

EXPORT(void, choose_defaults, (int32_t rate)) { ringlet_writer_defaults(&chosen, rate); }

/* Each goes by its name in module/options.mjs. */
#define OPTION(name, type, field)                                                                                      \
    EXPORT(void, set_##name, (type value)) { chosen.encoder.field = value; }                                           \
    EXPORT(type, get_##name, (void)) { return chosen.encoder.field; }

OPTION(band, ringlet_band, band)
OPTION(kbps, double, kbps)
OPTION(redundancy, double, redundancy)
OPTION(effort, int, effort)
OPTION(maxBytes, int, max_bytes)
OPTION(constant, int, constant)
OPTION(dtx, int, dtx)
OPTION(version, int, version)
OPTION(channels, int, channels)
OPTION(packetMs, int, packet_ms)
OPTION(reach, double, reach)

EXPORT(void, choose_tags, (const ringlet_tag *tags, size_t count)) {
    chosen.tags = tags;
    chosen.tag_count = count;
}

/* The format that the options call for. */
EXPORT(int, encoder_version, (void)) {
    rl_mode mode;
    return rl_encoder_mode(&chosen.encoder, &mode) == RINGLET_OK ? mode.version : 0;
}

EXPORT(size_t, encoder_size, (void)) { return ringlet_encoder_size(&chosen.encoder); }
EXPORT(ringlet_status, start_encoder, (ringlet_encoder * encoder)) {
    return ringlet_encoder_init(encoder, &chosen.encoder);
}
EXPORT(ringlet_status, change_encoder, (ringlet_encoder * encoder)) {
    return ringlet_encoder_change(encoder, &chosen.encoder);
}
EXPORT(int, encoder_delay, (const ringlet_encoder *encoder)) { return ringlet_encoder_delay(encoder); }

EXPORT(void, encode, (ringlet_encoder * encoder, const int16_t *pcm)) {
    const ringlet_bytes packet = ringlet_encode(encoder, pcm);
    output(packet.data, packet.size);
}

static int output_page(void *context, ringlet_bytes bytes) {
    (void)context;
    output(bytes.data, bytes.size);
    return 0;
}

EXPORT(size_t, writer_size, (void)) { return ringlet_writer_size(&chosen); }
EXPORT(ringlet_status, start_writer, (ringlet_writer * writer)) {
    return ringlet_writer_init(writer, &chosen, output_page, NULL);
}
EXPORT(ringlet_status, write_samples, (ringlet_writer * writer, const int16_t *pcm, size_t count)) {
    return ringlet_write(writer, pcm, count);
}
EXPORT(ringlet_status, finish_writer, (ringlet_writer * writer)) { return ringlet_writer_finish(writer); }
