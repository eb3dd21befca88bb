#include "playout.h"

size_t rl_playout_size(bool is_enhanced) { return sizeof(rl_playout) + (is_enhanced ? sizeof(rl_Enhancing) : 0); }

void rl_playout_init(rl_playout *playout, const rl_mode *mode, const ringlet_receiver_options *output,
                     int32_t widest_rate, bool is_file) {
    clear_bytes(playout, rl_playout_size(output->model != NULL));
    playout->has_avx2 = cpu_has_avx2();
    const rl_Layout layout = layout_of(mode);
    rl_start_playout(output->rate, output->channels, &layout, is_file, output->first_frame, &playout->state);
    if (output->model) {
        playout->model = &output->model->tables;
        playout->enhancing->widest_rate = widest_rate;
    }
}

/* The most that the packets after a lost one have of it, copied into `spare`. */
static ringlet_bytes longest_spare(const ringlet_bytes *following, size_t count, uint8_t spare[RL_LONGEST_PACKET]) {
    uint8_t candidate[RL_LONGEST_PACKET];
    size_t longest = 0;
    for (size_t i = 0; i < count && i < RL_MAX_LAG; i++) {
        if (following[i].size == 0 || following[i].data[0] < RL_SPARE_MARK) continue;
        const size_t size =
            (size_t)rl_take_spare(KERNEL_BYTES(following[i]), (int64_t)i + 1, candidate, RL_LONGEST_PACKET);
        if (size > longest) {
            copy_bytes(spare, candidate, size);
            longest = size;
        }
    }
    return (ringlet_bytes){spare, longest};
}

int rl_playout_run(rl_playout *playout, ringlet_bytes packet, const ringlet_bytes *following, size_t count,
                   int16_t *pcm) {
    uint8_t spare[RL_LONGEST_PACKET];
    if (packet.size == 0) packet = longest_spare(following, count, spare);
    rl_Playout *state = &playout->state;
    const int size = frame_size(state->joiner.rate);
    const int64_t room = state->joiner.channels * RL_MAX_FRAMES * size;
    if (playout->model) {
        return size * (int)RUN_FASTEST(playout, rl_play_enhanced, playout->model, KERNEL_BYTES(packet), state,
                                       playout->enhancing, pcm, room);
    }
    return size * (int)RUN_FASTEST(playout, rl_play_packet, KERNEL_BYTES(packet), state, pcm, room);
}
