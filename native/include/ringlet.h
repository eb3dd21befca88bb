/* The Ringlet speech decoder. docs/native.md is the guide.
 *
 * Nothing here allocates or keeps global state. The caller owns every struct, may copy it, and may use different ones
 * on different threads. Fields under "Private" are there only so that the struct has a size. */
#ifndef RINGLET_H
#define RINGLET_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__) && !defined(_WIN32)
#define RINGLET_API __attribute__((visibility("default")))
#else
#define RINGLET_API
#endif

/* A frame lasts 20 ms: 160 samples at 8000 Hz, and 320 at 16000 Hz. */
#define RINGLET_MAX_FRAME 320

typedef enum {
    RINGLET_OK = 0,
    RINGLET_END = 1, /* there is no more to read */
    RINGLET_BAD_RATE = -1,
    RINGLET_NOT_RINGLET = -2,
    RINGLET_UNKNOWN_VERSION = -3,
    RINGLET_BAD_HEADER = -4,
    RINGLET_BAD_PAGE = -5,
    RINGLET_TOO_DAMAGED = -6,
    RINGLET_BAD_WEIGHTS = -7
} ringlet_status;

/* A few words for a person to read. */
RINGLET_API const char *ringlet_status_text(ringlet_status status);

/* Bytes that belong to the caller. `data` may be NULL if `size` is 0. */
typedef struct {
    const uint8_t *data;
    size_t size;
} ringlet_bytes;

/* ---- Packets to samples ---- */

typedef struct {
    /* Private */
    const struct rl_band *band;
    int32_t residual[3 * RINGLET_MAX_FRAME];
    int16_t noise_spectrum[RINGLET_MAX_FRAME];
    int32_t filter[17], filter_memory[16], last_output;
    int32_t last_kind, lost, noise_gain, repeat_lag, repeat_decay;
    uint32_t frame_number;
} ringlet_decoder;

/* Start a stream at its coded rate, 8000 or 16000 Hz. `first_frame` is 0, unless decoding begins in the middle. */
RINGLET_API ringlet_status ringlet_decoder_init(ringlet_decoder *decoder, int32_t rate, uint32_t first_frame);

/* Write the next frame to `pcm`, and return its number of samples. Any bytes are a packet, so this cannot fail.
 *
 * An empty `packet` is a lost one. It is rebuilt from the redundancy (FEC) in `next`, the packet after it, or else
 * concealed. `next` may be empty, and is read only when `packet` is. */
RINGLET_API int ringlet_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm);

/* ---- Packets to enhanced samples ----
 *
 * The enhancer is a neural postfilter. It is no part of the format, and its output is not exact. Its two structs are
 * large, so the caller provides memory of the size given here, aligned as malloc aligns it. */

/* The weights, ready for use. It is read-only once made, so any number of enhancers and threads may share one. */
typedef struct ringlet_model ringlet_model;

/* A decoder with the enhancer after it. */
typedef struct ringlet_enhancer ringlet_enhancer;

/* The output is 85 ms late for files, and 5 ms late for calls. */
typedef enum { RINGLET_FOR_FILES, RINGLET_FOR_CALLS } ringlet_use;

/* The weights that the library was built with. */
RINGLET_API ringlet_bytes ringlet_weights(void);

RINGLET_API size_t ringlet_model_size(void);
RINGLET_API ringlet_status ringlet_model_init(ringlet_model *model, ringlet_bytes weights, ringlet_use use);

/* As for the plain decoder. `model` must outlive the enhancer. */
RINGLET_API size_t ringlet_enhancer_size(void);
RINGLET_API ringlet_status ringlet_enhancer_init(ringlet_enhancer *enhancer, const ringlet_model *model, int32_t rate,
                                                 uint32_t first_frame);
RINGLET_API int ringlet_enhancer_decode(ringlet_enhancer *enhancer, ringlet_bytes packet, ringlet_bytes next,
                                        int16_t *pcm);

/* How many samples late the output is. After the last packet, each flush gives one more frame of it. */
RINGLET_API int ringlet_enhancer_delay(const ringlet_enhancer *enhancer);
RINGLET_API int ringlet_enhancer_flush(ringlet_enhancer *enhancer, int16_t *pcm);

/* ---- A .rlt file to packets ---- */

/* What a reader has worked around, as bits. */
enum { RINGLET_STRAY_BYTES = 1, RINGLET_LOST_PAGES = 2, RINGLET_TRUNCATED = 4, RINGLET_BAD_TAGS = 8 };

/* A few words for one of those bits. */
RINGLET_API const char *ringlet_damage_text(unsigned bit);

/* One of the streams that were joined to make a file. Most files have one. */
typedef struct {
    int64_t packets;
    int64_t samples; /* at the coded rate; the last frame may have more, which are padding */
    int32_t rate;    /* the coded rate */
    int32_t source_rate, source_channels;
    ringlet_bytes tags; /* for ringlet_next_tag */
} ringlet_stream;

typedef struct {
    unsigned damage; /* in the streams opened so far */
    /* Private */
    ringlet_bytes file, lacing;
    const uint8_t *body;
    size_t offset, bad_pages;
    int64_t lost, gap;
    uint32_t serial, sequence;
    int is_open, is_at_end;
    ringlet_status refusal;
    ringlet_stream stream;
} ringlet_reader;

/* `file` is the whole file, and must outlive the reader, its packets and its tags. */
RINGLET_API void ringlet_reader_init(ringlet_reader *reader, ringlet_bytes file);

/* Move to the next stream and check all of it. Gives RINGLET_OK, RINGLET_END, or the reason to refuse the file. */
RINGLET_API ringlet_status ringlet_next_stream(ringlet_reader *reader, ringlet_stream *stream);

/* The stream's next packet, which is empty if it was lost. Gives RINGLET_OK, or RINGLET_END and an empty packet. */
RINGLET_API ringlet_status ringlet_next_packet(ringlet_reader *reader, ringlet_bytes *packet);

/* Take one tag off the front of `tags`. Gives RINGLET_OK or RINGLET_END. Of tags with one name, the first counts.
 * The value is valid UTF-8. It has no terminating zero, and may hold control characters. */
RINGLET_API ringlet_status ringlet_next_tag(ringlet_bytes *tags, ringlet_bytes *name, ringlet_bytes *value);

/* ---- A stream to samples ---- */

typedef struct {
    /* Private */
    ringlet_reader reader;
    ringlet_decoder decoder;
    ringlet_enhancer *enhancer;
    ringlet_bytes next;
    int64_t samples_left;
    int samples_early, has_next;
} ringlet_playback;

/* Start on the stream that ringlet_next_stream has just given. The reader is left as it is. */
RINGLET_API void ringlet_playback_init(ringlet_playback *playback, const ringlet_reader *reader);

/* Before the first read: enhance this stream, in the memory at `enhancer`. The delay is taken out. */
RINGLET_API void ringlet_playback_enhance(ringlet_playback *playback, ringlet_enhancer *enhancer,
                                          const ringlet_model *model);

/* Write up to RINGLET_MAX_FRAME of the stream's samples to `pcm`, and return how many: 0 at its end. */
RINGLET_API int ringlet_playback_read(ringlet_playback *playback, int16_t *pcm);

#ifdef __cplusplus
}
#endif

#endif
