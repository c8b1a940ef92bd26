// Averages each output pixel's samples and lays them on the paper. The result has straight alpha.
// GROUPS is 0 for bare paper; with more than one, they are merged by depth.

uniform vec3 paper;
uniform ivec2 first_sample; // of the framebuffer's pixel (0, 0)
uniform vec2 page_center;   // in the framebuffer's pixels
uniform float point, grain;

#include "grain.glsl"

out vec4 picture;

#if GROUPS == 1
#include "composite.glsl"
#elif GROUPS > 1
uniform sampler2D group_colors[GROUPS], group_depths[GROUPS];

// GLSL 3.30 indexes samplers by constants only.
#define READ(i) colors[i] = fetch(group_colors[i], at); depths[i] = fetch(group_depths[i], at).x;

vec4 sample_at(ivec2 at) {
    vec4 colors[GROUPS], sum = vec4(0.0);
    float depths[GROUPS];
    READ(0) READ(1)
#if GROUPS > 2
    READ(2)
#endif
#if GROUPS > 3
    READ(3)
#endif
#if GROUPS > 4
    READ(4)
#endif
    for (int i = 0; i < GROUPS; i++) {
        float passed = 1.0;
        for (int j = 0; j < GROUPS; j++)
            if (depths[j] > depths[i] || depths[j] == depths[i] && j > i) passed *= 1.0 - colors[j].a;
        sum += colors[i] * passed;
    }
    return sum;
}
#endif

void main() {
    vec4 sum = vec4(0.0);
#if GROUPS == 1
    sum = inked(first_sample + ivec2(gl_FragCoord.xy) * SAMPLES, SAMPLES);
#elif GROUPS > 1
    ivec2 first = first_sample + ivec2(gl_FragCoord.xy) * SAMPLES;
    for (int i = 0; i < SAMPLES * SAMPLES; i++) sum += sample_at(first + ivec2(i % SAMPLES, i / SAMPLES));
    sum *= 1.0 / float(SAMPLES * SAMPLES);
#endif
    picture = TRANSPARENT == 1 ? vec4(sum.a > 0.0 ? sum.rgb / sum.a : paper, sum.a) : vec4(sum.rgb + paper * (1.0 - sum.a), 1.0);
#if GRAIN
    // Pigment catches on the ridges and misses the hollows, so darker areas show more tooth.
    float tooth = grain * grain_at((gl_FragCoord.xy - page_center) / point);
    picture.rgb += tooth * (0.035 + 0.3 * (paper - picture.rgb));
#endif
}
