/* The room of templates/room.orc.j2, in a form that can be entered at any moment.
 *
 * The design and its figures are those of Csound's `reverbsc`, by Sean Costello and Istvan Varga,
 * after Julius Smith's waveguide networks: eight delay lines meet at one junction, and the length
 * of each wanders at random. This code is our own. The wandering depends on the time since the room
 * began, so Csound can reach a late passage only by playing all that comes before it. Here it is
 * worked out directly.
 */
#include <math.h>
#include <stdint.h>

#include "kernels.h"

#define PI 3.14159265358979323846
#define LINES 8
#define ONE (INT64_C(1) << 28) /* A sample, in the units of a position. */
#define CHUNK 256              /* Frames done at once: fewer than the shortest line, at any rate. */

static const double FEEDBACK = 0.78, WANDER = 0.3, OUTPUT = 0.35, HIGHEST = 7000, LOWEST = 90;

static const struct {
    double length; /* In samples at 44.1 kHz. */
    double reach;  /* The seconds by which that may wander. */
    double turns;  /* Changes of course in a second. */
    int seed;
} DESIGN[LINES] = {
    {2473, 0.0010, 3.100, 1966},  {2767, 0.0011, 3.500, 29491}, {3217, 0.0017, 1.110, 22937},
    {3557, 0.0006, 3.973, 9830},  {3907, 0.0010, 2.341, 20643}, {4127, 0.0011, 1.897, 22937},
    {2143, 0.0017, 0.891, 29491}, {1933, 0.0006, 3.221, 14417},
};

/* Until the frame `end`, a line is read at `origin + speed * frame`. */
struct course {
    int64_t end, origin, speed;
    int seed;
};

struct room {
    double sr;
    int64_t size; /* Of each line's tape: a power of two. */
    struct course courses[LINES];
    float outputs[LINES]; /* What last came out of each line. */
    float keep, admit;    /* The walls, which absorb the highs first. */
    double gain, back[2], memory[2][2]; /* A Butterworth high-pass on each side. */
};

static int64_t delay(double sr, int line, int seed)
{
    double seconds = DESIGN[line].length / 44100 + seed / 32768.0 * DESIGN[line].reach * WANDER;
    return llrint(seconds * sr * ONE);
}

/* Where a course ends, the line sets out for another length. */
static void turn(struct course *course, double sr, int line)
{
    int64_t frames = (int64_t)(sr / DESIGN[line].turns + 0.5), now = course->end;
    int64_t position = course->origin + course->speed * now;
    course->seed = (int)((unsigned)(course->seed * 15625 + 1 + 32768) & 0xFFFF) - 32768;
    course->end = now + frames;
    course->speed = llrint((double)(course->end * ONE - delay(sr, line, course->seed) - position) / frames);
    course->origin = position - course->speed * now;
}

EXPORT int64_t room_bytes(void)
{
    return sizeof(struct room);
}

/* `room` starts as zeros. `share` is the level of its sound. */
EXPORT void open_room(struct room *room, double sr, int64_t size, double share)
{
    room->sr = sr;
    room->size = size;
    for (int line = 0; line < LINES; line++) {
        room->courses[line].seed = DESIGN[line].seed;
        room->courses[line].origin = -delay(sr, line, DESIGN[line].seed);
    }
    double bright = 2 - cos(2 * PI * fmin(HIGHEST, sr / 3) / sr);
    double keep = bright - sqrt(bright * bright - 1);
    room->keep = (float)keep;
    room->admit = (float)((1 - keep) * FEEDBACK);

    double c = tan(PI * LOWEST / sr), scale = 1 / (1 + c * sqrt(2) + c * c);
    room->gain = OUTPUT * share * scale;
    room->back[0] = 2 * (1 - c * c) * scale;
    room->back[1] = (c * sqrt(2) - 1 - c * c) * scale;
}

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

/* Reads between tape[n + 1] and tape[n + 2], by Lagrange's cubic through four samples. */
static void interpolate(const float *restrict tape, int32_t fraction, int32_t drift, int count,
                        float *restrict echoes)
{
    for (int n = 0; n < count; n++) {
        float x = (float)(fraction + n * drift) * (1.0f / ONE);
        float a = tape[n], b = tape[n + 1], c = tape[n + 2], d = tape[n + 3];
        float square = (a + c) * 0.5f - b, cube = (d - a) * (1.0f / 6) + (b - c) * 0.5f;
        echoes[n] = b + x * (c - b - square - cube + x * (square + x * cube));
    }
}

/* What reaches the end of a line in `count` frames from `now`. A line is read at nearly the speed
 * at which it is written, so for long runs the samples are neighbours and only a fraction drifts. */
