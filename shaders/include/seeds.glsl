// Finds lines, one pixel wide, on the near side of each depth jump, fold and border.
#include "edges.glsl"

uniform vec2 halo_score; // a halo seed scores halo_score.x * z + halo_score.y

// The keys of a line and of a halo. They are stored as the floats with the same bits, whose image is quicker to clear.
vec2 seeds_of(uvec4 here) {
    choose_edges(layer_of(here));
    vec3 normal = normal_of(here);
    vec2 most = max(
        max(edge(here, normal, ivec2(1, 0)), edge(here, normal, ivec2(-1, 0))),
        max(edge(here, normal, ivec2(0, 1)), edge(here, normal, ivec2(0, -1))));
    float radius = edge_radius(most.x, depth_of(here));
    int halo = int(clamp(halo_score.x * depth_of(here) + halo_score.y, 2001.0, 31999.0)) << 16 | SEED;
    return intBitsToFloat(ivec2(radius > 0.02 ? line_key(radius) : 0, most.y > 1.5 ? halo : 0));
}
