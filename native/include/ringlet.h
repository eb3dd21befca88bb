/* The Ringlet speech codec. docs/native.md is the guide.
 *
 * Nothing here allocates or keeps global state. The caller owns every struct, may copy it, and may use different ones
 * on different threads. Fields under "Private" are there only so that the struct has a size. Where a function gives the
 * size instead, the caller provides that much memory, aligned as malloc aligns it. */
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
/* And at a sound card's rate, which is 8000, 16000, 24000, 32000, 44100 or 48000 Hz, or with the top band. */
#define RINGLET_MAX_CARD_FRAME 960
/* A packet of format 2 has up to six such frames, in up to two channels. Their samples lie side by side, left first. */
#define RINGLET_MAX_PACKET_PCM 11520

typedef enum {
    RINGLET_OK = 0,
    RINGLET_END = 1, /* there is no more to read */
    RINGLET_BAD_RATE = -1,
    RINGLET_NOT_RINGLET = -2,
    RINGLET_UNKNOWN_VERSION = -3,
    RINGLET_BAD_HEADER = -4,
    RINGLET_BAD_PAGE = -5,
    RINGLET_TOO_DAMAGED = -6,
    RINGLET_BAD_WEIGHTS = -7,
    RINGLET_BAD_CARD_RATE = -8,
    RINGLET_BAD_BAND = -9,
    RINGLET_BAD_KBPS = -10,
    RINGLET_BAD_EFFORT = -11,
    RINGLET_BAD_MAX_BYTES = -12,
    RINGLET_BAD_REDUNDANCY = -13,
    RINGLET_FIXED_OPTION = -14,
    RINGLET_BAD_CHANNELS = -15,
    RINGLET_BAD_TEXT = -16,
    RINGLET_WRITE_FAILED = -17,
    RINGLET_BAD_CODED_CHANNELS = -18,
    RINGLET_BAD_PACKET_MS = -19,
    RINGLET_BAD_REACH = -20,
    RINGLET_BAD_VERSION = -21,
    RINGLET_NEEDS_FORMAT_2 = -22,
    RINGLET_BAD_FORMAT_2_KBPS = -23,
    RINGLET_BAD_TAG_NAME = -24,
    RINGLET_REPEATED_TAG = -25,
    RINGLET_BAD_CHAPTER = -26,
    RINGLET_TOO_MANY_TAGS = -27
} ringlet_status;

/* A few words for a person to read. */
RINGLET_API const char *ringlet_status_text(ringlet_status status);

/* Bytes that belong to the caller. `data` may be NULL if `size` is 0. */
typedef struct {
    const uint8_t *data;
    size_t size;
} ringlet_bytes;

/* ---- Packets of format 1 to samples ---- */

typedef struct {
    /* Private */
    union {
        unsigned char bytes[44 * 1024];
        int64_t alignment;
    } state;
} ringlet_decoder;

/* Start a stream at its coded rate, 8000 or 16000 Hz. `first_frame` is 0, unless decoding begins in the middle. */
RINGLET_API ringlet_status ringlet_decoder_init(ringlet_decoder *decoder, int32_t rate, uint32_t first_frame);

/* Write the next frame to `pcm`, and return its number of samples. Any bytes are a packet, so this cannot fail.
 *
 * An empty `packet` is a lost one. It is rebuilt from the redundancy (FEC) in `next`, the packet after it, or else
 * concealed. `next` may be empty, and is read only when `packet` is. */
RINGLET_API int ringlet_decode(ringlet_decoder *decoder, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm);

/* ---- Packets of format 1 to enhanced samples ----
 *
 * The enhancer is a neural postfilter. It is no part of the format, and its output is not exact. */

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

/* Before the first packet: also guess what lay over 8 kHz, as far as a source at `source_rate` could have held it.
 * Returns the rate of the output: 32000 Hz for the wide band and a source over 16000 Hz, or else the coded rate. */
RINGLET_API int32_t ringlet_enhancer_add_top_band(ringlet_enhancer *enhancer, int32_t source_rate);

