// Finds lines, one pixel wide, on the near side of each depth jump, fold and border.
#include "view.glsl"
#include "gbuffer.glsl"
#include "look.glsl"
#include "lines.glsl"
#include "remoteness.glsl"

uniform usampler2D gbuffer;
uniform float line_radius;      // pixels
uniform float depth_threshold;  // Å
uniform float crease_threshold; // distance between two unit normals
uniform float taper, depth_weight, crease_weight, chain_weight, residue_weight;
uniform vec2 halo_score;        // a halo seed scores halo_score.x * z + halo_score.y

layout(location = 0) out int line;
#if HALO
layout(location = 1) out int halo;
#endif

const float FAR = 1e9;

// The weight of the line between this pixel and a neighbour, and the jump in depth to it.
vec2 edge(uvec4 here, vec3 normal, ivec2 direction) {
    uvec4 there = texelFetch(gbuffer, ivec2(gl_FragCoord.xy) + direction, 0);
    vec3 other = normal_of(there), mean = normal + other;
    float stride = pixel * shrink(depth_of(here));

    // On a plane, a sphere or a cylinder, the chord between two points is square to their mean normal.
    float facing = max(mean.z - convergence * dot(mean.xy, on_plane(gl_FragCoord.xy)), 0.05);
    float slope = -dot(mean.xy, vec2(direction)) * stride / facing;
    float fall = depth_of(here) + slope - depth_of(there);
    float jump = layer_of(there) == 0 ? FAR : sign(fall) * max(abs(fall) - 0.5 * abs(slope), 0.0);
    float past = jump - depth_threshold;
    float weight = clamp(past / depth_threshold, 0.0, 1.0) * mix(0.3, 1.0, clamp(past / taper, 0.0, 1.0));

    // Where neither side is clearly nearer, only one of the two pixels may take the line.
    bool mine = abs(jump) > 2.0 * stride ? jump > 0.0 : direction.x + direction.y > 0;
    float marked = 0.0;
#if CREASES
    float own_curve = max(curvature_of(here), curvature_of(there)) * sqrt(stride * stride + slope * slope);
    float fold = distance(normal, other) - own_curve;
    marked = crease_weight * clamp((fold / crease_threshold - 1.0) * 3.0, 0.0, 1.0);
#endif
#if BORDERS
    uint differs = here.w ^ there.w;
    marked = max(marked, differs >> 16 != 0u ? max(chain_weight, residue_weight) : differs != 0u ? residue_weight : 0.0);
#endif
    return vec2(max(weight, mine ? marked : 0.0), jump);
}

void main() {
    uvec4 here = texelFetch(gbuffer, ivec2(gl_FragCoord.xy), 0);
    if (!in_look(layer_of(here))) discard;
    vec3 normal = normal_of(here);
    vec2 most = max(
        max(edge(here, normal, ivec2(1, 0)), edge(here, normal, ivec2(-1, 0))),
        max(edge(here, normal, ivec2(0, 1)), edge(here, normal, ivec2(0, -1))));
    float radius = line_radius * most.x * (1.0 - depth_weight * remoteness(depth_of(here)));
    line = radius > 0.02 ? line_key(radius) : 0;
#if HALO
    halo = most.y > 1.5 ? int(clamp(halo_score.x * depth_of(here) + halo_score.y, 2001.0, 31999.0)) << 16 | SEED : 0;
#endif
}
