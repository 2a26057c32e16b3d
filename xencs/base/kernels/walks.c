/* The random walks of dynamic stochastic synthesis, for models/gendy/voice.py.
 *
 * A seed must give the same breakpoints on every machine, to the last bit. So the order of the
 * arithmetic here is fixed, and the compiler is told not to fuse a product with a sum.
 */
#include <math.h>
#include <stdint.h>

#include "kernels.h"

/* A walk's barriers at one moment. */
struct controls {
    double low, high;
    double primary; /* The primary walk's barrier, on either side of zero. */
    double step;    /* The largest step. */
};

/* What stays the same about a walk. */
struct traits {
    int64_t primary_is_share, step_is_share; /* Of the space that each moves in. */
    int64_t order;
    int64_t is_whole; /* Whether lengths keep to whole samples. */
    int64_t row;      /* Its row of steps. */
};

/* One breakpoint's place in a walk, and its place in the primary walk that drives that one. */
struct state {
    double position, primary;
};

/* In samples. The controls are read once in a tick. */
struct clock {
    double now, stop, first_tick, tick_length;
};

struct sizes {
    int64_t made, steps_used, choices_used; /* These three move on. */
    int64_t steps, choices, ticks, walks, generators, most_points, room, members;
};

/* Two elastic barriers: a value that crosses one is reflected back inside. */
static inline double reflect(double value, double low, double high)
{
    value = value < 2 * high - value ? value : 2 * high - value;
    value = value > 2 * low - value ? value : 2 * low - value;
    if (value <= high)
        return value;

    /* It overshot by more than the space between them, and so turns several times. */
    double width = high - low;
    if (!(width > 0))
        return low;
    double turns = (value - low) / (2 * width);
    double folded = high - width * fabs(2 * (turns - floor(turns)) - 1);
    return folded > low ? folded : low;
}

/* Moves every breakpoint of one waveform by one step of one walk. */
static inline void step_once(struct controls now, struct traits traits, int64_t points,
                             const double *restrict steps, struct state *restrict state,
                             double *restrict out)
{
    double width = now.high - now.low;
    double primary = now.primary * (traits.primary_is_share ? width : 1);
    double space = traits.order == 2 ? 2 * primary : width;
    double largest = now.step * (traits.step_is_share ? space : 1);

    for (int64_t point = 0; point < points; point++) {
        double move = steps[point] * largest;
        if (traits.order == 2)
            move = state[point].primary = reflect(state[point].primary + move, -primary, primary);
        out[point] = state[point].position = reflect(state[point].position + move, now.low, now.high);
    }
}

/* Makes whole waveforms until the clock stops, or the steps, the choices or the room run out.
 *
 * Walk 0 is a segment's length in samples; the others are amplitudes or positions. Each generator
 * has a member's settings to itself, or else all share those of one member, in bands of pitch.
 *
 *   points    [tick][member]            breakpoints in a waveform
 *   controls  [tick][member][walk]
 *   traits    [member][walk]
 *   state     [generator][walk][point]
 *   choices   [waveform]                its generator
 *   steps     [row][step]               from -1 to 1
 *   out       [walk][breakpoint]        the results, with the breakpoint's time in place of walk 0
 *   index     [breakpoint]              its place in its waveform
 */
EXPORT void advance_walks(struct clock *clock, struct sizes *sizes, const int64_t *points,
                          const struct controls *controls, const struct traits *traits,
                          struct state *state, const int64_t *choices, const double *steps,
                          double *out, int64_t *index)
{
    struct sizes n = *sizes;
    double now = clock->now;

    while (now < clock->stop && (n.generators == 1 || n.choices_used < n.choices)) {
        int64_t tick = (int64_t)((now - clock->first_tick) / clock->tick_length);
        if (tick >= n.ticks)
            tick = n.ticks - 1;
        int64_t generator = n.generators > 1 ? choices[n.choices_used] : 0;
        int64_t member = n.members > 1 ? generator : 0;
        int64_t count = points[tick * n.members + member];
        if (n.steps_used + count > n.steps || n.made + count > n.room)
            break;

        const struct traits *own = traits + member * n.walks;
        for (int64_t walk = 0; walk < n.walks; walk++) {
            struct controls barriers = controls[(tick * n.members + member) * n.walks + walk];
            if (walk == 0 && n.generators > n.members) { /* The first band is the lowest in pitch. */
                double band = pow(barriers.high / barriers.low, 1.0 / n.generators);
                barriers.high /= pow(band, (double)generator);
                barriers.low = barriers.high / band;
            }
            if (walk == 0 && own->is_whole) {
                barriers.low = (double)(int64_t)(barriers.low + 0.5);
                barriers.high = (double)(int64_t)(barriers.high + 0.5);
            }
            step_once(barriers, own[walk], count, steps + own[walk].row * n.steps + n.steps_used,
                      state + (generator * n.walks + walk) * n.most_points,
                      out + walk * n.room + n.made);
        }

        for (int64_t point = 0; point < count; point++) {
            double length = out[n.made + point]; /* Never below 1, so a cast rounds it down. */
            out[n.made + point] = now;
            index[n.made + point] = point;
            now += own->is_whole ? (double)(int64_t)(length + 0.5) : length;
        }
        n.made += count;
        n.steps_used += count;
        n.choices_used += 1;
    }
    clock->now = now;
    *sizes = n;
}
