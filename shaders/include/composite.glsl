// Lays the lines of a layer group over its fill.
#include "gbuffer.glsl"
#include "lines.glsl"
#include "depth_cue.glsl"

#define WIDENED 1
#define PLAIN 2

uniform usampler2D gbuffer;
uniform sampler2D fills, plain_lines;
uniform isampler2D line_keys;
uniform vec4 line_color[LINE_STYLES]; // by layer: colour, and how far it takes the fill's tint
uniform float line_haze[LINE_STYLES];

#include "halo.glsl"

const float LINE_HALO_GAP = 9.0; // Å behind an edge at which lines start to give way to its halo

float line_survival(ivec2 at, uvec4 seed) { return outside_halo(at, depth_of(seed), LINE_HALO_GAP); }

vec3 line_ink(ivec2 at, uvec4 seed) {
    int style = LINE_STYLES > 1 ? layer_of(seed) : 0;
    if (TINTED == 0) return line_color[style].rgb;
    vec3 own = color_of(seed), color = mix(line_color[style].rgb, own * mix(own, vec3(1.0), 0.6) * 0.45, line_color[style].a);
    return mix(color, paper, haze(vec2(at), depth_of(seed), line_haze[style]));
}

// How much of a sample the lines cover. `seed` is where the line there starts, or else the sample itself.
float ink_at(ivec2 at, out ivec2 seed) {
    seed = at;
#if LINES == WIDENED
    int key = key_at(line_keys, at);
    float ink = line_coverage(key);
    if (ink > 0.0) seed += seed_offset(key);
    return ink * line_survival(at, fetch(gbuffer, seed));
#elif LINES == PLAIN
    return 1.0 - fetch(plain_lines, at).x;
#else
    return 0.0;
#endif
}

// The mean of a square of samples, premultiplied. Its lines all take the colour of the one that covers most, since
// finding a colour costs more than all else here.
vec4 inked(ivec2 first, int side) {
    vec4 sum = vec4(0.0);
    float total = 0.0, most = 0.0;
    ivec2 boldest = ivec2(0), seed; // without ink, a texel that is in the cache
    for (int i = 0; i < side * side; i++) {
        ivec2 at = first + ivec2(i % side, i / side);
        float ink = ink_at(at, seed);
        sum += fetch(fills, at) * (1.0 - ink);
        total += ink;
        if (ink > most) boldest = seed;
        most = max(most, ink);
    }
    return (sum + total * vec4(line_ink(first, fetch(gbuffer, boldest)), 1.0)) / float(side * side);
}
