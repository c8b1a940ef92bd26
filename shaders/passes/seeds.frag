// Finds lines, one pixel wide, on the near side of each depth jump, fold and border.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "lines.glsl"
#include "remoteness.glsl"

uniform usampler2D gbuffer;
uniform vec2 halo_score; // a halo seed scores halo_score.x * z + halo_score.y

layout(location = 0) out int line;
#if HALO
layout(location = 1) out int halo;
#endif

#include "edges.glsl"

void main() {
    uvec4 here = texelFetch(gbuffer, ivec2(gl_FragCoord.xy), 0);
    choose_edges(layer_of(here));
    vec3 normal = normal_of(here);
    vec2 most = max(
        max(edge(here, normal, ivec2(1, 0)), edge(here, normal, ivec2(-1, 0))),
        max(edge(here, normal, ivec2(0, 1)), edge(here, normal, ivec2(0, -1))));
    float radius = edge_radius(most.x, depth_of(here));
    line = radius > 0.02 ? line_key(radius) : 0;
#if HALO
    halo = most.y > 1.5 ? int(clamp(halo_score.x * depth_of(here) + halo_score.y, 2001.0, 31999.0)) << 16 | SEED : 0;
#endif
}
