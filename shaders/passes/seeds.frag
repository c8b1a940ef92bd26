// Seeds in a pass of their own, for when the shading pass needs their halos or does not run.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "lines.glsl"
#include "remoteness.glsl"

uniform usampler2D gbuffer;

#include "seeds.glsl"

layout(location = 0) out float line;
#if HALO
layout(location = 1) out float halo;
#endif

void main() {
    vec2 seeds = seeds_of(fetch(gbuffer, ivec2(gl_FragCoord.xy)));
    line = seeds.x;
#if HALO
    halo = seeds.y;
#endif
}