/* How many samples late the output is. After the last packet, each flush gives one more frame of it. */
RINGLET_API int ringlet_enhancer_delay(const ringlet_enhancer *enhancer);
RINGLET_API int ringlet_enhancer_flush(ringlet_enhancer *enhancer, int16_t *pcm);

/* ---- Calls, at a sound card's rate ----
 *
 * Start every struct of options with its `defaults` function, since later versions will have more fields. A `size`
 * function takes any options, and `init` then gives the reason if they cannot be used. */

/* Narrow is coded at 8000 Hz, wide at 16000 Hz, and full at 48000 Hz. The default is narrow for samples at 8000 Hz,
 * and otherwise wide. */
typedef enum { RINGLET_DEFAULT_BAND, RINGLET_NARROW, RINGLET_WIDE, RINGLET_FULL } ringlet_band;

typedef struct {
    int32_t rate; /* of the samples: a sound card's rate */
    ringlet_band band;
    double kbps;       /* the mean rate of the packets */
    double redundancy; /* the part of `kbps`, up to half, that repeats the start of earlier packets (FEC) */
    int effort;        /* how hard to search, from 1 up */
    int max_bytes;     /* the largest packet to make */
    int constant;      /* hold the rate in every packet (CBR), and not just on average */
    int dtx;           /* send next to nothing in pauses */
    int version;       /* of the format. 0 is the oldest that will do: the full band and these three need 2 */
    int channels;      /* 1 or 2 */
    int packet_ms;     /* 20, 40, 60, 80, 100 or 120 */
    double reach;      /* how far back the redundancy may go, up to 1 s. At 0, only to the packet before */
    /* Private */
    int64_t reserved[8];
} ringlet_encoder_options;

/* Samples to packets, with the bytes of Python's Encoder. */
typedef struct ringlet_encoder ringlet_encoder;

RINGLET_API void ringlet_encoder_defaults(ringlet_encoder_options *options, int32_t rate);
RINGLET_API size_t ringlet_encoder_size(const ringlet_encoder_options *options);
RINGLET_API ringlet_status ringlet_encoder_init(ringlet_encoder *encoder, const ringlet_encoder_options *options);

/* Between any two packets, take new values of `kbps`, `redundancy`, `max_bytes` and `dtx`, and in format 2 of `reach`
 * and `packet_ms`. The rest must be as they were. While `redundancy` is over half of `kbps`, half is used. After a
 * refusal, the encoder is unchanged. */
RINGLET_API ringlet_status ringlet_encoder_change(ringlet_encoder *encoder, const ringlet_encoder_options *options);

/* The packet for the `packet_ms` of samples at `pcm`. It lies in the encoder until the next call. In a DTX pause it is
 * empty, and need not be sent. */
RINGLET_API ringlet_bytes ringlet_encode(ringlet_encoder *encoder, const int16_t *pcm);

/* How many samples late the coded speech is: 0 at a coded rate of 8000 or 16000 Hz, where nothing is resampled. */
RINGLET_API int ringlet_encoder_delay(const ringlet_encoder *encoder);

typedef struct {
    int32_t rate;               /* of the samples: a sound card's rate */
    ringlet_band band;          /* that the packets were coded in. Those of format 2 say their own */
    const ringlet_model *model; /* to enhance with, or NULL. It must outlive the receiver */
    int top_band;               /* let the enhancer guess what lay over 8 kHz, if `rate` can hold it. On by default */
    uint32_t first_frame;       /* as for ringlet_decoder_init */
    int version;                /* of the packets' format. 0 is 1, unless the band is full or there are two channels */
    int channels;               /* to give, 1 or 2. Packets are mixed down or doubled to suit */
    /* Private */
    int64_t reserved[8];
} ringlet_receiver_options;

/* Packets to samples, as Python's Decoder: a decoder, the enhancer if it is asked for, and a change of rate. */
typedef struct ringlet_receiver ringlet_receiver;