static void read_line(struct room *room, int line, const float *tape, int64_t now, int count,
                      float *echoes)
{
    struct course *course = &room->courses[line];
    for (int64_t end = now + count, run; now < end; now += run, echoes += run) {
        while (course->end <= now)
            turn(course, room->sr, line);
        uint64_t position = (uint64_t)(course->origin + course->speed * now - ONE);
        int64_t at = position / ONE % room->size, fraction = position % ONE;
        int64_t drift = course->speed - ONE;
        run = least(least(end, course->end) - now, room->size - at);
        if (drift)
            run = least(run, 1 + (drift > 0 ? (ONE - 1 - fraction) / drift : fraction / -drift));
        interpolate(tape + at, (int32_t)fraction, (int32_t)drift, (int)run, echoes);
    }
}

/* The walls: a low-pass on each line. outputs[line][0] is the frame before the first echo. */
static void absorb(struct room *room, int count, float (*restrict echoes)[CHUNK],
                   float (*restrict outputs)[CHUNK + 1])
{
    float keep = room->keep, admit = room->admit, last[LINES];
    for (int line = 0; line < LINES; line++)
        outputs[line][0] = last[line] = room->outputs[line];
    for (int n = 0; n < count; n++)
        for (int line = 0; line < LINES; line++)
            outputs[line][n + 1] = last[line] = keep * last[line] + admit * echoes[line][n];
    for (int line = 0; line < LINES; line++)
        room->outputs[line] = last[line];
}

/* Two poles, and then a second difference. The result is added to `wet`. */
static void high_pass(struct room *room, int count, const float *restrict left,
                      const float *restrict right, float *restrict wet)
{
    double gain = room->gain, back1 = room->back[0], back2 = room->back[1], last[2], before[2];
    for (int side = 0; side < 2; side++)
        last[side] = room->memory[0][side], before[side] = room->memory[1][side];
    for (int n = 0; n < count; n++)
        for (int side = 0; side < 2; side++) {
            double poles = (side ? right : left)[n] + back2 * before[side] + back1 * last[side];
            wet[2 * n + side] += (float)(gain * (poles - 2 * last[side] + before[side]));
            before[side] = last[side];
            last[side] = poles;
        }
    for (int side = 0; side < 2; side++)
        room->memory[0][side] = last[side], room->memory[1][side] = before[side];
}

/* Adds the room's sound to `wet`, for `count` frames of two channels that start at the frame `now`.
 * `wet` may be `dry` itself.
 *
 * `tapes` has a ring of `size` samples for each line, followed by a copy of the ring's first three.
 */
EXPORT void run_room(struct room *room, float *restrict tapes, int64_t now, int64_t count,
                     const float *dry, float *wet)
{
    int64_t size = room->size, width = size + 3;
    float echoes[LINES][CHUNK], outputs[LINES][CHUNK + 1], sides[2][CHUNK + 1], driven[2][CHUNK];

    while (count > 0) {
        int64_t head = now % size;
        int frames = (int)least(least(count, CHUNK), size - head);
        for (int line = 0; line < LINES; line++)
            read_line(room, line, tapes + line * width, now, frames, echoes[line]);
        absorb(room, frames, echoes, outputs);

        /* The lines belong to the left and the right in turn. */
        for (int side = 0; side < 2; side++)
            for (int n = 0; n <= frames; n++)
                sides[side][n] = outputs[side][n] + outputs[side + 2][n] + outputs[side + 4][n]
                                 + outputs[side + 6][n];

        /* What leaves the junction along a line is its side's input and the junction's pressure,
         * less what came in along that line. */
        for (int n = 0; n < frames; n++)
            for (int side = 0; side < 2; side++)
                driven[side][n] = dry[2 * n + side] + (sides[0][n] + sides[1][n]) * (2.0f / LINES);
        for (int line = 0; line < LINES; line++) {
            float *tape = tapes + line * width;
            for (int n = 0; n < frames; n++)
                tape[head + n] = driven[line % 2][n] - outputs[line][n];
            for (int n = 0; n < 3; n++)
                tape[size + n] = tape[n];
        }
        high_pass(room, frames, sides[0] + 1, sides[1] + 1, wet);
        now += frames, count -= frames, dry += 2 * frames, wet += 2 * frames;
    }
}

/* In a hall, each of the sound's channels adds one side of the room at a delay and a level of its
 * own. `places` says where each channel's first sample is in `wet`, which has two sides a frame. */
EXPORT void add_taps(float *restrict sound, int64_t count, int64_t channels,
                     const float *restrict wet, const int64_t *places, const float *levels)
{
    for (int64_t first = 0; first < count; first += CHUNK) /* A chunk stays in the cache. */
        for (int64_t channel = 0; channel < channels; channel++) {
            const float *side = wet + places[channel], level = levels[channel];
            for (int64_t n = first; n < least(first + CHUNK, count); n++)
                sound[n * channels + channel] += level * side[2 * n];
        }
}
