// Keeps a finished group, with its depth, for merging with the others.

uniform vec3 paper;

#include "composite.glsl"

layout(location = 0) out vec4 color;
layout(location = 1) out float depth;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy), seed;
    color = inked(at, 1);
    ink_at(at, seed);
    depth = depth_of(fetch(gbuffer, seed));
}