RINGLET_API void ringlet_receiver_defaults(ringlet_receiver_options *options, int32_t rate);
RINGLET_API size_t ringlet_receiver_size(const ringlet_receiver_options *options);
RINGLET_API ringlet_status ringlet_receiver_init(ringlet_receiver *receiver, const ringlet_receiver_options *options);

/* As ringlet_decode, but at `rate`, and ringlet_receiver_delay samples late. Format 1 gives rate / 50 samples. In
 * format 2 the packet decides, so `pcm` needs room for 120 ms in each channel. The number returned is for each channel.
 */
RINGLET_API int ringlet_receive(ringlet_receiver *receiver, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm);

/* The same with `count` packets from the next one on, of which the missing ones are empty. Format 2's redundancy may
 * lie up to 50 packets ahead. */
RINGLET_API int ringlet_receive_ahead(ringlet_receiver *receiver, ringlet_bytes packet, const ringlet_bytes *following,
                                      size_t count, int16_t *pcm);

/* In format 2, that for packets in `band`. */
RINGLET_API int ringlet_receiver_delay(const ringlet_receiver *receiver);

/* ---- Samples to a .rlt file ---- */

/* The name is ASCII letters, digits and underscores, and the value is UTF-8. A tag with an empty value is left out.
 * A chapter is two tags, such as CHAPTER001 = 00:01:02.500 and CHAPTER001NAME = its title. */
typedef struct {
    ringlet_bytes name, value;
} ringlet_tag;

typedef struct {
    ringlet_encoder_options encoder;
    ringlet_bytes title, artist, comment; /* UTF-8. They are copied, and shortened if they pass 20,000 bytes */
    int32_t source_channels;              /* before the caller mixed them, for information; 0 if it did not */
    const ringlet_tag *tags;              /* any others, which are copied too. No name may come twice, in any case */
    size_t tag_count;
    /* Private */
    unsigned char reserved[64 - sizeof(void *) - sizeof(size_t)];
} ringlet_writer_options;

/* Takes the next bytes of the file, which last only for the call. Returns 0, or anything else if it has failed. */
typedef int ringlet_sink(void *context, ringlet_bytes bytes);

/* It looks some seconds ahead to share out the bytes. At the coded rate, the file is that of Python's ringlet.encode.
 */
typedef struct ringlet_writer ringlet_writer;

RINGLET_API void ringlet_writer_defaults(ringlet_writer_options *options, int32_t rate);
RINGLET_API size_t ringlet_writer_size(const ringlet_writer_options *options);
RINGLET_API ringlet_status ringlet_writer_init(ringlet_writer *writer, const ringlet_writer_options *options,
                                               ringlet_sink *sink, void *context);

/* Add `count` samples to each channel, and at last finish the file. Where the blocks fall changes no byte. Both give
 * RINGLET_OK; or RINGLET_WRITE_FAILED once the sink has failed; or RINGLET_END if the file was finished before. */
RINGLET_API ringlet_status ringlet_write(ringlet_writer *writer, const int16_t *pcm, size_t count);
RINGLET_API ringlet_status ringlet_writer_finish(ringlet_writer *writer);

/* ---- A .rlt file to packets ---- */

/* What a reader has worked around, as bits. */
enum { RINGLET_STRAY_BYTES = 1, RINGLET_LOST_PAGES = 2, RINGLET_TRUNCATED = 4, RINGLET_BAD_TAGS = 8 };

/* A few words for one of those bits. */
RINGLET_API const char *ringlet_damage_text(unsigned bit);

/* One of the streams that were joined to make a file. Most files have one. */
typedef struct {
    int64_t packets;
    int64_t samples; /* in each channel, at the coded rate; the packets may have more, which are padding */
    int32_t rate;    /* the coded rate */
    int32_t source_rate, source_channels;
    ringlet_bytes tags; /* for ringlet_next_tag */
    int version, channels, packet_ms;
    uint32_t first_frame; /* for a receiver of its packets: 0, unless it was trimmed. A player sees to it */
    int64_t skip;         /* samples that are decoded before the first of `samples`. A player drops them */
} ringlet_stream;

