/* The enhancer's block diagram: a decoded frame in, an enhanced one out. */
#include "enhancer.h"

enum { KEPT_ANALYSES = 1 + HEAD_FRAMES };

size_t ringlet_enhancer_size(void) { return sizeof(ringlet_enhancer); }

ringlet_status ringlet_enhancer_init(ringlet_enhancer *enhancer, const ringlet_model *model, int32_t rate,
                                     uint32_t first_frame) {
    /* Byte by byte, as a compound literal might take a copy of this size on the stack. */
    for (size_t i = 0; i < sizeof *enhancer; i++) ((uint8_t *)enhancer)[i] = 0;
    enhancer->model = model;
    enhancer->transform = rate == 8000 ? &model->narrow : &model->wide;
    enhancer->future_frames = model->is_live ? 0 : FUTURE_FRAMES;
    enhancer->head_frames = model->is_live ? 0 : HEAD_FRAMES;
    return ringlet_decoder_init(&enhancer->decoder, rate, first_frame);
}

int ringlet_enhancer_delay(const ringlet_enhancer *enhancer) {
    return (1 + HOPS * (enhancer->future_frames + enhancer->head_frames)) * enhancer->transform->length / 2;
}

/* Move the history on by a frame of digital silence, and give the place where that frame starts. */
static int make_room(ringlet_enhancer *enhancer) {
    const int size = enhancer->decoder.band->samples, newest = (PAST_FRAMES + enhancer->future_frames) * size;
    for (int t = 0; t < newest; t++) enhancer->samples[t] = enhancer->samples[t + size];
    for (int t = 0; t < newest; t++) enhancer->excitation[t] = enhancer->excitation[t + size];
    for (int t = newest; t < newest + size; t++) enhancer->samples[t] = enhancer->excitation[t] = 0;
    for (int i = 0; i < enhancer->future_frames; i++) enhancer->side_infos[i] = enhancer->side_infos[i + 1];
    enhancer->side_infos[enhancer->future_frames] = (rl_side_info){.facts = {0}};
    return newest;
}

static void overlap_add(ringlet_enhancer *enhancer, const float *spectra, int16_t *pcm) {
    const rl_transform *transform = enhancer->transform;
    const int length = transform->length, hop = length / 2;
    float windows[HOPS * WINDOW];
    rl_product(spectra, HOPS, SPECTRUM, SPECTRUM, transform->to_samples, length, windows);
    for (int h = 0; h < HOPS; h++) {
        const float *window = windows + product(h, length);
        for (int t = 0; t < hop; t++) {
            const float sample = enhancer->overlap[t] + window[t] * transform->sine_window[t];
            pcm[h * hop + t] = (int16_t)nearest(within(sample, INT16_MIN, INT16_MAX));
            enhancer->overlap[t] = window[hop + t] * transform->sine_window[hop + t];
        }
    }
}

static int enhance(ringlet_enhancer *enhancer, int16_t *pcm) {
    const int newest = enhancer->newest_analysis = (enhancer->newest_analysis + 1) % KEPT_ANALYSES;
    const int due = (newest + KEPT_ANALYSES - enhancer->head_frames) % KEPT_ANALYSES;
    float features[HOPS][FEATURES], controls[HOPS][CONTROL_ROW], spectra[HOPS * SPECTRUM];
    rl_analyse(enhancer, &enhancer->analyses[newest], features);
    rl_run_network(enhancer, (float *)features, (float *)controls);
    rl_mix(enhancer->model, &enhancer->analyses[due], controls, spectra);
    overlap_add(enhancer, spectra, pcm);
    return enhancer->decoder.band->samples;
}

int ringlet_enhancer_decode(ringlet_enhancer *enhancer, ringlet_bytes packet, ringlet_bytes next, int16_t *pcm) {
    rl_frame frame;
    rl_decode(&enhancer->decoder, packet, next, &frame, pcm);
    const int newest = make_room(enhancer);
    const int32_t *residual = current_residual(&enhancer->decoder);
    for (int t = 0; t < frame.band->samples; t++) {
        enhancer->samples[newest + t] = pcm[t];
        enhancer->excitation[newest + t] = (float)residual[t] / (1 << SIGNAL_BITS);
    }
    rl_describe_frame(enhancer, &frame, &enhancer->side_infos[enhancer->future_frames]);
    return enhance(enhancer, pcm);
}

int ringlet_enhancer_flush(ringlet_enhancer *enhancer, int16_t *pcm) {
    make_room(enhancer);
    return enhance(enhancer, pcm);
}
