/* The parts of the enhancer. docs/enhancer.md explains them, and each file follows its namesake in codec/enhancer/. */
#ifndef RINGLET_ENHANCER_H
#define RINGLET_ENHANCER_H

#include "../decoder/synthesis.h"
#include "float_math.h"

/* A spectrum is the cosine amplitudes of BINS bins, and then their sine amplitudes. A row of bands is padded to whole
 * vectors, and so is a row of controls. */
enum { HOPS = 4, BINS = 80, SPECTRUM = 2 * BINS, WINDOW = 160, BANDS = 24, BAND_ROW = 32 };
enum { COPIES = 4, SIGNALS = COPIES + 2, FACTS = 8, PAST_FRAMES = 5, FUTURE_FRAMES = 2, HEAD_FRAMES = 2 };
enum { BAND_FEATURES = (4 + 2 * COPIES) * BANDS, FEATURES = BAND_FEATURES + FACTS + HOPS + 2 * COPIES + 4 };
enum { WIDTH = 128, TRUNK_LAYERS = 4, TRUNK_ROWS = 16 + HOPS, HEAD_TAPS = 4, HEAD_WIDTH = 160 };
enum { BLOCK = 8, BLOCKS = WINDOW / BLOCK, SHAPER_WIDTH = 32 };
enum { HISTORY = (PAST_FRAMES + 1 + FUTURE_FRAMES) * MAX_SAMPLES };

/* Where each control starts in the head's output. Those of the top band come last, and are not used here. */
enum {
    MIX = 0,
    SHAPED = MIX + SIGNALS * BANDS,
    GAIN = SHAPED + BANDS,
    SHAPER_SCALE = GAIN + BANDS,
    SHAPER_BIAS = SHAPER_SCALE + SHAPER_WIDTH,
    CONTROLS = SHAPER_BIAS + SHAPER_WIDTH + 8,
    CONTROL_ROW = SHAPER_BIAS + SHAPER_WIDTH
};

/* Added to a power before dividing by it. */
#define TINY 1e-6f

/* Between a window of `length` samples and its spectrum, unscaled. Matrices are stored row after row. */
typedef struct {
    int32_t length;
    float sine_window[WINDOW], to_samples[SPECTRUM * WINDOW], to_spectrum[WINDOW * SPECTRUM];
} rl_transform;

/* Each layer has a row for every input, and then its biases. */
struct ringlet_model {
    float entry[(FEATURES + 1) * WIDTH], trunk[TRUNK_LAYERS][(3 * WIDTH + 1) * WIDTH];
    float head[(HEAD_TAPS * WIDTH + 1) * HEAD_WIDTH], exit[(HEAD_WIDTH + 1) * CONTROL_ROW];
    float shaper_entry[(3 * 3 * BLOCK + 1) * SHAPER_WIDTH], shaper_middle[(3 * SHAPER_WIDTH + 1) * SHAPER_WIDTH];
    float shaper_exit[(3 * SHAPER_WIDTH + 1) * 2 * BLOCK];
    float spread[BANDS * BINS], gather[BINS * BAND_ROW];
    rl_transform narrow, wide;
    bool is_live;
};

/* What the decoder knew of a frame. All zeros stands for digital silence. */
typedef struct {
    float envelope[BANDS], snr[BANDS], facts[FACTS];
} rl_side_info;

/* The four windows of one frame. */
typedef struct {
    float spectra[SIGNALS][HOPS * SPECTRUM], powers[HOPS][BAND_ROW], guides[HOPS][2][WINDOW];
    float share; /* From 0 to 1: how much of the enhancer's change is taken. */
} rl_analysis;

struct ringlet_enhancer {
    ringlet_decoder decoder;
    const ringlet_model *model;
    const rl_transform *transform;
    int32_t future_frames, head_frames, newest_analysis;
    int16_t spectrum[MAX_SAMPLES];                     /* of the last frame that had an envelope */
    float samples[HISTORY], excitation[HISTORY];       /* the frame in hand, with its past and its known future */
    rl_side_info side_infos[1 + FUTURE_FRAMES];        /* from the frame in hand on */
    rl_analysis analyses[1 + HEAD_FRAMES];             /* a ring, of those that wait for the head */
    float levels[TRUNK_LAYERS + 1][TRUNK_ROWS][WIDTH]; /* each layer's input, then the output; newest last */
    float overlap[WINDOW / 2];
};

/* product.c: `rows` rows of `inputs` values, `stride` apart, times a matrix. Rows come in fours, and columns in 16s. */
void rl_product(const float *left, int rows, int stride, int inputs, const float *right, int columns, float *result);

/* spectra.c. Each takes a frame's HOPS spectra. */
void rl_make_transforms(ringlet_model *model);
void rl_band_products(const ringlet_model *model, const float *first, const float *second, float means[][BAND_ROW]);
void rl_scale_bands(const ringlet_model *model, float gains[][BAND_ROW], float *spectra);

/* side_info.c: from a decoder that has just decoded `frame`. */
void rl_describe_frame(ringlet_enhancer *enhancer, const rl_frame *frame, rl_side_info *info);

/* periods.c: the shifts at which the window at `start` recurs in `size` samples, and the correlation at each. */
void rl_find_neighbours(const float *excitation, int size, int start, int hop, float *shifts, float *matches);

/* analysis.c */
void rl_analyse(const ringlet_enhancer *enhancer, rl_analysis *analysis, float features[][FEATURES]);

/* network.c */
typedef enum { LINEAR, RELU } rl_activation;
void rl_dense(const float *input, int rows, int inputs, const float *layer, int outputs, rl_activation activation,
              float *output);
void rl_run_network(ringlet_enhancer *enhancer, const float *features, float *controls);

/* mixing.c */
void rl_mix(const ringlet_model *model, rl_analysis *analysis, float controls[][CONTROL_ROW], float *spectra);

/* shaper.c: replace one window of the whitened mix by what is to be added to it. */
void rl_shape(const ringlet_model *model, float guides[2][WINDOW], const float *controls, float *white);

#endif
