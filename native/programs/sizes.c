/* Prints the memory that each object takes, and how deep its calls go into a stack that was first painted. */
#include "messages.h"
#include "ringlet.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FRAMES = 20, STACK_BYTES = 1 << 20, PAINT = 0xA5 };

static const ringlet_bytes NONE = {NULL, 0};
static int32_t rate;
static int version;
static int16_t vowel[FRAMES][RINGLET_MAX_CARD_FRAME], pcm[RINGLET_MAX_PACKET_PCM];
static uint8_t packet_bytes[FRAMES][4096];
static ringlet_bytes packets[FRAMES];
static ringlet_model *model;
static size_t state_bytes;
static union {
    char bytes[16 << 20];
    int64_t alignment;
} state;

static void *use_nothing(void *memory) { return memory; }

static void *use_encoder(void *encoder) {
    ringlet_encoder_options options;
    ringlet_encoder_defaults(&options, rate);
    options.version = version;
    options.effort = 4;
    options.dtx = 1;
    options.redundancy = 3;
    state_bytes = ringlet_encoder_size(&options);
    ringlet_encoder_init(encoder, &options);
    for (int i = 0; i < FRAMES; i++) {
        const ringlet_bytes packet = ringlet_encode(encoder, vowel[i]);
        const int is_lost = i % 8 > 5;
        if (!is_lost) packets[i] = (ringlet_bytes){memcpy(packet_bytes[i], packet.data, packet.size), packet.size};
    }
    return NULL;
}

static int discard(void *context, ringlet_bytes bytes) {
    (void)context;
    (void)bytes;
    return 0;
}

static void *use_writer(void *writer) {
    ringlet_writer_options options;
    ringlet_writer_defaults(&options, rate);
    options.encoder.version = version;
    options.encoder.effort = 4;
    options.encoder.dtx = 1;
    state_bytes = ringlet_writer_size(&options);
    ringlet_writer_init(writer, &options, discard, NULL);
    for (int i = 0; i < 3 * FRAMES; i++) ringlet_write(writer, vowel[i % FRAMES], (size_t)rate / 50);
    ringlet_writer_finish(writer);
    return NULL;
}

static void *use_decoder(void *decoder) {
    state_bytes = sizeof(ringlet_decoder);
    ringlet_decoder_init(decoder, rate, 0);
    for (int i = 0; i < FRAMES; i++) ringlet_decode(decoder, packets[i], NONE, pcm);
    return NULL;
}

static void *use_model(void *unused) {
    state_bytes = ringlet_model_size();
    ringlet_model_init(model, ringlet_weights(), RINGLET_FOR_CALLS);
    return unused;
}

static void *use_enhancer(void *enhancer) {
    state_bytes = ringlet_enhancer_size();
    ringlet_enhancer_init(enhancer, model, rate, 0);
    ringlet_enhancer_add_top_band(enhancer, 48000);
    for (int i = 0; i < FRAMES; i++) ringlet_enhancer_decode(enhancer, packets[i], NONE, pcm);
    return NULL;
}

static void receive(ringlet_receiver *receiver, const ringlet_model *chosen) {
    ringlet_receiver_options options;
    ringlet_receiver_defaults(&options, rate);
    options.version = version;
    options.model = chosen;
    state_bytes = ringlet_receiver_size(&options);
    ringlet_receiver_init(receiver, &options);
    for (int i = 0; i < FRAMES; i++) ringlet_receive(receiver, packets[i], NONE, pcm);
}

static void *use_receiver(void *receiver) {
    receive(receiver, NULL);
    return NULL;
}

static void *use_enhanced_receiver(void *receiver) {
    receive(receiver, model);
    return NULL;
}

static size_t stack_depth(void *(*use)(void *)) {
    void *stack = NULL;
    pthread_attr_t attributes;
    pthread_t thread = 0;
    if (posix_memalign(&stack, 1 << 16, STACK_BYTES)) fail("the stack", "there is not enough memory");
    const uint8_t *painted = memset(stack, PAINT, STACK_BYTES);
    if (pthread_attr_init(&attributes) || pthread_attr_setstack(&attributes, stack, STACK_BYTES) ||
        pthread_create(&thread, &attributes, use, &state) || pthread_join(thread, NULL)) {
        fail("the stack", "no thread can run on it");
    }
    size_t untouched = 0;
    while (painted[untouched] == PAINT) untouched++;
    free(stack);
    return STACK_BYTES - untouched;
}

static void report(const char *name, void *(*use)(void *)) {
    const size_t depth = stack_depth(use) - stack_depth(use_nothing);
    printf("%-18s format %d, %5d Hz: state %7zu bytes, stack %6zu\n", name, version, rate, state_bytes, depth);
}

int main(void) {
    static const int32_t RATES[] = {16000, 44100, 48000};
    model = malloc(ringlet_model_size());
    if (!model) fail("the model", "there is not enough memory");
    for (size_t i = 0; i < sizeof RATES / sizeof *RATES; i++) {
        rate = RATES[i];
        const int size = rate / 50;
        for (int t = 0; t < FRAMES * size; t++) {
            const double in_period = fmod(t * 120.0 / rate, 1);
            vowel[t / size][t % size] = (int16_t)(20000 * exp(-5 * in_period) * sin(30 * in_period));
        }
        for (version = 1; version <= 2; version++) {
            report("encoder", use_encoder);
            report("writer", use_writer);
            if (i == 0 && version == 1) {
                report("decoder", use_decoder);
                report("model", use_model);
                report("enhancer", use_enhancer);
            }
            report("receiver", use_receiver);
            report("enhanced receiver", use_enhanced_receiver);
        }
    }
    printf("%-18s state %zu bytes\n", "player", ringlet_player_size());
    return 0;
}