typedef struct {
    unsigned damage; /* in the streams opened so far */
    /* Private */
    ringlet_bytes file, lacing;
    const uint8_t *body;
    size_t offset, bad_pages;
    int64_t lost, gap;
    uint32_t serial, sequence;
    int is_open, is_at_end, newest_version;
    ringlet_status refusal;
    ringlet_stream stream;
} ringlet_reader;

/* `file` is the whole file, and must outlive the reader, its packets and its tags. */
RINGLET_API void ringlet_reader_init(ringlet_reader *reader, ringlet_bytes file);

/* Before the first stream: take formats up to this one. Otherwise all but format 1 are RINGLET_UNKNOWN_VERSION, since a
 * program that was written for it has no room for their samples. */
RINGLET_API void ringlet_reader_accept(ringlet_reader *reader, int newest_version);

/* Move to the next stream and check all of it. Gives RINGLET_OK, RINGLET_END, or the reason to refuse the file. */
RINGLET_API ringlet_status ringlet_next_stream(ringlet_reader *reader, ringlet_stream *stream);

/* The stream's next packet, which is empty if it was lost. Gives RINGLET_OK, or RINGLET_END and an empty packet. */
RINGLET_API ringlet_status ringlet_next_packet(ringlet_reader *reader, ringlet_bytes *packet);

/* Take one tag off the front of `tags`. Gives RINGLET_OK or RINGLET_END. Of tags with one name, the first counts.
 * The value is valid UTF-8. It has no terminating zero, and may hold control characters. */
RINGLET_API ringlet_status ringlet_next_tag(ringlet_bytes *tags, ringlet_bytes *name, ringlet_bytes *value);

/* ---- A stream of either format to samples ---- */

typedef struct ringlet_player ringlet_player;

RINGLET_API size_t ringlet_player_size(void);

/* Start on the stream that ringlet_next_stream has just given. The reader is left as it is. With a `model` the stream
 * is enhanced, and with `top_band` too, as by ringlet_enhancer_add_top_band for the stream's source. Returns the rate
 * of the output, which is the coded rate unless a top band doubles it. A player may not be moved or copied. */
RINGLET_API int32_t ringlet_player_init(ringlet_player *player, const ringlet_reader *reader,
                                        const ringlet_model *model, int top_band);

/* Write the stream's next samples to `pcm`, which has room for RINGLET_MAX_PACKET_PCM. Returns how many there are in
 * each of its channels: 0 at its end. */
RINGLET_API int ringlet_player_read(ringlet_player *player, int16_t *pcm);

/* ---- A stream of format 1 to samples, in less memory ---- */

typedef struct {
    /* Private */
    ringlet_reader reader;
    ringlet_decoder decoder;
    ringlet_enhancer *enhancer;
    ringlet_bytes next;
    int64_t samples, samples_left;
    int samples_early, has_next;
} ringlet_playback;

/* As ringlet_player_init. A stream of another format gives no samples. */
RINGLET_API void ringlet_playback_init(ringlet_playback *playback, const ringlet_reader *reader);

/* Before the first read: enhance this stream, in the memory at `enhancer`. The delay is taken out. */
RINGLET_API void ringlet_playback_enhance(ringlet_playback *playback, ringlet_enhancer *enhancer,
                                          const ringlet_model *model);

/* After that, and before the first read: as ringlet_enhancer_add_top_band, for the stream's source. If it returns
 * 32000, the stream has twice its `samples`, and a read needs room for twice RINGLET_MAX_FRAME. */
RINGLET_API int32_t ringlet_playback_add_top_band(ringlet_playback *playback);

/* Write up to RINGLET_MAX_FRAME of the stream's samples to `pcm`, and return how many: 0 at its end. */
RINGLET_API int ringlet_playback_read(ringlet_playback *playback, int16_t *pcm);

#ifdef __cplusplus
}
#endif

#endif
